#pragma once

#include <unordered_map>

#include "engines/benders/aggregation_hierarchy.h"
#include "engines/benders/in_out.h"
#include "util/budget.h"
#include "util/hash.h"

namespace twostage::benders {

/// The part of a search over the master that needs only the scenarios' LPs: the L-shaped method in a tree.
class LShapedHandler : public Handler {
 public:
  Verdict prepare(Node& node) override;

 protected:
  /// How far one value of the linking columns has come.
  struct Visit {
    int level = 0;              ///< The next to climb.
    double bound = -kInfinity;  ///< On the second stage's cost.
  };

  /// Uses the lowest `levels` of the hierarchy.
  LShapedHandler(const Run& run, const Master& master, AggregationHierarchy& hierarchy, int levels);

  /// What the second stage must cost for the node's point to be of no use.
  double target(const Node& node) const { return cutoff() - master_.first_stage_cost(node.point()); }
  /// Whether `scenario_bounds` raises the node's θs by a share of the way to the target that is worth a cut.
  bool worth_cutting(const Node& node, const ScenarioBounds& scenario_bounds) const;
  /// L-shaped cuts at a fractional point, for a limited number of rounds. Returns whether there were any.
  bool cut_fractional(Node& node);
  Visit& visit(const Node& node);
  /// Takes an integral point up the hierarchy until it reaches the target, or a cut moves it. Returns whether
  /// one did.
  bool bound_by_levels(Node& node, Visit& visit);

  const Run& run_;
  const Master& master_;
  AggregationHierarchy& hierarchy_;
  InOut root_;

 private:
  std::vector<Budget> levels_;
  Budget fractional_{"fractional L-shaped cut", Budget::kBackOff};
  double root_bound_ = -kInfinity;
  bool seeded_ = false;
  std::unordered_map<std::vector<double>, Visit, PointHash> visits_;
};

/// A decision that is best, or nearly, when the second stage is taken as the LPs of the hierarchy's lowest
/// `levels`. Empty if none was found. `search` receives the bound and the counts.
std::vector<double> solve_relaxed_master(const Run& run, const Master& master,
                                         AggregationHierarchy& hierarchy, int levels, SearchResult& search);

}  // namespace twostage::benders
