#include "engines/multilevel/last_level_view.h"

#include "model/lower_levels.h"

namespace twostage::multilevel {
namespace {

/// The new place of each of `count` items when those of the last level move to the end.
struct LastLevelOrder {
  std::vector<int> places;
  int first_of_last = 0;

  LastLevelOrder(const Problem& problem, int count, int (*level_of)(const Problem&, int)) {
    const int last = level_count(problem) - 1;
    for (int k = 0; k < count; ++k) first_of_last += level_of(problem, k) < last ? 1 : 0;
    for (int k = 0, upper = 0, lower = first_of_last; k < count; ++k)
      places.push_back(level_of(problem, k) < last ? upper++ : lower++);
  }

  template <typename Item>
  std::vector<Item> arranged(const std::vector<Item>& items) const {
    std::vector<Item> result(items.size());
    for (std::size_t k = 0; k < items.size(); ++k) result[places[k]] = items[k];
    return result;
  }
};

}  // namespace

Problem last_level_view(const Problem& problem) {
  const LastLevelOrder columns(problem, problem.core.column_count(), column_level);
  const LastLevelOrder rows(problem, problem.core.row_count(), row_level);
  Problem view = problem;
  view.lower_levels.reset();
  view.core = {columns.arranged(problem.core.columns), rows.arranged(problem.core.rows)};
  for (Row& row : view.core.rows) {
    for (Entry& entry : row.entries) entry.index = columns.places[entry.index];
    std::stable_partition(row.entries.begin(), row.entries.end(),
                          [&](const Entry& entry) { return entry.index < columns.first_of_last; });
  }
  view.column_names = columns.arranged(problem.column_names);
  view.row_names = rows.arranged(problem.row_names);
  view.leader_columns = columns.first_of_last;
  view.coupling_rows = rows.first_of_last - problem.leader_rows;
  const LowerLevels::Objective& objective = problem.lower_levels->objectives.back();
  std::vector<double> cost(problem.leader_columns);
  cost.insert(cost.end(), objective.cost.begin(), objective.cost.end());
  cost = columns.arranged(cost);
  view.follower_cost.assign(cost.begin() + view.leader_columns, cost.end());
  view.follower_maximises = objective.maximises;
  view.scenarios.edit_outcomes([&](Scenario& outcome) {
    for (Change& change : outcome.changes) {
      if (change.row >= 0) change.row = rows.places[change.row];
      if (change.column >= 0) change.column = columns.places[change.column];
    }
  });
  return view;
}

Claim last_level_claim(const Problem& problem, const Claim& claim) {
  const LastLevelOrder columns(problem, problem.core.column_count(), column_level);
  Claim view{.objective = claim.objective};
  for (const std::vector<double>& reply : claim.replies) {
    std::vector<double> values = claim.leader;
    values.insert(values.end(), reply.begin(), reply.end());
    values = columns.arranged(values);
    view.leader.assign(values.begin(), values.begin() + columns.first_of_last);
    view.replies.emplace_back(values.begin() + columns.first_of_last, values.end());
  }
  return view;
}

}  // namespace twostage::multilevel
