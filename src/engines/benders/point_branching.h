// Branching around a point x̂ whose linking columns are settled. The k-th part holds the decisions that agree
// with x̂ in the first k − 1 linking columns and differ in the k-th, so the parts hold all but x̂ (Murty 1968).
// Since the θs depend on the linking columns alone, no point of the node with x̂'s linking columns has a
// cheaper first stage than x̂.
#pragma once

#include "search/handler.h"

namespace twostage::benders {

/// Whether the LP's own values of `linking` are whole, and not just within the tolerance.
bool linking_is_exact(Node& node, std::span<const int> linking);

/// Whether few enough of `linking` are unfixed to make all parts at once, so that the point never returns.
bool branches_at_once(const Node& node, std::span<const int> linking);

/// Otherwise it splits one linking column. Close where all are fixed.
Verdict branch_around_point(Node& node, std::span<const int> linking);

}  // namespace twostage::benders
