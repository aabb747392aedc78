// With few scenarios, cuts on the deterministic equivalent may give a better bound than the decomposition
// does, or a far worse one. The size does not tell which, so both are tried.
#pragma once

#include "engines/engine.h"

namespace twostage::benders {

/// Whether the recourse is an LP in few scenarios, and the choice of the engine is ours.
bool has_rival_in_equivalent(const Task& task);

/// Gives `decompose` some nodes and the equivalent its root, and goes on with the higher bound.
SearchResult race_equivalent(Run& run, SearchResult (*decompose)(Run&));

}  // namespace twostage::benders
