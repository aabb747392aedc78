#pragma once

#include <gtest/gtest.h>

#include "solve/solve.h"
#include "util/communicator.h"

namespace twostage::testing {

/// Expects two, four or eight replicas, which share from the first node on, to agree with one thread and to
/// repeat themselves. Some of the `count` problems must be searched differently by them, or nothing has been
/// shared.
inline void expect_replicas_to_agree(int count, const Options& options,
                                     const std::function<Problem(int)>& problem_of) {
  int shared = 0;
  for (int seed = 0; seed < count; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = problem_of(seed);
    const Result alone = solve(problem, options, Stop(300));
    Options together = options;
    together.threads = 2 << seed % 3;
    together.disabled.emplace_back(kLongRounds);
    const Result first = solve(problem, together, Stop(300));
    const Result second = solve(problem, together, Stop(300));
    ASSERT_EQ(first.status, alone.status);
    EXPECT_EQ(first.statistics.nodes, second.statistics.nodes);
    shared += first.statistics.nodes != alone.statistics.nodes ? 1 : 0;
    if (!alone.solution) continue;
    EXPECT_NEAR(first.solution->objective, alone.solution->objective, slack(alone.solution->objective, 1e-5));
    EXPECT_EQ(first.solution->leader, second.solution->leader);
  }
  EXPECT_GT(shared, 0) << options.engine;
}

}  // namespace twostage::testing
