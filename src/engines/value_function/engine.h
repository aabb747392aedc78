// The value-function reformulation, piece by piece.
//
// The follower sees the leader only through the tenders t = A·x, and a larger tender only takes replies away.
// So the reaction at the lowest corner of a box of tenders stays the reaction for as long as the replies that
// witness it stay feasible. On that piece the leader solves a MILP in x alone, and the rest of the box is
// split into further boxes. With few tenders, there are few pieces.
#pragma once

#include "engines/engine.h"

namespace twostage::value_function {

const Engine& engine();

/// Whether there are few tenders, and the follower is a conflict graph, on which an LP is slow and weak.
bool has_few_tenders(const Task& task);

}  // namespace twostage::value_function
