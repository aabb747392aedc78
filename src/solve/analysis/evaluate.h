#pragma once

#include "solve/solve.h"

namespace twostage {

/// The result of `problem` with its first stage fixed at `leader`: Optimal with the best replies, Infeasible
/// where the decision is not allowed, or Unbounded. It passes the checker and the exact judge like any other.
Result evaluate_decision(const Problem& problem, const std::vector<double>& leader, const Options& options,
                         const Stop& stop);

}  // namespace twostage
