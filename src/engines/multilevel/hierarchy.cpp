#include "engines/multilevel/hierarchy.h"

#include "model/stage.h"

namespace twostage::multilevel {

Hierarchy::Hierarchy(const Problem& problem) : problem_(problem), levels_(level_count(problem)) {
  place_columns();
  add_scenarios();
  weigh_last_level();
  find_linking();
  for (Level& level : levels_) level.step = activity_step(level.objective, columns_);
}

int Hierarchy::place(int column, int scenario) const {
  const int first = places_[column];
  return first < levels_.back().first_column ? first : first + scenario * copy_width_;
}

void Hierarchy::place_columns() {
  places_.resize(problem_.core.columns.size());
  for (int k = 0; k < depth(); ++k) {
    levels_[k].first_column = static_cast<int>(columns_.size());
    for (int j = 0; j < problem_.core.column_count(); ++j) {
      if (column_level(problem_, j) != k) continue;
      places_[j] = static_cast<int>(columns_.size());
      columns_.push_back(problem_.core.columns[j]);
    }
    levels_[k].end_column = static_cast<int>(columns_.size());
  }
  Level& last = levels_.back();
  copy_width_ = last.end_column - last.first_column;
  last.end_column = last.first_column + copy_width_ * problem_.scenario_count();
  columns_.resize(last.end_column);
}

void Hierarchy::add_scenarios() {
  const int leaders = problem_.leader_columns;
  std::vector<std::vector<double>> costs(depth(), std::vector<double>(columns_.size()));
  for (int j = 0; j < leaders; ++j) costs[0][j] = columns_[j].cost;
  levels_[0].rows = problem_.first_stage().rows;
  std::vector<Row> previous(problem_.core.rows.size());
  Stage stage(problem_);
  for (int s = 0; s < problem_.scenario_count(); ++s) {
    stage.select(s);
    const double probability = problem_.scenarios.probability(s);
    for (int j = 0; j < problem_.follower_columns(); ++j) {
      const int column = place(leaders + j, s);
      columns_[column] = stage.columns()[j];
      costs[0][column] += probability * stage.columns()[j].cost;
      for (int k = 1; k < depth(); ++k)
        costs[k][column] += probability * problem_.lower_levels->objectives[k - 1].cost[j];
    }
    for (int i = problem_.leader_rows; i < problem_.core.row_count(); ++i) {
      Row row = stage.all_rows()[i - problem_.leader_rows].joined(leaders);
      for (Entry& entry : row.entries) entry.index = place(entry.index, s);
      std::ranges::sort(row.entries, {}, &Entry::index);
      if (row != previous[i]) levels_[row_level(problem_, i)].rows.push_back(row);
      previous[i] = std::move(row);
    }
  }
  for (int k = 0; k < depth(); ++k) levels_[k].objective = sparse(costs[k]);
  for (Column& column : columns_) {
    column.cost = 0;
    if (column.integer) column = {round_up(column.lower), round_down(column.upper), 0, true};
  }
}

/// Probabilities would let the reply in a rare scenario drown in the tolerances. They are kept only where
/// they make the objective a multiple of the one above, which the searches rely on to be fast.
void Hierarchy::weigh_last_level() {
  Level& last = levels_.back();
  if (cost_ratio(levels_[depth() - 2].objective, last).value_or(0) != 0) return;
  const std::vector<double>& cost = problem_.lower_levels->objectives.back().cost;
  last.objective.clear();
  for (int s = 0; s < problem_.scenario_count(); ++s) {
    for (const auto& [j, value] : sparse(cost, problem_.leader_columns))
      last.objective.push_back({place(j, s), value});
  }
}

void Hierarchy::find_linking() {
  std::vector<bool> used(columns_.size());
  for (int k = depth() - 1; k > 0; --k) {
    for (const Row& row : levels_[k].rows) {
      for (const Entry& entry : row.entries) used[entry.index] = true;
    }
    for (int j = 0; j < levels_[k].first_column; ++j) {
      if (used[j]) levels_[k].linking.push_back(j);
    }
  }
}

std::vector<Reply> Hierarchy::replies(const Point& point) const {
  std::vector<Reply> result(problem_.scenario_count());
  for (int s = 0; s < problem_.scenario_count(); ++s) {
    for (int j = 0; j < problem_.follower_columns(); ++j)
      result[s].decisions.push_back(point[place(problem_.leader_columns + j, s)] + 0.0);
  }
  return result;
}

Point Hierarchy::point(const Claim& claim) const {
  Point point = claim.leader;
  point.resize(columns_.size());
  for (int s = 0; s < problem_.scenario_count(); ++s) {
    for (int j = 0; j < problem_.follower_columns(); ++j)
      point[place(problem_.leader_columns + j, s)] = claim.replies[s][j];
  }
  for (std::size_t j = 0; j < point.size(); ++j)
    point[j] = columns_[j].integer ? std::rint(point[j]) : point[j];
  return point;
}

std::optional<double> cost_ratio(const SparseVector& objective, const Level& follower) {
  const auto first = std::ranges::lower_bound(objective, follower.first_column, {}, &Entry::index);
  if (first == objective.end()) return 0;
  if (follower.objective.empty()) return std::nullopt;
  const double ratio = first->value / follower.objective.front().value;
  const auto in_ratio = [&](const Entry& own, const Entry& other) {
    return own.index == other.index &&
           std::abs(own.value - ratio * other.value) <= tolerance::kLastDigits * std::abs(own.value);
  };
  if (std::equal(first, objective.end(), follower.objective.begin(), follower.objective.end(), in_ratio))
    return ratio;
  return std::nullopt;
}

}  // namespace twostage::multilevel
