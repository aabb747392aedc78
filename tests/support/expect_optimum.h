#pragma once

#include <gtest/gtest.h>

#include "solve/solve.h"
#include "support/enumeration.h"

namespace twostage::testing {

/// Solves with every cut and bound checked against the `expected` optimum, and expects that optimum.
inline void expect_to_find(const Problem& problem, Options options, const std::optional<Solution>& expected) {
  if (expected) options.debug_solution = flatten(*expected);
  const Result result = solve(problem, options, Stop(60));
  ASSERT_EQ(result.status, expected ? Status::Optimal : Status::Infeasible);
  if (!expected) return;
  EXPECT_NEAR(result.solution->objective, expected->objective, slack(expected->objective, 1e-5));
  EXPECT_LE(result.bound, expected->objective + slack(expected->objective, 1e-6));
}

inline void expect_enumerated_optimum(const Problem& problem, const Options& options) {
  expect_to_find(problem, options, enumerate_optimum(problem, options));
}

}  // namespace twostage::testing
