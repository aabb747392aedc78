#pragma once

#include "backend/lp_data.h"

namespace twostage {

/// The linear relaxation of `milp`, solved by Clp.
std::unique_ptr<Lp> make_clp_lp(const Milp& milp, const Stop& stop);
std::unique_ptr<Lp> make_clp_lp(LpData data, const Stop& stop);

}  // namespace twostage
