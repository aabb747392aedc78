#include "oracle/relaxation/implied_bounds.h"

#include "model/blocks.h"
#include "model/network.h"

namespace twostage {
namespace {

bool relieved_by_less(const StageRow& row, double coefficient) {
  return coefficient == 0 || std::isinf(coefficient > 0 ? row.lower : row.upper);
}

/// Whether the row can be a node of a network: it needs some flow, and all its coefficients have one size.
bool may_conserve_flow(const StageRow& row) {
  const auto relieved = [&](const Entry& entry) { return relieved_by_less(row, entry.value); };
  if (!row.leader.empty() || std::ranges::all_of(row.follower, relieved)) return false;
  const double unit = std::abs(row.follower.front().value);
  return std::ranges::all_of(row.follower, [&](const Entry& entry) { return std::abs(entry.value) == unit; });
}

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
  Milp flows{std::vector<Column>(stage.columns.size()), {}};
  std::vector<int> rows;                                    // the stage's, by those of `flows`
  std::vector<bool> reducible(stage.columns.size(), true);  // less of it breaks no row outside `flows`
  for (int i = 0; i < std::ssize(stage.rows); ++i) {
    const StageRow& row = stage.rows[i];
    if (may_conserve_flow(row)) {
      flows.add_row({row.follower, row.lower, row.upper});
      rows.push_back(i);
    } else {
      for (const auto& [j, value] : row.follower) reducible[j] = reducible[j] && relieved_by_less(row, value);
    }
  }
  if (rows.empty()) return;
  const auto is_arc = [&](int j) { return reducible[j] && !stage.columns[j].integer; };
  for (const Block& block : split_into_blocks(std::move(flows))) {
    if (block.rows.empty() || !std::ranges::all_of(block.columns, is_arc)) continue;
    const std::optional<Network> network = as_network(block.milp.rows, block.milp.column_count());
    if (!network) continue;
    std::vector<FlowNode>& nodes = networks_.emplace_back();
    for (std::size_t k = 0; k < block.rows.size(); ++k)
      nodes.push_back({rows[block.rows[k]], network->factors[k]});
  }
}

void ImpliedBounds::bound_flows(std::span<const FlowNode> network, const StageData& stage, Box& bounds) {
  double supply = 0;
  double demand = 0;
  for (const FlowNode& node : network) {
    const StageRow& row = stage.rows[node.row];
    // The slack of an inequality is one more arc out of the network, so its infinite side does not count.
    const auto finite = [&](double side) { return std::isinf(side) ? 0 : node.factor * side; };
    const auto [least, most] = std::minmax({0.0, finite(row.lower), finite(row.upper)});
    supply += most;
    demand -= least;
    for (const Entry& arc : row.follower) {
      const bool may_need_cycle = stage.columns[arc.index].lower != 0 || stage.columns[arc.index].cost < 0;
      if (may_need_cycle) return;
    }
  }
  for (const FlowNode& node : network) {
    for (const Entry& arc : stage.rows[node.row].follower)
      bounds.upper[arc.index] = std::min(bounds.upper[arc.index], std::max(supply, demand));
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
  for (const std::vector<FlowNode>& network : networks_) bound_flows(network, stage, bounds);
  return bounds;
}

}  // namespace twostage
