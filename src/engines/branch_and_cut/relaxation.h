#pragma once

#include "engines/branch_and_cut/disjunction.h"
#include "engines/engine.h"
#include "model/blocks.h"

namespace twostage::branch_and_cut {

/// One side of a follower row, turned into  tender + follower·y ≤ limit.
struct FollowerConstraint {
  int row = 0;  ///< In the block.
  double sign = 1;
  double limit = 0;
  double forgiven = 0;    ///< The most by which any point may break it.
  double unit = 0;        ///< The largest coefficient of a leader column.
  SparseVector follower;  ///< By column of the block.
  LinearForm tender;      ///< The leader's part.
  LinearForm activity;    ///< Both parts together.
  SparseVector leader;    ///< The tender's entries, without the fixed columns.

  /// The error of an activity that holds `rest`. No more is forgiven to a reply that is to count as open,
  /// since one that is not would cut off the optimum.
  double roundoff(double rest) const {
    return std::min(forgiven, slack(std::abs(limit) + std::abs(rest), tolerance::kRoundoff));
  }
  /// The least value of `part` that breaks the limit beside a `rest`.
  double breaking_value(const LinearForm& part, double rest) const {
    return part.next_above(limit - rest, roundoff(rest));
  }
};

/// One independent block of one scenario's follower. A reply is best if and only if it is so in every block.
struct FollowerBlock {
  int scenario = 0;
  int offset = 0;  ///< Where the scenario's columns begin in the relaxation.
  Block block;     ///< As the follower sees it, with nothing taken by the leader.
  std::vector<FollowerConstraint> limits;
  LinearForm objective;
  bool capped =
      false;  ///< Whether `objective` understates an extreme penalty, which no cut may hold in full.

  int column(int j) const { return offset + block.columns[j]; }
  /// d·ŷ, rounded up by the error that a continuous `reply` may carry.
  double safe_cost(std::span<const double> reply) const;
};

/// The high-point relaxation, with a free row for each follower objective and for each tender that is more
/// than one column. Disjunctions are then bounds on its variables, to cut with or to branch on.
struct Relaxation {
  explicit Relaxation(const Task& task);

  Milp milp;
  std::vector<FollowerBlock> followers;  ///< Empty where the relaxation is the problem itself.
  bool infeasible = false;
};

}  // namespace twostage::branch_and_cut
