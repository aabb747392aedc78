#include "engines/benders/neighbourhood.h"

namespace twostage::benders {

std::optional<Milp> neighbourhood(const Milp& master, Node& node, std::span<const double> incumbent) {
  constexpr double kLeastFixedShare = 0.4;
  constexpr double kAgreeing = 0.1;
  const std::span<const double> point = node.point();
  Milp near = master;
  int integers = 0;
  int fixed = 0;
  for (int j = 0; j < near.column_count(); ++j) {
    Column& column = near.columns[j];
    if (!column.integer) continue;
    if (incumbent.empty()) {
      column.lower = round_down(point[j]);
      column.upper = round_up(point[j]);
    } else if (std::abs(point[j] - incumbent[j]) <= kAgreeing) {
      column.lower = column.upper = incumbent[j];
    }
    ++integers;
    fixed += column.lower == column.upper ? 1 : 0;
  }
  if (!incumbent.empty() && fixed < kLeastFixedShare * integers) return {};
  const Lp& lp = node.lp();
  for (int i = master.row_count(), v = lp.columns() + i; i < lp.rows(); ++i, ++v) {
    if (lp.basis()[v] != Position::Basic) near.add_row({lp.row_entries(i), lp.lower()[v], lp.upper()[v]});
  }
  return near;
}

}  // namespace twostage::benders
