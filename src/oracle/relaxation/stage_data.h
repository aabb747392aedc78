// What the parts of a scenario's linear relaxation hand to each other.
#pragma once

#include "model/stage.h"

namespace twostage {

/// The second stage of one scenario, with the leader's costs.
struct StageData {
  std::span<const Column> columns;
  std::span<const StageRow> rows;
};

/// The row in y alone at x = 0, without its zeros.
inline Row follower_part(const StageRow& row) {
  Row part{row.follower, row.lower, row.upper};
  std::erase_if(part.entries, [](const Entry& entry) { return entry.value == 0; });
  return part;
}

inline Milp follower_part(const StageData& stage) {
  Milp milp{{stage.columns.begin(), stage.columns.end()}, {}};
  for (const StageRow& row : stage.rows) milp.add_row(follower_part(row));
  return milp;
}

/// A bound on the LP of a second stage at one decision, or a proof that it is infeasible.
struct DualSolution {
  /// For a ray, its least value within the bounds, which is positive.
  double objective = 0;
  /// By column and then by row, as Lp::reduced_costs() or Lp::ray().
  std::span<const double> reduced_costs;
  /// By column: the bound at which its reduced cost was counted in `objective`.
  std::span<const double> values;
};

}  // namespace twostage
