// A bound on the gain of a small block that falls back on ever worse replies, as a client does on its next
// nearest plant. Global.
//
// Rung k is a reply that gains g_k, and stays open unless one of the literals E_k is set. Each rung is open
// even if all literals of the rungs above are. The gain falls below g_k only if every rung down to k is
// attacked, so
//
//   gain(x) ≥ g_1 − Σ_k (g_k − g_{k+1})·min(1, x(E_1), …, x(E_k)),
//
// x(E) being the sum of the literals in E. That is convex, and exact where each E_k is one literal. It is
// built only where each has at most two.
#pragma once

#include "engines/interdiction/mended_reply.h"
#include "util/stop.h"

namespace twostage::interdiction {

inline const Technique kLadders{"ladders", Technique::Kind::Cut};

/// Gives the block its `ladder`. False where it is too large, or a rung has too many literals.
bool build_ladder(GainBlock& block, const Stop& stop);

/// The highest linear bound at `point`.
GainBound ladder_bound(std::span<const Rung> ladder, std::span<const double> point, int leader_columns);

}  // namespace twostage::interdiction
