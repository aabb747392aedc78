#include "respelling.h"

#include <array>
#include <utility>

#include "model/structure.h"

namespace twostage::testing {
namespace {

using enum Change::Kind;

void edit_changes(Problem& problem, auto edit) {
  problem.scenarios.edit_outcomes(
      [&](Scenario& outcome) { std::for_each(outcome.changes.begin(), outcome.changes.end(), edit); });
}

int add_follower_column(Problem& problem, const Column& column, double follower_cost = 0) {
  problem.follower_cost.push_back(follower_cost);
  return problem.core.add_column(column);
}

/// The new column is the first.
void add_leader_column(Problem& problem, const Column& column) {
  problem.core.columns.insert(problem.core.columns.begin(), column);
  ++problem.leader_columns;
  for (Row& row : problem.core.rows) {
    for (Entry& entry : row.entries) ++entry.index;
  }
  edit_changes(problem, [](Change& change) { change.column += change.column >= 0 ? 1 : 0; });
}

void add_coupling_row(Problem& problem, Row row) {
  const int place = problem.leader_rows;
  problem.core.rows.insert(problem.core.rows.begin() + place, std::move(row));
  ++problem.coupling_rows;
  edit_changes(problem, [&](Change& change) { change.row += change.row >= place ? 1 : 0; });
}

bool changes(const Problem& problem, auto condition) {
  bool found = false;
  problem.scenarios.for_each_change([&](const Change& change) { found = found || condition(change); });
  return found;
}

/// Adds a copy of a follower's row, with its changes.
int copy_row(Problem& problem, int i) {
  const int copy = problem.core.add_row(problem.core.rows[i]);
  problem.scenarios.edit_outcomes([&](Scenario& outcome) {
    for (Change change : std::vector(outcome.changes)) {
      if (std::exchange(change.row, copy) == i) outcome.changes.push_back(change);
    }
  });
  return copy;
}

void multiply_row(Problem& problem, int i, double factor) {
  Row& row = problem.core.rows[i];
  for (Entry& entry : row.entries) entry.value *= factor;
  row = {row.entries, factor * (factor > 0 ? row.lower : row.upper),
         factor * (factor > 0 ? row.upper : row.lower)};
  edit_changes(problem, [&](Change& change) {
    if (change.row != i) return;
    change.value *= factor;
    if (factor < 0 && change.kind != Coefficient) change.kind = change.kind == RowLower ? RowUpper : RowLower;
  });
}

/// An epigraph, which unlike an equation means the same under pessimism.
void objective_column(Problem& problem, Dice& /*dice*/) {
  if (problem.scenario_count() > 1) return;
  add_leader_column(problem, {-kInfinity, kInfinity, 1});
  Row definition{{{0, -1}}, -kInfinity, 0};
  for (int j = 1; j < problem.core.column_count(); ++j) {
    if (const double cost = std::exchange(problem.core.columns[j].cost, 0))
      definition.entries.push_back({j, cost});
  }
  add_coupling_row(problem, std::move(definition));
}

/// Random costs become random coefficients where both levels share them.
void follower_objective_column(Problem& problem, Dice& /*dice*/) {
  bool shared = analyse(problem).alignment == Alignment::Agreed;
  Row definition{sparse(problem.follower_cost, problem.leader_columns), 0, 0};
  for (int j = 0; j < problem.follower_columns(); ++j)
    shared = shared && problem.follower_cost[j] == problem.core.columns[problem.leader_columns + j].cost;
  const auto random_cost = [](const Change& change) { return change.kind == FollowerCost; };
  if (!shared && changes(problem, random_cost)) return;
  std::fill(problem.follower_cost.begin(), problem.follower_cost.end(), 0);
  for (int j = problem.leader_columns; shared && j < problem.core.column_count(); ++j)
    problem.core.columns[j].cost = 0;
  definition.entries.push_back(
      {add_follower_column(problem, {-kInfinity, kInfinity, shared ? 1.0 : 0.0}, 1), -1});
  const int row = problem.core.add_row(std::move(definition));
  problem.scenarios.edit_outcomes([&](Scenario& outcome) {
    std::erase_if(outcome.changes, [&](const Change& change) { return shared && change.kind == Cost; });
    for (Change& change : outcome.changes)
      change = random_cost(change) ? Change{Coefficient, row, change.column, change.value} : change;
  });
}

void slack_columns(Problem& problem, Dice& /*dice*/) {
  for (int i = problem.first_follower_row(); i < problem.core.row_count(); ++i) {
    Row& row = problem.core.rows[i];
    const bool upper = row.lower == -kInfinity;
    if (!upper && row.upper < kInfinity) continue;
    row.entries.push_back({add_follower_column(problem, {}), upper ? 1.0 : -1.0});
    row.lower = row.upper = upper ? row.upper : row.lower;
    problem.scenarios.edit_outcomes([&](Scenario& outcome) {
      for (const Change& change : std::vector(outcome.changes)) {
        if (change.row == i && change.kind != Coefficient)
          outcome.changes.push_back({upper ? RowLower : RowUpper, i, -1, change.value});
      }
    });
  }
}

void fixed_column(Problem& problem, Dice& /*dice*/) {
  add_leader_column(problem, {2, 2, 0, true});
  for (int i = problem.first_follower_row(); i < problem.core.row_count(); ++i) {
    Row& row = problem.core.rows[i];
    row.entries.insert(row.entries.begin(), {0, 1});
    row = {row.entries, row.lower + 2, row.upper + 2};
  }
  edit_changes(problem, [&](Change& change) {
    if (change.row >= problem.first_follower_row() && change.kind != Coefficient) change.value += 2;
  });
}

void repeated_row(Problem& problem, Dice& dice) {
  multiply_row(problem, copy_row(problem, problem.first_follower_row()), dice.chance(50) ? 2 : -0.5);
  const int last = problem.core.row_count() - 1;
  if (!changes(problem, [&](const Change& change) { return change.row == last; }))
    add_coupling_row(problem, problem.core.rows[last]);
}

void split_equations(Problem& problem, Dice& /*dice*/) {
  for (int i = problem.core.row_count() - 1; i >= problem.first_follower_row(); --i) {
    if (problem.core.rows[i].lower != problem.core.rows[i].upper) continue;
    const int copy = copy_row(problem, i);
    problem.core.rows[i].lower = -kInfinity;
    problem.core.rows[copy].upper = kInfinity;
    problem.scenarios.edit_outcomes([&](Scenario& outcome) {
      std::erase_if(outcome.changes, [&](const Change& change) {
        return change.kind != Coefficient && change.row == (change.kind == RowLower ? i : copy);
      });
    });
  }
}

void copied_decision(Problem& problem, Dice& /*dice*/) {
  const int rows = problem.core.row_count();
  for (int j = 0; j < problem.leader_columns; ++j) {
    const int copy = add_follower_column(problem, {-kInfinity, kInfinity});
    for (int i = problem.first_follower_row(); i < rows; ++i) {
      SparseVector& entries = problem.core.rows[i].entries;
      for (Entry& entry : entries) entry.index = entry.index == j ? copy : entry.index;
      std::sort(entries.begin(), entries.end(),
                [](const Entry& a, const Entry& b) { return a.index < b.index; });
    }
    edit_changes(problem, [&](Change& change) {
      change.column = change.column == j && change.row >= problem.first_follower_row() ? copy : change.column;
    });
    problem.core.add_row({{{j, 1}, {copy, -1}}, 0, 0});
  }
}

/// v becomes 1 − v.
void complemented_columns(Problem& problem, Dice& dice) {
  for (int j = 0; j < problem.core.column_count(); ++j) {
    if (dice.chance(50) || changes(problem, [&](const Change& change) { return change.column == j; }))
      continue;
    Column& column = problem.core.columns[j];
    problem.objective_constant += column.cost;
    column = {1 - column.upper, 1 - column.lower, -column.cost, column.integer};
    if (j >= problem.leader_columns) problem.follower_cost[j - problem.leader_columns] *= -1;
    std::vector<double> shifts(problem.core.rows.size());
    for (int i = 0; i < problem.core.row_count(); ++i) {
      Row& row = problem.core.rows[i];
      for (Entry& entry : row.entries) shifts[i] += entry.index == j ? (entry.value = -entry.value) : 0;
      row = {row.entries, row.lower + shifts[i], row.upper + shifts[i]};
    }
    edit_changes(problem, [&](Change& change) {
      change.value += change.kind == RowLower || change.kind == RowUpper ? shifts[change.row] : 0;
    });
  }
}

void scaled_rows(Problem& problem, Dice& dice) {
  constexpr std::array kFactors{-1.0, 3.0, -0.25, 1000.0};
  for (int i = 0; i < problem.core.row_count(); ++i) multiply_row(problem, i, kFactors[dice.between(0, 3)]);
}

void bounds_as_rows(Problem& problem, Dice& /*dice*/) {
  for (int j = 0; j < problem.core.column_count(); ++j) {
    if (changes(problem,
                [&](const Change& change) { return change.column == j && change.kind == ColumnUpper; }))
      continue;
    const double upper = std::exchange(problem.core.columns[j].upper, kInfinity);
    if (upper < kInfinity) problem.core.add_row({{{j, 2}}, -kInfinity, 2 * upper});
  }
}

}  // namespace

std::span<const Respelling> respellings() {
  static constexpr Respelling kAll[] = {
      {"objective column", objective_column}, {"follower's objective column", follower_objective_column},
      {"slack columns", slack_columns},       {"fixed column", fixed_column},
      {"repeated row", repeated_row},         {"split equations", split_equations},
      {"copied decision", copied_decision},   {"complemented columns", complemented_columns},
      {"scaled rows", scaled_rows},           {"bounds as rows", bounds_as_rows}};
  return kAll;
}

}  // namespace twostage::testing
