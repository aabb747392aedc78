// Set packing by branch and bound on the conflict graph, with no LP.
//
// A better solution must gain some profit, must mend each side row that is broken so far, and must gain in
// the Lagrangian sum of the two. Each demand is a weight that the rest of the set must exceed. Colouring
// tells which vertices it cannot do without, and the search branches on the demand that leaves fewest.
#pragma once

#include "search/milp_solver.h"
#include "search/packing/conflict_graph.h"

namespace twostage::packing {

/// `graph` is that of `milp`. The outcome is Unknown once `work_limit` is spent. Adds to `work`.
MilpResult search(const Milp& milp, const ConflictGraph& graph, const MilpLimits& limits, long work_limit,
                  const Stop& stop, long& work);

}  // namespace twostage::packing
