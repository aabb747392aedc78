// The neighbourhoods that the search explores for better decisions, as smaller master problems.
// Sources: Danna, Rothberg and Le Pape (2005), for RINS; Berthold (2014), for RENS.
#pragma once

#include <optional>

#include "search/handler.h"

namespace twostage::benders {

/// `master` with the node's tight cuts. With an `incumbent`, the integer columns on which it agrees with the
/// node's point are fixed (RINS); with none, each lies next to its value at the point (RENS).
/// Nothing where too few are fixed for a short search to pay.
std::optional<Milp> neighbourhood(const Milp& master, Node& node, std::span<const double> incumbent);

}  // namespace twostage::benders
