#include "presolve/workspace.h"

#include "presolve/decimal.h"

namespace twostage::reduction {
namespace {

template <typename Entries>
auto place_of(Entries& entries, int column) {
  return std::ranges::lower_bound(entries, column, {}, &Entry::index);
}

bool few_enough_to_copy(const ScenarioSet& scenarios) {
  constexpr std::size_t kMostCopiedChanges = 500'000;
  constexpr std::size_t kChangesPerOutcome = 5;  // what an outcome itself costs to copy
  std::size_t size = 0;
  for (const RandomBlock& block : scenarios.blocks()) {
    for (const Scenario& outcome : block.outcomes) size += kChangesPerOutcome + outcome.changes.size();
  }
  return size <= kMostCopiedChanges;
}

}  // namespace

double Constraint::coefficient(int column) const {
  const auto place = place_of(entries, column);
  return place != entries.end() && place->index == column ? place->value : 0;
}

bool Edit::commit() const {
  if (!exact_) return false;
  for (const auto& [target, value] : values_) *target = value;
  return true;
}

Workspace::Workspace(const Problem& problem, bool is_pessimistic)
    : pessimistic(is_pessimistic),
      original_(problem),
      columns_left_{problem.leader_columns, problem.follower_columns()} {
  constexpr long kLeastWork = 50'000'000;
  constexpr long kWorkPerEntry = 100;
  work_left_ = kLeastWork;
  columns.reserve(problem.core.columns.size());
  for (int j = 0; j < problem.core.column_count(); ++j) {
    const int own = j - problem.leader_columns;
    columns.push_back({problem.core.columns[j], own < 0 ? 0 : problem.follower_cost[own], own >= 0});
  }
  rows.reserve(problem.core.rows.size());
  for (int i = 0; i < problem.core.row_count(); ++i) {
    rows.push_back({problem.core.rows[i], i >= problem.first_follower_row()});
    std::erase_if(rows[i].entries, [](const Entry& entry) { return entry.value == 0; });
    for (const Entry& entry : rows[i].entries) columns[entry.index].rows.push_back(i);
    work_left_ += kWorkPerEntry * std::ssize(rows[i].entries);
  }
  if (!few_enough_to_copy(problem.scenarios)) {
    problem.scenarios.for_each_change([&](const Change& change) { note(0, change, nullptr); });
    return;
  }
  for (const RandomBlock& block : problem.scenarios.blocks()) {
    for (const Scenario& outcome : block.outcomes) outcomes_.push_back(outcome.changes);
  }
  for (int k = 0; k < std::ssize(outcomes_); ++k) {
    for (Change& change : outcomes_[k]) note(k, change, &change);
  }
}

void Workspace::note(int outcome, const Change& change, Change* own) {
  switch (change.kind) {
    case Change::Kind::RowLower:
      rows[change.row].random_lower = true;
      break;
    case Change::Kind::RowUpper:
      rows[change.row].random_upper = true;
      break;
    case Change::Kind::Coefficient:
      rows[change.row].random_entries = columns[change.column].random_entries = true;
      entry_at(change.row, change.column);
      break;
    case Change::Kind::Cost:
    case Change::Kind::FollowerCost:
      columns[change.column].random_costs = true;
      return;
    case Change::Kind::ColumnLower:
    case Change::Kind::ColumnUpper:
      Variable& column = columns[change.column];
      column.random_bounds = true;
      column.lower = std::min(column.lower, change.value);
      column.upper = std::max(column.upper, change.value);
      return;
  }
  if (own != nullptr) rows[change.row].versions.push_back({outcome, own});
}

const std::vector<int>& Workspace::rows_of(int column) {
  std::erase_if(columns[column].rows, [&](int i) { return rows[i].removed; });
  return columns[column].rows;
}

bool Workspace::holds_follower_column(const Row& row) const {
  return !row.entries.empty() && columns[row.entries.back().index].follower;
}

Reach Workspace::reach(const SparseVector& entries, double sign) const {
  Reach reach;
  for (const auto& [j, value] : entries) {
    const double term = greatest_term(sign * value, columns[j]);
    if (std::isinf(term)) {
      ++reach.infinite;
    } else {
      reach.finite += term;
      reach.error += tolerance::kRoundoff * std::abs(term);
    }
  }
  return reach;
}

double Workspace::exact_reach(const SparseVector& entries, double sign) const {
  double sum = 0;
  for (const auto& [j, value] : entries)
    sum = exact_sum(sum, exact_product(sign * value, sign * value > 0 ? columns[j].upper : columns[j].lower));
  return sum;
}

bool Workspace::within(const SparseVector& entries, double sign, double limit) const {
  if (limit == kInfinity) return true;
  const Reach most = reach(entries, sign);
  return std::abs(most.value() - limit) > most.error ? most.value() < limit
                                                     : exact_reach(entries, sign) <= limit;
}

/// Enters a 0 where the entry is missing.
double& Workspace::entry_at(int row, int column) {
  SparseVector& entries = rows[row].entries;
  const auto place = place_of(entries, column);
  if (place != entries.end() && place->index == column) return place->value;
  columns[column].rows.push_back(row);
  return entries.insert(place, {column, 0})->value;
}

void Workspace::drop_if_zero(int row, int column) {
  const bool random = rows[row].random_entries && columns[column].random_entries;
  if (random || entry_at(row, column) != 0) return;
  rows[row].entries.erase(place_of(rows[row].entries, column));
  std::erase(columns[column].rows, row);
}

void Workspace::substitute_in_costs(int column, const Expression& value, Edit& edit) {
  Variable& old = columns[column];
  edit.require(!old.random_bounds && (!old.random_costs || (value.terms.empty() && value.constant == 0)));
  if (old.cost == 0 && old.follower_cost == 0) return;
  edit.set(offset_, offset_ + old.cost * value.constant);
  for (const auto& [k, factor] : value.terms) {
    Variable& other = columns[k];
    const double kept = k == column ? 0 : 1;
    edit.require(!other.random_costs);
    edit.set(other.cost, exact_sum(kept * other.cost, exact_product(old.cost, factor)));
    // What the follower pays for the leader's columns is a constant to it.
    if (other.follower)
      edit.set(other.follower_cost,
               exact_sum(kept * other.follower_cost, exact_product(old.follower_cost, factor)));
  }
}

void Workspace::substitute_in_row(int row, int column, const Expression& value, Edit& edit) {
  constexpr int kEntriesMovedPerWork = 16;
  Constraint& target = rows[row];
  const double coefficient = target.coefficient(column);
  const bool random = target.random_entries && columns[column].random_entries;
  work_left_ -= std::ssize(target.versions) +
                (1 + std::ssize(value.terms)) * (1 + std::ssize(target.entries) / kEntriesMovedPerWork);
  for (const auto& [k, factor] : value.terms) {
    const bool other_random = target.random_entries && columns[k].random_entries;
    edit.require(k == column || !(other_random || (random && target.coefficient(k) != 0)));
    entry_at(row, k);  // before any address in the row is taken
  }
  for (const auto& [k, factor] : value.terms) {
    double& entry = entry_at(row, k);
    edit.set(entry, exact_sum(k == column ? 0 : entry, exact_product(coefficient, factor)));
  }
  if (value.constant != 0) {
    const double shift = exact_product(-coefficient, value.constant);
    edit.map_sides(target, [&](double side, bool /*upper*/) { return exact_sum(side, shift); });
  }
  if (!random) return;
  edit.require(value.constant == 0 && (value.terms.empty() || (value.terms.size() == 1 && !target.frozen())));
  for (const auto& [outcome, change] : target.versions) {
    if (change->kind == Change::Kind::Coefficient && change->column == column && !value.terms.empty())
      edit.set(change->value, exact_product(change->value, value.terms[0].value));
  }
}

void Workspace::move_random_entries(int row, int from, int to) {
  for (const auto& [outcome, change] : rows[row].versions) {
    if (change->kind != Change::Kind::Coefficient || change->column != from) continue;
    change->column = to;
    columns[to].random_entries = true;
  }
}

bool Workspace::substitute(int column, const Expression& value, Edit edit, int spared_row) {
  if (exhausted()) return false;
  std::vector<int> targets = rows_of(column);
  std::erase(targets, spared_row);
  substitute_in_costs(column, value, edit);
  for (const int i : targets) substitute_in_row(i, column, value, edit);
  const bool done = edit.commit();
  for (const int i : targets) {
    if (done && columns[column].random_entries && value.terms.size() == 1)
      move_random_entries(i, column, value.terms[0].index);
    for (const Entry& term : value.terms) drop_if_zero(i, term.index);
  }
  return done;
}

bool Workspace::transform(int column, double factor, double shift) {
  Variable& variable = columns[column];
  const double from = factor * exact_sum(variable.lower, -shift) + 0.0;
  const double to = factor * exact_sum(variable.upper, -shift) + 0.0;
  const Interval bounds{variable.lower, variable.upper};
  Edit edit;
  edit.set(variable.lower, factor > 0 ? from : to);
  edit.set(variable.upper, factor > 0 ? to : from);
  const bool done = substitute(column, {{{column, factor}}, shift}, std::move(edit));
  if (!done) return false;
  definitions.push_back({column, 1, {{{column, -factor}}, shift, shift}, bounds});
  return true;
}

void Workspace::remove_column(int column) {
  for (const int i : rows_of(column)) {
    rows[i].entries.erase(place_of(rows[i].entries, column));
    if (!columns[column].random_entries || !rows[i].random_entries || rows[i].frozen()) continue;
    const auto is_entry = [](const Version& version) {
      return version.change->kind == Change::Kind::Coefficient;
    };
    rows[i].drop_versions([&](const Version& version) { return version.change->column == column; });
    rows[i].random_entries = std::any_of(rows[i].versions.begin(), rows[i].versions.end(), is_entry);
    for (const Entry& entry : SparseVector(rows[i].entries)) drop_if_zero(i, entry.index);
  }
  columns[column].rows.clear();
  columns[column].removed = true;
  --columns_left_[columns[column].follower ? 1 : 0];
}

}  // namespace twostage::reduction
