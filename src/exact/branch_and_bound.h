// MILPs in rational arithmetic, by the hybrid method of Cook, Koch, Steffy and Wolter (2013): the
// floating-point tree prunes what lies clearly above the incumbent, and an exact LP decides every point and
// every close call. It uses no cut and no presolve.
#pragma once

#include "exact/effort.h"
#include "exact/program.h"

namespace twostage::exact {

/// `incumbent` has a point of `program` to begin from, or none.
Optimum solve_milp(const Program& program, Optimum incumbent, Effort& effort);

}  // namespace twostage::exact
