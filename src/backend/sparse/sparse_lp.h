#pragma once

#include "backend/parametric_lp.h"

namespace twostage {

/// Our simplex method on a sparse factorisation. A solve that needs few pivots costs little more than one
/// pass over the matrix. It turns to Clp where it fails.
std::unique_ptr<ParametricLp> make_sparse_lp(const Milp& milp, const Stop& stop);

}  // namespace twostage
