// The multipliers of a block, in an LP of their own. Where no row ties them to the decisions, they only say
// which sides may be idle together, and the tree's LP is smaller and faster without them.
//
// Sides that cannot all be idle *block* some direction in which the follower gains, so every solution holds
// one of them tight (Hansen, Jaumard and Savard 1992). Such a set is a branching in which every child raises
// the bound.
#pragma once

#include "engines/complementarity/single_level.h"
#include "model/blocks.h"

namespace twostage::complementarity {

class DetachedDual {
 public:
  /// `block` is a part of the MILP, and `pairs` are those whose multipliers it holds.
  DetachedDual(const Block& block, std::vector<int> pairs, const SingleLevel& model, const Stop& stop);

  std::span<const int> pairs() const { return pairs_; }
  /// The calls below name a pair by its place in pairs().
  void set_idle(int place, bool idle) { lp_->set_bounds(columns_[place], 0, idle ? 0 : kInfinity); }
  /// What it costs to lean on the side, whatever its scale.
  void set_cost(int place, double cost) { lp_->set_cost(columns_[place], cost * norms_[place]); }
  LpStatus solve() { return lp_->solve(); }
  double multiplier(int place) const { return lp_->values()[columns_[place]]; }
  /// After Infeasible: whether the proof needs this side to be idle.
  bool blocks(int place) const { return lp_->ray()[columns_[place]] != 0; }
  /// As Lp::work().
  long work() const { return lp_->work(); }

 private:
  std::vector<int> pairs_;
  std::vector<int> columns_;   ///< The LP's, by place.
  std::vector<double> norms_;  ///< Of those columns.
  std::unique_ptr<Lp> lp_;
};

/// Takes the rows of each such block out of `milp`, a copy of the model's. Its numbering stays, and so do the
/// multipliers, whose bounds say what a node has made idle.
std::vector<DetachedDual> detach_duals(Milp& milp, const SingleLevel& model, int leader_columns,
                                       const Stop& stop);

}  // namespace twostage::complementarity
