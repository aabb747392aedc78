#pragma once

#include "engines/capacity/cell.h"

namespace twostage::capacity {

/// One group's cost Q as a tree of cells, which is refined only where a query needs it and serves all the
/// nodes of the search.
class CostMap {
 public:
  struct Minimum {
    double bound = kInfinity;  ///< Q + prices·χ is nowhere in the box below it.
    Point point;               ///< The best that was met, with Q alone for its cost.
  };

  explicit CostMap(Group group);

  const Group& group() const { return group_; }
  const Box& whole() const { return whole_; }
  double cost(const Levels& levels) const;
  /// Ends once the point is within `accuracy` of the bound, or the run is stopped.
  Minimum minimise(const Prices& prices, const Box& box, double accuracy, const Stop& stop);
  double price(const Prices& prices, const Levels& levels) const;
  /// As Lp::work(), roughly.
  long work() const { return work_; }

 private:
  Group group_;
  Box whole_;
  std::vector<Cell> cells_;
  std::vector<int> halves_;  ///< By cell: the first of its two halves, or 0.
  long work_ = 0;
};

}  // namespace twostage::capacity
