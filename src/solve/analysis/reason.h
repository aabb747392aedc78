#pragma once

#include "solve/solve.h"

namespace twostage {

/// Why `problem` has the proven `status` Infeasible or Unbounded, in the user's names: the scenario, and the
/// rows that conflict or the columns that run off. `leader` is the decision that was given, or empty.
/// It takes about a second's work at most, and says less where that does not suffice.
std::string reason_for(Status status, const Problem& problem, const std::vector<double>& leader,
                       const Options& options, const Stop& stop);

}  // namespace twostage
