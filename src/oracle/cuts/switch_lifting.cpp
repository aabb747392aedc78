#include "oracle/cuts/switch_lifting.h"

namespace twostage {

SwitchLifter::SwitchLifter(const StageData& stage, const Problem& problem) : opened_(problem.leader_columns) {
  find_opened_columns(problem);
  std::vector<bool> taken(stage.columns.size());
  const auto is_taken = [&](const Entry& entry) { return taken[entry.index]; };
  // Rows of several columns choose first, since they gain more.
  for (const bool single : {false, true}) {
    for (int i = 0; i < std::ssize(stage.rows); ++i) {
      const StageRow& row = stage.rows[i];
      if (row.leader.empty() || (row.follower.size() == 1) != single) continue;
      const Opener opener = opener_of(row, problem);
      if (opener.binary < 0 || std::any_of(row.follower.begin(), row.follower.end(), is_taken)) continue;
      for (const Entry& entry : row.follower) taken[entry.index] = true;
      switches_.push_back({i, opener});
    }
  }
}

/// Reads the first-stage rows z ≤ u·x and z ≤ u·(1 − x).
void SwitchLifter::find_opened_columns(const Problem& problem) {
  const std::vector<Column>& columns = problem.core.columns;
  for (const Row& row : std::span(problem.core.rows).first(problem.leader_rows)) {
    if (row.entries.size() != 2) continue;
    const int place = columns[row.entries[0].index].binary() ? 0 : 1;
    const auto [x, of_x] = row.entries[place];
    const auto [z, of_z] = row.entries[1 - place];
    if (!columns[x].binary() || columns[z].integer || columns[z].lower != 0 || of_z == 0) continue;
    const double side = of_z > 0 ? row.upper : row.lower;
    const double at_zero = side / of_z;
    const double at_one = (side - of_x) / of_z;
    if (std::min(at_zero, at_one) != 0) continue;
    opened_[z] = {{x, at_zero == 0 ? 0.0 : 1.0}, std::min(columns[z].upper, std::max(at_zero, at_one))};
  }
}

/// It has no binary where the row is no switch.
SwitchLifter::Opener SwitchLifter::opener_of(const StageRow& row, const Problem& problem) const {
  const auto [first, coefficient] = row.leader.front();
  if (row.leader.size() == 1 && problem.core.columns[first].binary()) {
    const bool one_takes_room = std::isfinite(row.upper) ? coefficient > 0 : coefficient < 0;
    const bool closed_at_zero = row.lower == 0 && row.upper == 0;
    return {first, one_takes_room && !closed_at_zero ? 1.0 : 0.0};
  }
  const Opener opener = opened_[opened_[first].opener.binary < 0 ? row.leader.back().index : first].opener;
  const auto belongs = [&](const Entry& entry) {
    return entry.index == opener.binary || opened_[entry.index].opener == opener;
  };
  return std::all_of(row.leader.begin(), row.leader.end(), belongs) ? opener : Opener{};
}

/// The row's leader part when the switch is closed, and when it is open and all that it opens is at its most.
std::pair<double, double> SwitchLifter::closed_and_widest(const StageRow& row, const Opener& opener) const {
  std::pair<double, double> part;
  for (const auto& [j, value] : row.leader) {
    if (j == opener.binary) part.first = value * opener.closed;
    part.second += value * (j == opener.binary ? 1 - opener.closed : opened_[j].most);
  }
  return part;
}

void SwitchLifter::clear_ceilings() {
  if (ceilings_.empty()) return;
  ceilings_.clear();
  for (Switch& each : switches_) each.has_ceilings = false;
}

const SparseVector& SwitchLifter::find_ceilings(const StageData& stage, const Box& bounds,
                                                std::span<const double> leader) {
  for (Switch& each : switches_) {
    const double share = each.opener.share(leader);
    if (share >= 1) continue;
    const StageRow& row = stage.rows[each.row];
    const auto [closed, widest] = closed_and_widest(row, each.opener);
    const double opening = widest - closed;
    const double sign = opening < 0 ? 1 : -1;
    // Columns that make room, such as an overflow at a penalty, are taken to stay unused.
    double closed_room = sign * ((sign > 0 ? row.upper : row.lower) - closed);
    for (const auto& [j, value] : row.follower)
      closed_room -= value == 0 ? 0 : sign * value * bounds.lower[j];
    if (!std::isfinite(closed_room) || closed_room > 0) continue;
    for (const auto& [j, value] : row.follower) {
      const double range = bounds.upper[j] - bounds.lower[j];
      const bool tighter_than_row = sign * value > 0 && sign * value * range < std::abs(opening);
      if (!tighter_than_row) continue;
      ceilings_.push_back({j, bounds.lower[j] + share * range});
      each.has_ceilings = true;
    }
  }
  return ceilings_;
}

/// Infinite where the moves do not reach.
SwitchLifter::Expense SwitchLifter::cost_of_moving(std::vector<Move>& moves, double distance) {
  if (distance <= 0) return {};
  const auto dearer = [](const Move& left, const Move& right) { return left.price > right.price; };
  std::make_heap(moves.begin(), moves.end(), dearer);
  double cost = 0;
  const double negligible = tolerance::kRoundoff * distance;
  for (auto end = moves.end(); end != moves.begin(); --end) {
    const double length = std::min(distance, moves.front().length);
    cost += moves.front().price * length;
    distance -= length;
    if (distance <= negligible) return {cost, moves.front().price};
    std::pop_heap(moves.begin(), end, dearer);
  }
  return {kInfinity};
}

bool SwitchLifter::lift_row(const StageData& stage, const Box& bounds, const Switch& lifted,
                            const DualSolution& solution, std::span<const double> leader, Affine& cut) {
  const StageRow& row = stage.rows[lifted.row];
  const auto& [objective, reduced, values] = solution;
  const double dual = reduced[stage.columns.size() + lifted.row];
  const double used = dot(row.leader, leader);
  // What the cheapest bounds cost, less what the row and its columns add to the cut at `leader`.
  double gain = dual == 0 ? 0 : -dual * ((dual > 0 ? row.lower : row.upper) - used);
  double activity = 0;
  ups_.clear();
  downs_.clear();
  for (const auto& [j, value] : row.follower) {
    const double cost = reduced[j] + dual * value;
    const double start = cost < 0 ? bounds.upper[j] : bounds.lower[j];
    if (!std::isfinite(start)) return false;
    gain += cost * start - reduced[j] * values[j];
    activity += value * start;
    const double length = std::abs(value) * (bounds.upper[j] - bounds.lower[j]);
    if (length > 0) ((cost < 0) == (value < 0) ? ups_ : downs_).push_back({std::abs(cost / value), length});
  }
  const auto value_at = [&](double opening) {
    const Expense up = cost_of_moving(ups_, row.lower - opening - activity);
    const Expense down = cost_of_moving(downs_, activity + opening - row.upper);
    return Expense{gain + up.total + down.total, down.price - up.price};
  };
  const Opener& opener = lifted.opener;
  const auto [base, widest] = closed_and_widest(row, opener);
  const bool binary_alone = row.leader.size() == 1 && row.leader.front().index == opener.binary;
  const bool scales = !binary_alone && opener.share(leader) > tolerance::kIntegrality;
  const double opening = scales ? (used - base) / opener.share(leader) : widest - base;
  const Expense closed = value_at(base);
  const Expense open = value_at(base + opening);
  if (!std::isfinite(closed.total) || !std::isfinite(open.total)) return false;
  const double slope = binary_alone ? 0 : open.price;
  const double by_opening = open.total - closed.total - slope * opening;
  // The row's present term is −dual·(t − used).
  cut.constant += closed.total - dual * used - slope * base + by_opening * opener.closed;
  for (const auto& [j, value] : row.leader) cut.slope[j] += (dual + slope) * value;
  cut.slope[opener.binary] += opener.closed == 0 ? by_opening : -by_opening;
  return true;
}

void SwitchLifter::lift(const StageData& stage, const Box& bounds, const DualSolution& solution,
                        std::span<const double> leader, Affine& cut) {
  for (const Switch& each : switches_) {
    const bool lifted = lift_row(stage, bounds, each, solution, leader, cut);
    if (!lifted && each.has_ceilings) cut.constant = -kInfinity;
  }
}

}  // namespace twostage
