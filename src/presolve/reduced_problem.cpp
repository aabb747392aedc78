// Writes what is left in the workspace as a problem of its own.
#include "presolve/workspace.h"

namespace twostage::reduction {
namespace {

constexpr int kGone = -1;

/// Gives the changes their new indices, and drops those whose number is gone.
void renumber(std::vector<Change>& changes, std::span<const int> row_places,
              std::span<const int> column_places) {
  std::erase_if(changes, [&](const Change& change) {
    return (change.row >= 0 && row_places[change.row] == kGone) ||
           (change.column >= 0 && column_places[change.column] == kGone) || std::isnan(change.value);
  });
  for (Change& change : changes) {
    if (change.row >= 0) change.row = row_places[change.row];
    if (change.column >= 0) change.column = column_places[change.column];
  }
}

}  // namespace

/// Returns each column's new index.
std::vector<int> Workspace::write_columns(Reduced& reduced) const {
  Problem& problem = reduced.problem;
  std::vector<int> places(columns.size(), kGone);
  for (int j = 0; j < std::ssize(columns); ++j) {
    const Variable& column = columns[j];
    if (column.removed) continue;
    const Column& bounded = column.random_bounds ? original_.core.columns[j] : column;
    places[j] = problem.core.add_column({bounded.lower, bounded.upper, column.cost, column.integer});
    if (!original_.column_names.empty()) problem.column_names.push_back(original_.column_names[j]);
    if (column.follower) problem.follower_cost.push_back(column.follower_cost);
    reduced.postsolve.kept_columns.push_back(j);
  }
  problem.leader_columns = columns_left_[0];
  return places;
}

/// Returns each row's new index.
std::vector<int> Workspace::write_rows(Problem& problem, std::span<const int> column_places) const {
  std::vector<int> places(rows.size(), kGone);
  const auto write_group = [&](bool follower, bool is_coupling) {
    const int first = problem.core.row_count();
    for (int i = 0; i < std::ssize(rows); ++i) {
      if (rows[i].removed || rows[i].follower != follower || coupling(rows[i]) != is_coupling) continue;
      Row row{{}, rows[i].lower, rows[i].upper};
      row.entries.reserve(rows[i].entries.size());
      for (const auto& [j, value] : rows[i].entries) {
        if (value != 0) row.entries.push_back({column_places[j], value});
      }
      places[i] = problem.core.add_row(std::move(row));
      if (!original_.row_names.empty()) problem.row_names.push_back(original_.row_names[i]);
    }
    return problem.core.row_count() - first;
  };
  problem.leader_rows = write_group(false, false);
  problem.coupling_rows = write_group(false, true);
  write_group(true, false);
  return places;
}

Reduced Workspace::finish() && {
  Reduced reduced{{.name = original_.name,
                   .objective_constant = original_.objective_constant + offset_,
                   .leader_maximises = original_.leader_maximises,
                   .follower_maximises = original_.follower_maximises,
                   .common_objective = original_.common_objective},
                  pessimistic,
                  offset_,
                  {std::move(definitions)},
                  std::move(tally_)};
  const std::vector<int> column_places = write_columns(reduced);
  const std::vector<int> row_places = write_rows(reduced.problem, column_places);
  reduced.removed_rows = original_.core.row_count() - reduced.problem.core.row_count();
  for (const auto& [outcome, change] : added_changes) outcomes_[outcome].push_back(change);
  auto edited = outcomes_.begin();
  reduced.problem.scenarios = original_.scenarios;
  reduced.problem.scenarios.edit_outcomes([&](Scenario& outcome) {
    if (owns_outcomes()) outcome.changes = std::move(*edited++);
    renumber(outcome.changes, row_places, column_places);
  });
  return reduced;
}

}  // namespace twostage::reduction
