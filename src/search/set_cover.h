// Set covering by branch and bound, with no LP.
//
// Give each element that is still open a price u ≥ 0, and call a set's cost less the prices of its open
// elements its reduced cost. Every cover costs at least Σ u plus the negative reduced costs. A few
// subgradient steps from the parent's prices come near the LP's bound (Balas and Carrera 1996). The search
// drops the sets whose reduced cost fills the gap, and branches on the element that the fewest sets still
// hold.
#pragma once

#include "model/technique.h"
#include "search/milp_solver.h"

namespace twostage::set_cover {

inline const Technique kSolver{"set-cover-follower", Technique::Kind::FollowerSolver};

/// Whether all columns are open binaries of a positive cost, and each row asks for any one of its own.
bool is_cover(const Milp& milp);

/// Whether the sets of a cover are so large that a solution has few. Elsewhere the LP and its cuts do better.
bool is_dense(const Milp& milp);

/// `milp` is a cover. The outcome is Unknown once `work_limit` is spent. Adds to `work`.
MilpResult search(const Milp& milp, const MilpLimits& limits, long work_limit, const Stop& stop, long& work);

}  // namespace twostage::set_cover
