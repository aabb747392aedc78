#pragma once

#include <functional>

#include "engines/multilevel/hierarchy.h"

namespace twostage::multilevel {

/// The best point that one search has found, and what it still looks for.
struct Incumbent {
  /// Only points below it matter.
  double cutoff = kInfinity;
  /// A point at or below it ends the search.
  double target = -kInfinity;
  /// The spacing of the objective's values, or 0.
  double step = 0;
  /// The leader's search has each better point checked. It returns the new cutoff, or nothing for a fault.
  std::function<std::optional<double>(const Point&)> check;

  Point point;
  double value = kInfinity;

  bool suffices() const { return value <= target; }

  /// False where the check fails.
  bool offer(const Point& candidate, double cost) {
    if (cost >= std::max(cutoff, value - slack(cost, tolerance::kRoundoff))) return true;
    const std::optional<double> below = check ? check(candidate) : cost - (step > 0 ? step / 2 : slack(cost));
    if (!below) return false;
    point = candidate;
    value = cost;
    cutoff = std::min(cutoff, *below);
    return true;
  }
};

}  // namespace twostage::multilevel
