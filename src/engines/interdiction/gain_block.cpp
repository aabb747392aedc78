#include "engines/interdiction/gain_block.h"

#include "engines/blocks.h"

namespace twostage::interdiction {
namespace {

bool takes_room(const Entry& entry) {
  return entry.value > 0;
}

/// Moves the leader's fixed columns into the limit.
RowSide without_fixed_columns(RowSide side, std::span<const Column> leader) {
  Row tender{std::move(side.leader)};
  side.limit -= drop_fixed_columns(tender, leader);
  side.leader = std::move(tender.entries);
  side.range = range_of(side.leader, leader);
  return side;
}

/// A side of one column is a bound, under the loosest tender.
void tighten(Column& column, double coefficient, double limit) {
  if (coefficient > 0) column.upper = std::min(column.upper, limit / coefficient);
  if (coefficient < 0) column.lower = std::max(column.lower, limit / coefficient);
  const auto whole = [](double bound) { return std::floor(bound + slack(bound, tolerance::kRoundoff)); };
  if (column.integer) column = {-whole(-column.lower), whole(column.upper), column.cost, true};
}

}  // namespace

bool is_no_heavier(const SparseVector& fresh, const SparseVector& old) {
  auto other = old.begin();
  for (const auto& [side, load] : fresh) {
    for (; other != old.end() && other->index < side; ++other) {
      if (other->value < 0) return false;
    }
    const bool shared = other != old.end() && other->index == side;
    if (load > (shared ? other->value : 0)) return false;
    if (shared) ++other;
  }
  return std::all_of(other, old.end(), takes_room);
}

GainBlock::GainBlock(const LinkedBlock& block, const Stage& stage, std::span<const Column> leader)
    : scenario(block.scenario),
      columns(block.columns),
      items(block.milp.columns),
      floor(with_leader_costs(block, stage), block.part_of(stage.follower_cost())),
      least_cost(box_bound(with_leader_costs(block, stage))) {
  for (const RowSide& given : block.sides) {
    const RowSide& side = sides.emplace_back(without_fixed_columns(given, leader));
    if (side.follower.size() == 1)
      tighten(items[side.follower[0].index], side.follower[0].value, side.loosest_limit());
  }
  std::erase_if(sides, [&](const RowSide& side) {
    const bool is_bound = !side.links() && side.follower.size() == 1;
    return is_bound || range_of(side.follower, items).upper <= side.tightest_limit();
  });
  choose_rests(block);
  for (int j = 0; j < size(); ++j) {
    leader_costs.push_back(signs[j] * stage.columns()[columns[j]].cost);
    cost_at_rest += rests[j] * stage.columns()[columns[j]].cost;
  }
  for (RowSide& side : sides) {
    side.limit -= dot(side.follower, rests);
    for (auto& [j, value] : side.follower) value *= signs[j];
  }
  least_gain = gain_at_rest + box_bound(items);
  index_sides();
}

void GainBlock::choose_rests(const LinkedBlock& block) {
  std::vector<bool> pushed_down(items.size());
  for (const RowSide& side : sides) {
    for (const Entry& entry : side.follower) {
      if (side.links() && takes_room(entry)) pushed_down[entry.index] = true;
    }
  }
  for (int j = 0; j < size(); ++j) {
    Column& item = items[j];
    const double own_gain = -block.milp.columns[j].cost;
    const bool downwards = own_gain < 0 && !pushed_down[j] && item.upper < kInfinity;
    const double bound = downwards ? item.upper : item.lower;
    rests.push_back(std::isfinite(bound) ? bound : 0);
    signs.push_back(downwards ? -1 : 1);
    gain_at_rest += own_gain * rests[j];
    const double upper = downwards ? item.upper - item.lower : item.upper - rests[j];
    item = {std::isfinite(bound) ? 0 : -kInfinity, upper, signs[j] * own_gain, item.integer};
  }
}

void GainBlock::index_sides() {
  loads.assign(items.size(), {});
  weights.assign(items.size(), {});
  blockers.assign(items.size(), {});
  plain.assign(items.size(), true);
  for (int k = 0; k < std::ssize(sides); ++k) {
    const RowSide& side = sides[k];
    const bool only_takes = std::ranges::all_of(side.follower, takes_room);
    const bool of_its_own = side.leader.size() == 1 && side.follower.size() == 1;
    for (const auto& [j, load] : side.follower) {
      loads[j].push_back({k, load});
      if (!side.links()) weights[j].push_back({k, load});
      bool blocked = false;
      for (const Entry& entry : side.leader) {
        const double left = side.loosest_limit() - std::abs(entry.value);
        const double noise = tolerance::kRoundoff * std::abs(entry.value);
        if (!only_takes || left < -noise || left + noise >= (items[j].integer ? load : 2 * noise)) continue;
        blockers[j].push_back(Literal::attacking(entry));
        blocked = true;
      }
      if (!only_takes || (side.links() && !(of_its_own && blocked))) plain[j] = false;
    }
  }
  for (int j = 0; j < size(); ++j) {
    const bool binary = items[j].integer && items[j].lower == 0 && items[j].upper == 1;
    if (!binary || blockers[j].size() != 1) plain[j] = false;
  }
}

void GainBlock::drop_sides(std::span<const int> rows) {
  for (auto row = rows.rbegin(); row != rows.rend(); ++row) sides.erase(sides.begin() + *row);
  index_sides();
}

double GainBlock::gain_of(std::span<const double> reply) const {
  double sum = gain_at_rest;
  for (int j = 0; j < size(); ++j) sum += gain(j) * reply[j];
  return sum;
}

std::vector<double> GainBlock::from_rest(std::span<const double> reply) const {
  std::vector<double> own;
  own.reserve(items.size());
  for (int j = 0; j < size(); ++j)
    own.push_back(std::max(items[j].lower, signs[j] * (reply[columns[j]] - rests[j])));
  return own;
}

bool GainBlock::may_rest() const {
  return std::ranges::all_of(sides, [](const RowSide& side) { return side.loosest_limit() >= 0; }) &&
         std::ranges::all_of(items, [](const Column& item) { return item.lower == 0 && item.upper >= 0; });
}

bool GainBlock::packs() const {
  const auto only_takes = [](const RowSide& side) { return std::ranges::all_of(side.follower, takes_room); };
  return may_rest() && std::ranges::all_of(sides, only_takes);
}

GainBlocks::GainBlocks(const Problem& problem) {
  const std::span leader = std::span(problem.core.columns).first(problem.leader_columns);
  Stage stage(problem);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    fixed_costs.push_back(fixed_cost(stage));
    for (const RowSide& side : sides_of(stage.follower_rows(), leader)) {
      const double least = range_of(side.follower, stage.columns()).lower;
      const double most_tender = side.limit - least + slack(least, tolerance::kRoundoff);
      if (side.links() && side.range.upper > most_tender + tolerance::kFeasibility)
        implied_rows.push_back({side.leader, -kInfinity, most_tender});
    }
    for (const LinkedBlock& block : linked_blocks(stage, problem)) blocks.emplace_back(block, stage, leader);
  }
}

}  // namespace twostage::interdiction
