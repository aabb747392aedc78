// A zero-sum game under binary decisions. The leader attacks by setting columns to 1, and the follower then
// maximises its gain, which is what the leader pays.
#pragma once

#include "model/stage.h"

namespace twostage::zero_sum {

/// One side of a follower's row that holds leader columns: leader·x + follower·y ≤ limit.
struct Link {
  SparseVector leader;
  SparseVector follower;
  double limit = 0;

  /// The limit on follower·y under the decision that leaves it least, and under the one that leaves it most.
  Interval limits() const;
};

/// The follower's problem in one scenario.
struct Defence {
  explicit Defence(const Stage& stage);

  Milp own;  ///< The rows without leader columns. The costs are the gains.
  std::vector<Link> links;
};

}  // namespace twostage::zero_sum
