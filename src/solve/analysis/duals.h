#pragma once

#include "model/analysis.h"
#include "solve/solve.h"

namespace twostage {

/// Throws InputError unless the second stage is an LP. A lone model counts as the second stage.
void require_duals(const Problem& problem);

/// An optimal dual solution of the follower's LP in each scenario, with the first stage fixed at `leader`.
Duals second_stage_duals(const Problem& problem, const std::vector<double>& leader, int threads,
                         const Stop& stop);

}  // namespace twostage
