#include "oracle/relaxation/implied_bounds.h"

#include "util/disjoint_sets.h"

namespace twostage {
namespace {

bool relieved_by_less(const StageRow& row, double coefficient) {
  return coefficient == 0 || std::isinf(coefficient > 0 ? row.lower : row.upper);
}

/// The one size that all coefficients have, where the row can be a node of a network; otherwise 0.
double flow_unit(const StageRow& row) {
  const auto relieved = [&](const Entry& entry) { return relieved_by_less(row, entry.value); };
  if (!row.leader.empty() || std::all_of(row.follower.begin(), row.follower.end(), relieved)) return 0;
  const double unit = std::abs(row.follower.front().value);
  const auto is_unit = [&](const Entry& entry) { return std::abs(entry.value) == unit; };
  return std::all_of(row.follower.begin(), row.follower.end(), is_unit) ? unit : 0;
}

/// A column as an arc. One with a single end leads out of the network.
struct FlowArc {
  int ends = 0;
  Entry first_end;        ///< A row, and the coefficient there.
  bool reducible = true;  ///< Whether less flow on it breaks no row but its ends.
};

void bound_by_row(const StageRow& row, std::span<const Column> columns, Box& bounds) {
  const auto [least, most] = activity_range(row.follower, columns);
  const double room_above = std::max(0.0, row.upper - least);
  const double room_below = std::max(0.0, most - row.lower);
  if (room_above == kInfinity && room_below == kInfinity) return;
  for (const auto& [j, value] : row.follower) {
    const Column& column = columns[j];
    const double size = std::abs(value);
    const double range = size * (column.upper - column.lower);
    const double rise = value > 0 ? room_above : room_below;
    const double fall = value > 0 ? room_below : room_above;
    if (rise < range) bounds.upper[j] = std::min(bounds.upper[j], column.lower + rise / size);
    if (fall < range) bounds.lower[j] = std::max(bounds.lower[j], column.upper - fall / size);
  }
}

}  // namespace

ImpliedBounds::ImpliedBounds(const StageData& stage) {
  for (int i = 0; i < std::ssize(stage.rows); ++i) {
    if (stage.rows[i].leader.empty()) plain_rows_.push_back(i);
  }
  find_networks(stage);
}

void ImpliedBounds::find_networks(const StageData& stage) {
  // A modeller may write any node with either sign. Element 2i stands for row i as it is, and 2i + 1 for its
  // negative; an arc joins the signs under which it leaves one end and enters the other.
  DisjointSets signs(2 * static_cast<int>(stage.rows.size()));
  std::vector<FlowArc> arcs(stage.columns.size());
  for (int i = 0; i < std::ssize(stage.rows); ++i) {
    const double unit = flow_unit(stage.rows[i]);
    if (unit > 0) nodes_.push_back({i, 1 / unit});
    for (const auto& [j, value] : stage.rows[i].follower) {
      FlowArc& arc = arcs[j];
      if (unit == 0) {
        arc.reducible = arc.reducible && relieved_by_less(stage.rows[i], value);
        continue;
      }
      ++arc.ends;
      if (arc.ends == 1) {
        arc.first_end = {i, value};
      } else {
        const int flip = (value > 0) == (arc.first_end.value > 0) ? 1 : 0;
        signs.join(2 * arc.first_end.index, 2 * i + flip);
        signs.join(2 * arc.first_end.index + 1, 2 * i + 1 - flip);
      }
    }
  }
  const auto is_arc = [&](const Entry& entry) {
    const FlowArc& arc = arcs[entry.index];
    return arc.ends <= 2 && arc.reducible && !stage.columns[entry.index].integer;
  };
  std::vector<bool> spoilt(2 * stage.rows.size());
  for (FlowNode& node : nodes_) {
    const int plus = signs.find(2 * node.row);
    const int minus = signs.find(2 * node.row + 1);
    node.network = std::min(plus, minus);
    if (minus < plus) node.factor = -node.factor;
    const SparseVector& entries = stage.rows[node.row].follower;
    if (plus == minus || !std::all_of(entries.begin(), entries.end(), is_arc)) spoilt[node.network] = true;
  }
  std::erase_if(nodes_, [&](const FlowNode& node) { return spoilt[node.network]; });
}

void ImpliedBounds::bound_flows(const StageData& stage, Box& bounds) const {
  std::vector<double> supply(2 * stage.rows.size());
  std::vector<double> demand(supply.size());
  for (const auto& [row, factor, network] : nodes_) {
    // The slack of an inequality is one more arc out of the network, so its infinite side does not count.
    const auto finite = [&, factor = factor](double side) { return std::isinf(side) ? 0 : factor * side; };
    const auto [least, most] =
        std::minmax({0.0, finite(stage.rows[row].lower), finite(stage.rows[row].upper)});
    supply[network] += most;
    demand[network] -= least;
    for (const Entry& arc : stage.rows[row].follower) {
      const bool may_need_cycle = stage.columns[arc.index].lower != 0 || stage.columns[arc.index].cost < 0;
      if (may_need_cycle) supply[network] = kInfinity;
    }
  }
  for (const FlowNode& node : nodes_) {
    const double flow = std::max(supply[node.network], demand[node.network]);
    for (const Entry& arc : stage.rows[node.row].follower)
      bounds.upper[arc.index] = std::min(bounds.upper[arc.index], flow);
  }
}

Box ImpliedBounds::find(const StageData& stage) const {
  // A bound that stands for "none" would cancel the digits of every sum that it enters, so it counts as none.
  constexpr double kFar = 100 * tolerance::kCutRange;
  std::vector<Column> columns(stage.columns.begin(), stage.columns.end());
  for (Column& column : columns) {
    if (column.lower < -kFar) column.lower = -kInfinity;
    if (column.upper > kFar) column.upper = kInfinity;
  }
  Box bounds = box_of(columns);
  for (const int i : plain_rows_) bound_by_row(stage.rows[i], columns, bounds);
  if (!nodes_.empty()) bound_flows(stage, bounds);
  return bounds;
}

}  // namespace twostage
