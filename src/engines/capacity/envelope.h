// The Lagrangian cut of a group, local to a box of its tenders: for any prices π ≥ 0
//
//     θ + π·χ ≥ min { Q(z) + π·z : z in the box }.
//
// The minimum is taken after the sum over the scenarios, so the cuts are at least as strong as the bound of
// Carøe and Schultz (1999), and together describe the convex envelope of Q on the box. The best prices for a
// point come from an LP over the points of Q met so far, to which each minimisation adds one.
#pragma once

#include "backend/lp.h"
#include "engines/capacity/cost_map.h"

namespace twostage::capacity {

/// A value of each tender of a group.
using Amounts = std::array<double, kMostTenders>;

/// A node's box and its LP point, as one group sees them.
struct Place {
  Box box;
  Amounts amounts{};
  Levels at{};  ///< The highest levels that the amounts reach.
  double theta = 0;
};

class Envelope {
 public:
  struct Support {
    Prices prices{};
    double bound = -kInfinity;  ///< The cut's right side; infinite where the box allows no reply.
    /// By tender: how far the points that span the envelope lie above the point, relative to the range.
    Amounts borrowed{};
  };

  explicit Envelope(Group group);

  const CostMap& map() const { return map_; }
  /// As Lp::work().
  long work() const { return map_.work() + lp_work_; }
  /// A cut that takes θ a good part of the way up to the envelope, or to within `accuracy` of it.
  Support support(const Place& place, double accuracy, const Stop& stop);

 private:
  std::vector<Point> known_points(const Box& box, const Levels& at) const;
  Amounts borrowed(const Lp& lp, std::span<const Point> points, const Place& place) const;
  Row point_row(const Point& point, const Amounts& amounts) const;

  Milp program_;  ///< Columns: the prices, then the height at the point.
  CostMap map_;
  std::vector<Point> points_;
  long lp_work_ = 0;
};

}  // namespace twostage::capacity
