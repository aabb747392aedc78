// A Benders cut has the second stage's costs in its slopes, beside a θ whose coefficient is 1. So penalties
// are capped there as in any row (model/penalties.h), but in the whole problem.
#pragma once

#include "engines/engine.h"

namespace twostage {

using Decompose = SearchResult (*)(Run& run);

/// Runs `decompose`, if need be on a relaxation with tamer costs: all in a larger unit, and the penalties
/// capped. Its bound holds for the problem itself, and its optimum too unless that pays a capped penalty. In
/// that case the deterministic equivalent goes on.
SearchResult with_capped_penalties(Run& run, Decompose decompose);

}  // namespace twostage
