// Writes a pessimistic problem as an optimistic one.
//
// If the follower's cost d·y moves in whole steps and K exceeds the range of g·y, then the replies that
// minimise (K·d − g)·y are just the best replies with the greatest g·y. With the leader's cost for g, they
// are the replies that a pessimist expects, and they all cost the same.
//
// Every best reply must also meet the coupling rows. So each side of such a row is put on a copy of the
// follower whose g is that side's coefficients, and which therefore strains it most (after Zeng 2020).
#pragma once

#include "presolve/presolve.h"

namespace twostage::reduction {

/// Leaves the problem as it is, and returns false, where the costs do not allow it or the copies would be
/// many.
bool make_optimistic(Reduced& reduced);

}  // namespace twostage::reduction
