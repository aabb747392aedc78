// Proven bounds on the duals of the links. Some optimal dual of a link is at most Λ if a reply that breaks
// the link can always be mended, at a loss of at most Λ for each unit of the excess.
#pragma once

#include <optional>

#include "engines/zero_sum/defence.h"
#include "util/stop.h"

namespace twostage::zero_sum {

struct DualBounds {
  std::vector<double> by_link;
  /// Whether the follower is a flow problem with whole data, so that each vertex of its relaxation is whole.
  bool whole_vertices = false;
};

/// They hold for every decision, in the follower's linear relaxation. Nothing where some link has no bound.
std::optional<DualBounds> find_dual_bounds(const Defence& defence, const Stop& stop);

}  // namespace twostage::zero_sum
