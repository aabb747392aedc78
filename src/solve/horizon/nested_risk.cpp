#include "solve/horizon/nested_risk.h"

#include <fmt/core.h>

#include <map>
#include <optional>
#include <unordered_set>

#include "model/risk/program.h"
#include "model/scenario_tree.h"
#include "model/stage.h"
#include "util/error.h"

namespace twostage {
namespace horizon {
namespace {

/// The numbers of some nodes of one period of a tree, for a risk measure that reads them.
class Siblings {
 public:
  Siblings(const Problem& tree, int period) : tree_(tree), period_(tree.scenario_tree->periods[period]) {
    listed_.core.columns.resize(period_.columns.size());
    listed_.core.rows.resize(period_.rows.size());
    listed_.scenarios.clear();
  }

  /// `stage` stands at the node's scenario, and `probability` is the node's, given that scenario.
  void add(const Stage& stage, int node, double probability) {
    using enum Change::Kind;
    std::vector<Change>& changes = listed_.scenarios.emplace_back().changes;
    for (int j = 0; j < std::ssize(period_.columns); ++j) {
      const Column& column = stage.columns()[period_.columns[j] + node - tree_.leader_columns];
      changes.push_back({Cost, -1, j, column.cost / probability});
      changes.push_back({ColumnLower, -1, j, column.lower});
      changes.push_back({ColumnUpper, -1, j, column.upper});
    }
    for (int i = 0; i < std::ssize(period_.rows); ++i) {
      const StageRow& own = stage.all_rows()[period_.rows[i] + node - tree_.leader_rows];
      const Row row = own.joined(tree_.leader_columns);
      changes.push_back({RowLower, i, -1, row.lower});
      changes.push_back({RowUpper, i, -1, row.upper});
      for (const auto& [j, value] : row.entries) changes.push_back({Coefficient, i, first_copy(j), value});
    }
  }

  /// A problem with a scenario for each node, which states all numbers of the node's own columns and rows.
  const Problem& as_scenarios() const { return listed_; }

 private:
  /// Of the node 0 that stands for the node to which `column` belongs.
  int first_copy(int column) const {
    for (const ScenarioTree::Period& period : tree_.scenario_tree->periods) {
      const auto after = std::ranges::upper_bound(period.columns, column);
      if (after != period.columns.begin() && column < after[-1] + period.nodes) return after[-1];
    }
    return column;
  }

  const Problem& tree_;
  const ScenarioTree::Period& period_;
  Problem listed_;
};

/// The columns and rows that nest the measure, with the core's indices. The row of a later node says that its
/// own cost, plus the measure of its children, is at most its value.
class Nesting {
 public:
  Nesting(const Problem& problem, const Risk& risk, int scenario)
      : cost_rows(problem.core.column_count(), -1),
        node_probabilities(problem.core.column_count(), 1),
        problem_(problem),
        periods_(problem.scenario_tree->periods),
        risk_(risk),
        probabilities_(problem.scenario_tree->node_probabilities(scenario)) {
    if (risk.definition().fit != nullptr) stage_.emplace(problem, scenario);
    for (const auto& [j, value] : measure_of_children(1, 0))
      added.columns[j - problem.core.column_count()].cost = value;
  }

  /// By column of the core: the row that takes its cost, if any, and the probability by which that is
  /// weighted.
  std::vector<int> cost_rows;
  std::vector<double> node_probabilities;
  Milp added;
  std::vector<std::string> column_names;
  std::vector<std::string> row_names;

 private:
  int add_column(std::string name, const Column& column) {
    column_names.push_back(std::move(name));
    return problem_.core.column_count() + added.add_column(column);
  }

  int add_row(std::string name, SparseVector entries) {
    std::ranges::sort(entries, {}, &Entry::index);
    row_names.push_back(std::move(name));
    return problem_.core.row_count() + added.add_row({std::move(entries), -kInfinity, 0});
  }

  int value_of(int period, int node) {
    const std::string name = fmt::format("risk_value_{}.{}", period + 1, node + 1);
    SparseVector entries = measure_of_children(period, node);
    const int value = add_column(name, {-kInfinity, kInfinity});
    entries.push_back({value, -1});
    const double probability = probabilities_[period][node];
    for (const int first : periods_[period].columns) {
      const double cost = problem_.core.columns[first + node].cost;
      if (cost != 0) entries.push_back({first + node, cost / probability});
    }
    const int row = add_row(name, std::move(entries));
    for (const int first : periods_[period].columns) {
      cost_rows[first + node] = row;
      node_probabilities[first + node] = probability;
    }
    return value;
  }

  /// As a sum of the new columns.
  SparseVector measure_of_children(int period, int node) {
    if (period + 1 == std::ssize(periods_)) return {};
    const int count = periods_[period + 1].nodes / periods_[period].nodes;
    std::vector<Scenario> children;
    std::vector<int> values;
    for (int k = 0; k < count; ++k) {
      children.push_back({"", probabilities_[period + 1][node * count + k] / probabilities_[period][node]});
      values.push_back(value_of(period + 1, node * count + k));
    }
    if (stage_) {
      Siblings siblings(problem_, period + 1);
      for (int k = node * count; k < (node + 1) * count; ++k)
        siblings.add(*stage_, k, probabilities_[period + 1][k]);
      risk_.fit(siblings.as_scenarios());
    }
    const RiskProgram program = risk_.program(children);
    SparseVector sum;
    for (int k = 0; k < count && program.mean_share > 0; ++k)
      sum.push_back({values[k], program.mean_share * children[k].probability});
    const std::string suffix = fmt::format("_{}.{}", period + 1, node + 1);
    const int first = problem_.core.column_count() + added.column_count();
    for (int j = 0; j < program.milp.column_count(); ++j) {
      const Column& column = program.milp.columns[j];
      sum.push_back(
          {add_column(program.column_names[j] + suffix, {column.lower, column.upper}), column.cost});
    }
    for (int i = 0; i < program.milp.row_count(); ++i) {
      SparseVector entries;
      if (program.cost_in_row[i] != RiskProgram::kNoCost)
        entries.push_back({values[program.cost_in_row[i]], 1});
      for (const auto& [j, value] : program.milp.rows[i].entries) entries.push_back({first + j, value});
      add_row(program.row_names[i] + suffix, std::move(entries));
    }
    return sum;
  }

  const Problem& problem_;
  const std::vector<ScenarioTree::Period>& periods_;
  Risk risk_;
  std::vector<std::vector<double>> probabilities_;
  std::optional<Stage> stage_;  ///< Where the measure reads the numbers of the nodes.
};

/// A later node's random cost becomes a coefficient of its row.
void move_costs(Scenario& outcome, const Nesting& nesting) {
  using enum Change::Kind;
  std::erase_if(outcome.changes, [&](const Change& change) {
    return change.kind == FollowerCost && nesting.cost_rows[change.column] >= 0;
  });
  for (Change& change : outcome.changes) {
    if (change.kind != Cost || nesting.cost_rows[change.column] < 0) continue;
    change = {Coefficient, nesting.cost_rows[change.column], change.column,
              change.value / nesting.node_probabilities[change.column]};
  }
}

/// Where a listed scenario has probabilities or distances of its own, they change the new columns' costs and
/// coefficients.
void add_differences(Scenario& outcome, const Nesting& own, const Nesting& core, const Problem& problem) {
  using enum Change::Kind;
  if (own.added.row_count() != core.added.row_count())
    throw InputError(
        "the risk measure needs a random bound or side to be finite in all nodes of a period, or in none");
  for (int k = 0; k < own.added.column_count(); ++k) {
    const double cost = own.added.columns[k].cost;
    if (cost == core.added.columns[k].cost) continue;
    for (const Change::Kind kind : {Cost, FollowerCost})
      outcome.changes.push_back({kind, -1, problem.core.column_count() + k, cost});
  }
  for (int i = 0; i < own.added.row_count(); ++i) {
    std::map<int, std::pair<double, double>> coefficients;  // the core's, and the scenario's
    for (const auto& [j, value] : core.added.rows[i].entries) coefficients[j].first = value;
    for (const auto& [j, value] : own.added.rows[i].entries) coefficients[j].second = value;
    for (const auto& [j, values] : coefficients) {
      if (j >= problem.core.column_count() && values.first != values.second)
        outcome.changes.push_back({Coefficient, problem.core.row_count() + i, j, values.second});
    }
  }
}

/// The scenarios are the children of the first stage.
void fit_to_second_period(Risk& risk, const Problem& problem) {
  if (risk.definition().fit == nullptr) return;
  Siblings siblings(problem, 1);
  Stage stage(problem);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    siblings.add(stage, 0, 1);
  }
  risk.fit(siblings.as_scenarios());
}

void append_names(std::vector<std::string>& names, const std::vector<std::string>& added) {
  std::unordered_set<std::string> taken(names.begin(), names.end());
  for (std::string name : added) {
    while (taken.contains(name)) name += '_';
    taken.insert(name);
    names.push_back(std::move(name));
  }
}

}  // namespace
}  // namespace horizon

Problem with_nested_risk(Problem problem, Risk& risk) {
  if (!problem.scenario_tree || risk.is_expectation()) {
    risk.fit(problem);
    return problem;
  }
  const ScenarioTree& tree = *problem.scenario_tree;
  // A node's costs come weighted by its probability, and are lost where that is 0.
  const auto is_possible = [](double probability) {
    return probability > std::sqrt(std::numeric_limits<double>::min());
  };
  for (const std::vector<double>& leaves : tree.leaf_probabilities) {
    if (!std::ranges::all_of(leaves, is_possible))
      throw InputError(
          "an outcome of probability 0 after the second period needs --engine sddp; or take it out");
  }
  horizon::fit_to_second_period(risk, problem);
  const horizon::Nesting core(problem, risk, 0);
  ScenarioSet scenarios = problem.scenarios;
  int scenario = 0;
  scenarios.edit_outcomes([&](Scenario& outcome) {
    if (tree.leaf_probabilities.size() == 1) return horizon::move_costs(outcome, core);
    const horizon::Nesting own(problem, risk, scenario++);
    horizon::move_costs(outcome, own);
    horizon::add_differences(outcome, own, core, problem);
  });
  problem.scenarios = std::move(scenarios);
  for (int j = problem.leader_columns; j < problem.core.column_count(); ++j) {
    if (core.cost_rows[j] >= 0)
      problem.core.columns[j].cost = problem.follower_cost[j - problem.leader_columns] = 0;
  }
  for (const Column& column : core.added.columns) {
    problem.core.add_column(column);
    problem.follower_cost.push_back(column.cost);
  }
  for (const Row& row : core.added.rows) problem.core.add_row(row);
  horizon::append_names(problem.column_names, core.column_names);
  horizon::append_names(problem.row_names, core.row_names);
  return problem;
}

}  // namespace twostage
