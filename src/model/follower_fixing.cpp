#include "model/follower_fixing.h"

#include "model/stage.h"

namespace twostage {
namespace {

Fixing cheapest_bound(double cost, const Column& column) {
  if (cost > 0 && column.lower > -kInfinity) return Fixing::Lower;
  return cost < 0 && column.upper < kInfinity ? Fixing::Upper : Fixing::None;
}

void release_by_row(const SparseVector& entries, double lower, double upper, std::vector<Fixing>& fixings) {
  for (const auto& [j, value] : entries) {
    const double change = fixings[j] == Fixing::Lower ? -value : value;
    if (change > 0 ? upper < kInfinity : change < 0 && lower > -kInfinity) fixings[j] = Fixing::None;
  }
}

}  // namespace

std::vector<Fixing> find_follower_fixings(const Milp& follower) {
  std::vector<Fixing> fixings;
  fixings.reserve(follower.columns.size());
  for (const Column& column : follower.columns) fixings.push_back(cheapest_bound(column.cost, column));
  for (const Row& row : follower.rows) release_by_row(row.entries, row.lower, row.upper, fixings);
  return fixings;
}

std::vector<Fixing> find_follower_fixings(const Problem& problem) {
  Stage stage(problem);
  std::vector<Fixing> fixings(problem.follower_columns());
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    for (std::size_t j = 0; j < fixings.size(); ++j) {
      const Fixing own = cheapest_bound(stage.follower_cost()[j], stage.columns()[j]);
      fixings[j] = s == 0 || fixings[j] == own ? own : Fixing::None;
    }
    for (const StageRow& row : stage.follower_rows())
      release_by_row(row.follower, row.lower, row.upper, fixings);
    if (std::count(fixings.begin(), fixings.end(), Fixing::None) == std::ssize(fixings)) break;
  }
  return fixings;
}

void fix_follower_columns(Milp& follower) {
  const std::vector<Fixing> fixings = find_follower_fixings(follower);
  for (int j = 0; j < follower.column_count(); ++j)
    follower.columns[j] = with_fixing(follower.columns[j], fixings[j]);
}

Column with_fixing(Column column, Fixing fixing) {
  if (column.integer) column = {round_up(column.lower), round_down(column.upper), column.cost, true};
  if (fixing == Fixing::Lower) column.upper = std::min(column.upper, column.lower);
  if (fixing == Fixing::Upper) column.lower = std::max(column.upper, column.lower);
  return column;
}

}  // namespace twostage
