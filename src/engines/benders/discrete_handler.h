#pragma once

#include <unordered_map>

#include "engines/benders/l_shaped_handler.h"
#include "util/hash.h"

namespace twostage::benders {

/// A search whose linking columns are integer. It meets each of their values many times, and remembers how
/// far up the aggregation hierarchy each has been bounded.
class DiscreteHandler : public LShapedHandler {
 protected:
  /// What is known of one value of the linking columns.
  struct PointBound {
    int level = 0;              ///< The next to ask.
    double bound = -kInfinity;  ///< On the second stage's cost.
  };

  /// Uses the coarsest `levels` of the hierarchy.
  DiscreteHandler(const Decomposition& decomposition, int levels);

  PointBound& point_bound(const Node& node);
  /// Asks ever finer levels for their LPs, until the bound reaches the target or a cut moves the point.
  /// Returns whether one did.
  bool bound_by_lps(Node& node, PointBound& known);

 private:
  std::vector<Budget> levels_;
  std::unordered_map<std::vector<double>, PointBound, PointHash> point_bounds_;
};

}  // namespace twostage::benders
