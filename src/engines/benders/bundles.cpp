#include "engines/benders/bundles.h"

#include <numeric>

#include "oracle/bare_core.h"

namespace twostage::benders {
namespace {

/// Every number that a scenario may change when the recourse is fixed, as a change to its value in the core.
class RandomNumbers {
 public:
  explicit RandomNumbers(const Problem& problem)
      : problem_(problem),
        slots_(2 * (problem.core.rows.size() + problem.core.columns.size()), -1),
        technology_(problem.core.rows.size()) {}

  /// The position in core() of what `change` changes.
  int slot(const Change& change) {
    int& slot = change.kind == Change::Kind::Coefficient ? technology_slot(change) : side_slot(change);
    if (slot < 0) {
      slot = static_cast<int>(core_.size());
      core_.push_back({change.kind, change.row, change.column, core_value(change)});
    }
    return slot;
  }
  const std::vector<Change>& core() const { return core_; }

 private:
  int& technology_slot(const Change& change) {
    technology_[change.row].resize(problem_.leader_columns, -1);
    return technology_[change.row][change.column];
  }

  int& side_slot(const Change& change) {
    using enum Change::Kind;
    const bool of_row = change.kind == RowLower || change.kind == RowUpper;
    const int variable = of_row ? problem_.core.column_count() + change.row : change.column;
    return slots_[2 * variable + (change.kind == RowUpper || change.kind == ColumnUpper ? 1 : 0)];
  }

  double core_value(const Change& change) const {
    using enum Change::Kind;
    if (change.kind == ColumnLower) return problem_.core.columns[change.column].lower;
    if (change.kind == ColumnUpper) return problem_.core.columns[change.column].upper;
    const Row& row = problem_.core.rows[change.row];
    if (change.kind != Coefficient) return change.kind == RowLower ? row.lower : row.upper;
    for (const auto& [column, value] : row.entries) {
      if (column == change.column) return value;
    }
    return 0;
  }

  const Problem& problem_;
  std::vector<int> slots_;
  std::vector<std::vector<int>> technology_;
  std::vector<Change> core_;
};

Scenario mean_scenario(const Problem& problem, std::span<const int> members, RandomNumbers& numbers) {
  Scenario mean{"bundle", 0};
  std::vector<double> shift;  // the weighted sum of the differences from the core
  std::vector<double> own;
  for (const int s : members) {
    const Scenario& scenario = problem.scenarios[s];
    std::fill(own.begin(), own.end(), 0);
    for (const Change& change : scenario.changes) {
      const int slot = numbers.slot(change);
      own.resize(numbers.core().size());
      own[slot] = change.value - numbers.core()[slot].value;
    }
    shift.resize(own.size());
    for (std::size_t k = 0; k < own.size(); ++k) shift[k] += scenario.probability * own[k];
    mean.probability += scenario.probability;
  }
  mean.changes = numbers.core();
  for (std::size_t k = 0; k < shift.size(); ++k) mean.changes[k].value += shift[k] / mean.probability;
  return mean;
}

}  // namespace

bool can_bundle(const Problem& problem, const Structure& structure) {
  if (structure.random_recourse || structure.random_costs) return false;
  RandomNumbers numbers(problem);
  for (const Scenario& scenario : problem.scenarios) {
    for (const Change& change : scenario.changes) {
      const bool bound = change.kind == Change::Kind::ColumnLower || change.kind == Change::Kind::ColumnUpper;
      // The mean bound of an integer column would be rounded.
      if (bound && problem.core.columns[change.column].integer) return false;
      const int slot = numbers.slot(change);
      if (!std::isfinite(change.value - numbers.core()[slot].value)) return false;
    }
  }
  return true;
}

Problem bundled(const Problem& problem, int count, std::span<const double> keys) {
  std::vector<int> order(problem.scenario_count());
  std::iota(order.begin(), order.end(), 0);
  if (!keys.empty())
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return keys[a] < keys[b]; });
  Problem coarse = bare_core(problem);
  RandomNumbers numbers(problem);
  for (std::size_t b = 0; b < count; ++b) {
    const std::size_t first = b * order.size() / count;
    const std::size_t last = (b + 1) * order.size() / count;
    coarse.scenarios.push_back(
        mean_scenario(problem, std::span(order).subspan(first, last - first), numbers));
  }
  return coarse;
}

}  // namespace twostage::benders
