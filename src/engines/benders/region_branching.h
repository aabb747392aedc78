// Branching on a dual function, for continuous linking columns. θ_s ≥ min over the regions t of f_t(x) is the
// disjunction
//
//     for some t:   θ_s ≥ f_t(x)   and   limit_t(x) ≤ 0,
//
// which the framework's master states with a binary for each leaf; a child for each needs no big-M. Local.
// It needs a θ for each scenario, and ends since there are finitely many dual solutions.
// Source: Hassanzadeh and Ralphs (2014).
#pragma once

#include "engines/benders/master.h"

namespace twostage::benders {

/// Branches on the scenario whose bound in `scenario_bounds` lies farthest above its θ. False if there is
/// none, or if some child would keep the node's point.
bool branch_on_regions(Node& node, const Master& master, ScenarioBounds& scenario_bounds);

}  // namespace twostage::benders
