#include "engines/multilevel/subproblem.h"

namespace twostage::multilevel {

Subproblem Subproblem::of_level(const Hierarchy& hierarchy, int level, std::span<const double> point) {
  const Level& own = hierarchy.level(level);
  Subproblem subproblem{&hierarchy, hierarchy.columns(), own.objective, own.rows, level + 1};
  for (int j = 0; j < own.first_column; ++j) subproblem.columns[j] = {0, 0};
  for (const int j : own.linking) subproblem.fix(j, point[j]);
  return subproblem;
}

void Subproblem::absorb_follower(double value) {
  const Level& level = hierarchy->level(follower);
  ++follower;
  rows.insert(rows.end(), level.rows.begin(), level.rows.end());
  if (!level.objective.empty()) rows.push_back({level.objective, -kInfinity, value});
}

Milp Subproblem::relaxation() const {
  Milp milp{columns, rows};
  for (const auto& [j, cost] : objective) milp.columns[j].cost = cost;
  for (int k = follower; k < hierarchy->depth(); ++k) {
    const std::vector<Row>& lower = hierarchy->level(k).rows;
    milp.rows.insert(milp.rows.end(), lower.begin(), lower.end());
  }
  return milp;
}

TwoLevelForm::TwoLevelForm(const Subproblem& subproblem)
    : first_follower_column_(subproblem.hierarchy->level(subproblem.follower).first_column),
      places_(subproblem.columns.size(), -1),
      fixed_(places_.size()) {
  const Level& last = subproblem.hierarchy->level(subproblem.follower);
  for (int j = 0; j < last.end_column; ++j) {
    if (j < last.first_column && subproblem.fixed(j)) {
      fixed_[j] = subproblem.columns[j].lower;
      continue;
    }
    places_[j] = problem_.core.add_column(subproblem.columns[j]);
    problem_.column_names.push_back("c" + std::to_string(j));
  }
  problem_.leader_columns = places_[last.first_column];
  for (const auto& [j, cost] : subproblem.objective) {
    if (places_[j] >= 0) problem_.core.columns[places_[j]].cost = cost;
  }
  problem_.follower_cost.resize(problem_.follower_columns());
  for (const auto& [j, cost] : last.objective) problem_.follower_cost[j - last.first_column] = cost;
  for (const Row& row : subproblem.rows) {
    if (!reaches(row, last.first_column)) add_row(row);
  }
  problem_.leader_rows = problem_.core.row_count();
  for (const Row& row : subproblem.rows) {
    if (reaches(row, last.first_column)) add_row(row);
  }
  problem_.coupling_rows = problem_.core.row_count() - problem_.leader_rows;
  for (const Row& row : last.rows) add_row(row);
}

void TwoLevelForm::add_row(const Row& row) {
  const double used = dot(row.entries, fixed_);
  Row rest{{}, row.lower - used, row.upper - used};
  for (const auto& [j, value] : row.entries) {
    if (places_[j] >= 0) rest.entries.push_back({places_[j], value});
  }
  if (rest.entries.empty()) {
    consistent_ = consistent_ && holds(row, fixed_);
  } else {
    problem_.row_names.push_back("r" + std::to_string(problem_.core.add_row(std::move(rest))));
  }
}

Point TwoLevelForm::point(const Solution& solution) const {
  Point point = fixed_;
  for (int j = 0; j < first_follower_column_; ++j) {
    if (places_[j] >= 0) point[j] = solution.leader[places_[j]];
  }
  const std::vector<double>& reply = solution.replies.front().decisions;
  std::copy(reply.begin(), reply.end(), point.begin() + first_follower_column_);
  return point;
}

}  // namespace twostage::multilevel
