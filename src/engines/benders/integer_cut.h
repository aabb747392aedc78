// The integer L-shaped cut, for binary linking columns. Let f be a cut in them alone, v ≤ ρ(x̂), and H the
// Hamming distance:
//
//     θ ≥ f(x) + (v − f(x̂)) · (1 − H(x, x̂)).
//
// It is v at x̂, and at most f elsewhere. Where x̂ is not allowed, H(x, x̂) ≥ 1. As global as f is.
// Sources: Laporte and Louveaux (1993), whose f is a constant; Angulo, Ahmed and Dey (2016).
#pragma once

#include "engines/benders/master.h"

namespace twostage::benders {

/// For the scenario bounds' decision, which is the node's point.
bool add_integer_cuts(Node& node, const Master& master, const ScenarioBounds& scenario_bounds);

}  // namespace twostage::benders
