#pragma once

#include "engines/benders/master.h"
#include "engines/deferred_checker.h"

namespace twostage::benders {

/// Cuts the master's LP before any branching. It first converges on the linear relaxation of the whole
/// problem, and then raises that with the cuts that use integrality, for as long as they move the bound.
/// Returns the cuts, all global, that the search should start with. For an LP recourse there is a
/// `checker`, which gets decisions that are rounded along the way.
std::vector<Row> cut_root(const Run& run, const Master& master, ScenarioBounds& scenario_bounds,
                          DeferredChecker* checker);

}  // namespace twostage::benders
