#include "model/stage.h"

#include <utility>

namespace twostage {
namespace {

/// The value at `index`, entered as zero where it is missing.
double& coefficient_at(SparseVector& entries, int index) {
  auto place = std::partition_point(entries.begin(), entries.end(),
                                    [&](const Entry& entry) { return entry.index < index; });
  if (place == entries.end() || place->index != index) place = entries.insert(place, {index, 0});
  return place->value;
}

}  // namespace

Row StageRow::given(std::span<const double> leader_decisions) const {
  const double used = dot(leader, leader_decisions);
  return {follower, lower - used, upper - used};
}

Row StageRow::joined(int offset) const {
  Row row{{}, lower, upper};
  row.entries.reserve(leader.size() + follower.size());
  for (const Entry& entry : leader) {
    if (entry.value != 0) row.entries.push_back(entry);
  }
  for (const auto& [index, value] : follower) {
    if (value != 0) row.entries.push_back({index + offset, value});
  }
  return row;
}

Stage::Stage(const Problem& problem, int scenario)
    : problem_(&problem),
      columns_(problem.core.columns.begin() + problem.leader_columns, problem.core.columns.end()),
      follower_cost_(problem.follower_cost) {
  for (int i = problem.leader_rows; i < problem.core.row_count(); ++i) {
    const Row& row = problem.core.rows[i];
    const auto split = std::partition_point(row.entries.begin(), row.entries.end(), [&](const Entry& entry) {
      return entry.index < problem.leader_columns;
    });
    rows_.push_back({{row.entries.begin(), split}, {split, row.entries.end()}, row.lower, row.upper});
    for (Entry& entry : rows_.back().follower) entry.index -= problem.leader_columns;
  }
  problem.scenarios.for_each_change([&](const Change& change) {
    if (change.kind == Change::Kind::Coefficient) target(change);
  });
  select(scenario);
}

void Stage::select(int scenario) {
  if (scenario == scenario_) return;
  for (; !replaced_.empty(); replaced_.pop_back()) target(replaced_.back()) = replaced_.back().value;
  scenario_ = scenario;
  problem_->scenarios.for_each_change(scenario, [&](const Change& change) {
    replaced_.emplace_back(change).value = std::exchange(target(change), change.value);
  });
}

double& Stage::target(const Change& change) {
  const int row = change.row - problem_->leader_rows;
  const int column = change.column - problem_->leader_columns;
  switch (change.kind) {
    case Change::Kind::RowLower:
      return rows_[row].lower;
    case Change::Kind::RowUpper:
      return rows_[row].upper;
    case Change::Kind::Cost:
      return columns_[column].cost;
    case Change::Kind::FollowerCost:
      return follower_cost_[column];
    case Change::Kind::ColumnLower:
      return columns_[column].lower;
    case Change::Kind::ColumnUpper:
      return columns_[column].upper;
    case Change::Kind::Coefficient:
      break;
  }
  return column < 0 ? coefficient_at(rows_[row].leader, change.column)
                    : coefficient_at(rows_[row].follower, column);
}

Milp Stage::follower_problem(std::span<const double> leader_decisions) const {
  Milp milp{columns_, {}};
  for (int j = 0; j < milp.column_count(); ++j) milp.columns[j].cost = follower_cost_[j];
  for (const StageRow& row : follower_rows()) milp.add_row(row.given(leader_decisions));
  return milp;
}

}  // namespace twostage
