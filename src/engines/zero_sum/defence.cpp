#include "engines/zero_sum/defence.h"

namespace twostage::zero_sum {

void Defence::add(const Stage& stage, std::span<const Column> leader_columns) {
  const int offset = own.column_count();
  own.columns.insert(own.columns.end(), stage.columns().begin(), stage.columns().end());
  for (RowSide& side : sides_of(stage.follower_rows(), leader_columns)) {
    for (Entry& entry : side.follower) entry.index += offset;
    const StageRow& row = stage.follower_rows()[side.row];
    if (side.links()) {
      links.push_back(std::move(side));
    } else if (side.sign > 0 || row.upper == kInfinity) {
      for (Entry& entry : side.follower) entry.value *= side.sign;
      own.add_row({std::move(side.follower), row.lower, row.upper});
    }
  }
}

Milp under_every_attack(const Defence& defence) {
  Milp milp = defence.own;
  for (Column& column : milp.columns) column.cost = -column.cost;
  for (const RowSide& link : defence.links) milp.add_row({link.follower, -kInfinity, link.tightest_limit()});
  return milp;
}

}  // namespace twostage::zero_sum
