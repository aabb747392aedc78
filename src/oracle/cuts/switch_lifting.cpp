#include "oracle/cuts/switch_lifting.h"

namespace twostage {

SwitchLifter::SwitchLifter(const StageLp& lp, std::span<const Column> first_stage) {
  std::vector<bool> taken(lp.columns().size());
  for (int i = 0; i < std::ssize(lp.rows()); ++i) {
    const StageRow& row = lp.rows()[i];
    if (row.leader.empty()) plain_rows_.push_back(i);
    if (row.leader.size() != 1 || !first_stage[row.leader.front().index].binary()) continue;
    const auto is_taken = [&](const Entry& entry) { return taken[entry.index]; };
    if (std::any_of(row.follower.begin(), row.follower.end(), is_taken)) continue;
    for (const Entry& entry : row.follower) taken[entry.index] = true;
    switches_.push_back(i);
  }
}

void SwitchLifter::imply_bounds(const StageLp& lp) {
  const std::vector<Column>& columns = lp.columns();
  const auto lower = lp.lp().lower().first(columns.size());
  const auto upper = lp.lp().upper().first(columns.size());
  bounds_.lower.assign(lower.begin(), lower.end());
  bounds_.upper.assign(upper.begin(), upper.end());
  for (const int i : plain_rows_) {
    const StageRow& row = lp.rows()[i];
    const auto [least, most] = activity_range(row.follower, columns);
    const double room_above = std::max(0.0, row.upper - least);
    const double room_below = std::max(0.0, most - row.lower);
    for (const auto& [j, value] : row.follower) {
      const double size = std::abs(value);
      const double range = size * (upper[j] - lower[j]);
      const double rise = value > 0 ? room_above : room_below;
      const double fall = value > 0 ? room_below : room_above;
      if (rise < range) bounds_.upper[j] = std::min(bounds_.upper[j], lower[j] + rise / size);
      if (fall < range) bounds_.lower[j] = std::max(bounds_.lower[j], upper[j] - fall / size);
    }
  }
}

/// Infinite where the moves do not reach.
double SwitchLifter::cost_of_moving(std::vector<Move>& moves, double distance) {
  if (distance <= 0) return 0;
  const auto dearer = [](const Move& left, const Move& right) { return left.price > right.price; };
  std::make_heap(moves.begin(), moves.end(), dearer);
  double cost = 0;
  const double negligible = tolerance::kRoundoff * distance;
  for (auto end = moves.end(); end != moves.begin(); --end) {
    const double length = std::min(distance, moves.front().length);
    cost += moves.front().price * length;
    distance -= length;
    if (distance <= negligible) return cost;
    std::pop_heap(moves.begin(), end, dearer);
  }
  return kInfinity;
}

void SwitchLifter::lift_row(const StageLp& lp, int row, const DualSolution& solution,
                            std::span<const double> leader, Piece& piece) {
  const StageRow& source = lp.rows()[row];
  const auto& [objective, reduced, values] = solution;
  const double dual = reduced[lp.columns().size() + row];
  const auto [column, coefficient] = source.leader.front();
  // What the cheapest bounds cost, less what the row and its columns add to the cut at `leader`.
  double gain =
      dual == 0 ? 0 : -dual * ((dual > 0 ? source.lower : source.upper) - coefficient * leader[column]);
  if (!std::isfinite(gain)) return;
  double activity = 0;
  ups_.clear();
  downs_.clear();
  for (const auto& [j, value] : source.follower) {
    const double cost = reduced[j] + dual * value;
    const double start = cost < 0 ? bounds_.upper[j] : bounds_.lower[j];
    if (!std::isfinite(start)) return;
    gain += cost * start - reduced[j] * values[j];
    activity += value * start;
    const double length = std::abs(value) * (bounds_.upper[j] - bounds_.lower[j]);
    if (length > 0) ((cost < 0) == (value < 0) ? ups_ : downs_).push_back({std::abs(cost / value), length});
  }
  const auto value_at = [&](double used) {
    return gain + cost_of_moving(ups_, source.lower - used - activity) +
           cost_of_moving(downs_, activity + used - source.upper);
  };
  const double closed = value_at(0);
  const double open = value_at(coefficient);
  if (closed == kInfinity || open == kInfinity) return;
  // The row's present term is zero at `leader`, with the slope −dual·coefficient.
  piece.affine.constant += closed - dual * coefficient * leader[column];
  piece.affine.slope[column] += open - closed + dual * coefficient;
}

Piece SwitchLifter::lift(const StageLp& lp, const DualSolution& solution, std::span<const double> leader) {
  Piece piece = lp.piece(solution);
  if (!switches_.empty()) imply_bounds(lp);
  for (const int row : switches_) lift_row(lp, row, solution, leader, piece);
  return piece;
}

}  // namespace twostage
