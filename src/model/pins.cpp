#include "model/pins.h"

#include "model/stage.h"

namespace twostage {
namespace {

Pin cheapest_bound(double cost, const Column& column) {
  if (cost > 0 && column.lower > -kInfinity) return Pin::Lower;
  return cost < 0 && column.upper < kInfinity ? Pin::Upper : Pin::None;
}

void release_by_row(const SparseVector& entries, double lower, double upper, std::vector<Pin>& pins) {
  for (const auto& [j, value] : entries) {
    const double change = pins[j] == Pin::Lower ? -value : value;
    if (change > 0 ? upper < kInfinity : change < 0 && lower > -kInfinity) pins[j] = Pin::None;
  }
}

}  // namespace

std::vector<Pin> find_pins(const Milp& follower) {
  std::vector<Pin> pins;
  pins.reserve(follower.columns.size());
  for (const Column& column : follower.columns) pins.push_back(cheapest_bound(column.cost, column));
  for (const Row& row : follower.rows) release_by_row(row.entries, row.lower, row.upper, pins);
  return pins;
}

std::vector<Pin> find_pins(const Problem& problem) {
  Stage stage(problem);
  std::vector<Pin> pins(problem.follower_columns());
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    for (std::size_t j = 0; j < pins.size(); ++j) {
      const Pin own = cheapest_bound(stage.follower_cost()[j], stage.columns()[j]);
      pins[j] = s == 0 || pins[j] == own ? own : Pin::None;
    }
    for (const StageRow& row : stage.follower_rows())
      release_by_row(row.follower, row.lower, row.upper, pins);
    if (std::count(pins.begin(), pins.end(), Pin::None) == std::ssize(pins)) break;
  }
  return pins;
}

Column pinned(Column column, Pin pin) {
  if (column.integer) column = {round_up(column.lower), round_down(column.upper), column.cost, true};
  if (pin == Pin::Lower) column.upper = std::min(column.upper, column.lower);
  if (pin == Pin::Upper) column.lower = std::max(column.upper, column.lower);
  return column;
}

}  // namespace twostage
