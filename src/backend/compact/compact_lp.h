#pragma once

#include "backend/parametric_lp.h"

namespace twostage {

/// The linear relaxation of `milp`, solved by our dual simplex, and by Clp wherever that cannot tell.
std::unique_ptr<ParametricLp> make_compact_lp(const Milp& milp, const Stop& stop);

}  // namespace twostage
