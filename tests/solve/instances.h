#pragma once

#include <gtest/gtest.h>

#include "io/read_problem.h"
#include "model/result.h"
#include "solve/verify.h"

namespace twostage::testing {

/// A problem of instances/, by the name of its model file.
inline Instance shipped_instance(const std::string& name) {
  return read_instance({TWOSTAGE_INSTANCES "/" + name});
}

inline Problem shipped_problem(const std::string& name) {
  return enumerated(shipped_instance(name));
}

inline Problem written_as(const std::string& model, const std::string& aux = "") {
  ProblemTexts texts{.model = TextFile{"model.lp", model}};
  if (!aux.empty()) texts.aux = TextFile{"model.aux", aux};
  return enumerated(parse_instance(texts));
}

inline void expect_to_verify(const Problem& problem, const Solution& solution, const Options& options) {
  Claim claim{solution.leader, {}, problem.user_objective(solution.objective)};
  for (const Reply& reply : solution.replies) claim.replies.push_back(reply.decisions);
  const Verification verdict = verify(problem, claim, options, Stop());
  EXPECT_EQ(verdict.kind, Verification::Kind::Holds) << verdict.reason;
}

}  // namespace twostage::testing
