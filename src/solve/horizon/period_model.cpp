#include "solve/horizon/period_model.h"

#include <map>

#include "model/scenario_tree.h"

namespace twostage::horizon {
namespace {

void for_each_random_place(const Distribution& law, auto visit) {
  for (const RandomBlock& block : law.blocks) {
    for (const Scenario& outcome : block.outcomes) std::ranges::for_each(outcome.changes, visit);
  }
  for (const Law& own : law.laws) {
    for (const Law::Target& target : own.targets) visit(target.change);
  }
}

/// `own` has the period's columns and rows, and `states` its incoming and its outgoing state.
PeriodModel model_of(const Milp& core, const ScenarioTree::Period& own,
                     std::span<const std::vector<int>> states, ScenarioSet outcomes) {
  PeriodModel model{.own_columns = own.columns};
  Milp& milp = model.problem.core;
  std::map<int, int> columns;
  std::map<int, int> rows;
  for (const int j : states[0]) columns[j] = milp.add_column({0, 0, 0});
  for (const int j : own.columns) columns[j] = milp.add_column(core.columns[j]);
  for (const int j : states[1]) model.outgoing.push_back(columns.at(j));
  for (const int i : own.rows) {
    Row row = core.rows[i];
    for (Entry& entry : row.entries) entry.index = columns.at(entry.index);
    std::ranges::sort(row.entries, {}, &Entry::index);
    rows[i] = milp.add_row(std::move(row));
  }
  outcomes.edit_outcomes([&](Scenario& outcome) {
    std::erase_if(outcome.changes,
                  [](const Change& change) { return change.kind == Change::Kind::FollowerCost; });
    for (Change& change : outcome.changes) {
      if (change.row >= 0) change.row = rows.at(change.row);
      if (change.column >= 0) change.column = columns.at(change.column);
    }
  });
  model.problem.scenarios = std::move(outcomes);
  return model;
}

}  // namespace

std::vector<std::vector<int>> find_states(const Problem& problem, const Horizon& horizon) {
  std::vector<int> last_uses(problem.core.column_count());
  const auto use = [&](int row, int column) {
    last_uses[column] = std::max(last_uses[column], horizon.row_periods[row]);
  };
  for (int i = 0; i < problem.core.row_count(); ++i) {
    for (const Entry& entry : problem.core.rows[i].entries) use(i, entry.index);
  }
  for (const Distribution& law : horizon.laws) {
    for_each_random_place(law, [&](const Change& change) {
      if (change.kind == Change::Kind::Coefficient) use(change.row, change.column);
    });
  }
  std::vector<std::vector<int>> states(horizon.periods() + 1);
  for (int j = 0; j < problem.core.column_count(); ++j) {
    for (int t = horizon.column_periods[j] + 1; t <= last_uses[j]; ++t) states[t].push_back(j);
  }
  return states;
}

std::vector<PeriodModel> split_periods(const Problem& problem, const Horizon& horizon,
                                       const std::function<ScenarioSet(int)>& outcomes_of) {
  const Milp& core = problem.core;
  std::vector<ScenarioTree::Period> parts(horizon.periods());
  for (int j = 0; j < core.column_count(); ++j) parts[horizon.column_periods[j]].columns.push_back(j);
  for (int i = 0; i < core.row_count(); ++i) parts[horizon.row_periods[i]].rows.push_back(i);
  const std::vector<std::vector<int>> states = find_states(problem, horizon);
  std::vector<Column> ranges;
  for (const Column& column : core.columns) ranges.push_back({column.lower, column.upper});
  for (const Distribution& law : horizon.laws) {
    for_each_random_place(law, [&](const Change& change) {
      if (change.kind == Change::Kind::ColumnLower) ranges[change.column].lower = -kInfinity;
      if (change.kind == Change::Kind::ColumnUpper) ranges[change.column].upper = kInfinity;
    });
  }
  std::vector<PeriodModel> models;
  models.reserve(parts.size());
  for (int t = 0; t < horizon.periods(); ++t) {
    models.push_back(model_of(core, parts[t], std::span(states).subspan(t, 2),
                              t == 0 ? ScenarioSet{Scenario{}} : outcomes_of(t)));
    for (const int j : states[t]) models[t].incoming.push_back(ranges[j]);
  }
  return models;
}

}  // namespace twostage::horizon
