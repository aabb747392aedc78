// A game under binary decisions. The leader *attacks*, and the follower then maximises its gain.
#pragma once

#include "model/links.h"

namespace twostage::zero_sum {

/// The follower's problem in one scenario, or in several side by side.
struct Defence {
  /// Appends the stage's scenario, with its columns' costs as the leader pays them.
  void add(const Stage& stage, std::span<const Column> leader_columns);

  Milp own;  ///< The rows without leader columns.
  std::vector<RowSide> links;
};

/// The gain as a cost to minimise, with each link at its tightest. The links are its last rows.
Milp under_every_attack(const Defence& defence);

}  // namespace twostage::zero_sum
