// What a second-stage row l ≤ a·x + b·y ≤ u says of the leader alone:
//
//     l − max b·y ≤ a·x ≤ u − min b·y,   with y in its bounds.
//
// Global, and valid for every class. In the master these rows propagate, which feasibility cuts do not.
#pragma once

#include "model/structure.h"

namespace twostage::benders {

/// Narrows the bounds of `first_stage` by the scenarios' rows, and adds those that these bounds do not imply.
void add_scenario_rows(const Problem& problem, const Structure& structure, Milp& first_stage);

}  // namespace twostage::benders
