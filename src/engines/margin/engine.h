// Continuous linking columns with an integer follower, where Options::margin makes an optimum exist.
//
// Branch and bound on the high-point relaxation. Where the follower has a better reply than the one in an
// integer point, the node branches on the disjunction of master.h.
#pragma once

#include "engines/engine.h"

namespace twostage::margin {

const Engine& engine();

/// Whether the problem has no optimum, in general, without a margin.
bool is_needed(const Task& task);

}  // namespace twostage::margin
