#pragma once

#include "engines/engine.h"

namespace twostage::extensive {

/// Solves the deterministic equivalent: a MILP for a recourse problem, else one bilevel problem.
const Engine& engine();

/// Whether the deterministic equivalent is cheap to solve as an LP.
bool has_few_rows(const Problem& problem);

/// A recourse problem with one scenario, or a linear one so small that decomposing it saves nothing.
bool is_small(const Task& task);

/// A recourse problem whose cost is neither convex nor confined to a lattice of first-stage decisions.
bool has_weak_decomposition(const Task& task);

}  // namespace twostage::extensive
