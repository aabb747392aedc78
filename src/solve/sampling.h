// Sample average approximation.
#pragma once

#include "model/distribution.h"
#include "solve/solve.h"

namespace twostage {

struct SamplingPlan {
  int samples = 0;  ///< Scenarios in each replication.
  int replications = 10;
  int evaluation_samples = 0;  ///< Size of the fresh sample; 0 picks one that suits `samples`.
  double confidence = 0.95;
};

/// Solves `plan.replications` sampled problems, picks the best of their decisions on a further sample, and
/// estimates its cost on a fresh one. Samples are drawn with Options::seed.
///
/// With the status Sampled, Result::sampling is set, and the solution holds the chosen decision, no replies,
/// and the upper estimate as its objective. Result::bound is −∞: an estimate proves nothing. A run that is
/// cut short has the limit's status, and a solution and estimates only as far as it got. A decision that has
/// met no fresh scenario has an infinite objective. Where the decision fails in a fresh scenario, there is no
/// solution and the upper estimate is infinite. Throws InputError as solve() does, and for a plan or risk
/// measure that cannot be sampled.
Result solve_by_sampling(const Problem& core, const Distribution& distribution, const SamplingPlan& plan,
                         const Options& options, const Stop& stop);

/// Estimates the cost of `leader` on `plan.samples` fresh scenarios; both of Result::sampling's estimates are
/// that one. The status is Infeasible where the decision fails in one of them.
Result evaluate_by_sampling(const Problem& core, const Distribution& distribution, SamplingPlan plan,
                            const std::vector<double>& leader, const Options& options, const Stop& stop);

}  // namespace twostage
