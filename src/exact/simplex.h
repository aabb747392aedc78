// LPs in rational arithmetic. The floating-point simplex finds a basis; it is checked exactly, and exact
// pivots mend it where it is not quite optimal (Applegate, Cook, Dash and Espinoza 2007).
#pragma once

#include "backend/lp.h"
#include "exact/effort.h"
#include "exact/program.h"

namespace twostage::exact {

/// Solves the linear relaxation, starting from `basis`, which may be singular or ill-sized.
Optimum solve_lp(const Program& program, Basis basis, Effort& effort);

/// The same from the basis that the floating-point simplex ends at.
Optimum solve_lp(const Program& program, Effort& effort);

}  // namespace twostage::exact
