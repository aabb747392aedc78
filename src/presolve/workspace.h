// The problem while it is being reduced. Indices stay those of the original.
#pragma once

#include <array>

#include "presolve/presolve.h"

namespace twostage::reduction {

/// Random bounds are held as their hull over the scenarios.
struct Variable : Column {
  double follower_cost = 0;
  bool follower = false;
  bool removed = false;
  bool random_bounds = false;
  bool random_costs = false;
  bool random_entries = false;
  std::vector<int> rows;  ///< May include removed ones, until Workspace::rows_of() is called.

  bool zero_one() const { return integer && lower == 0 && upper == 1; }
  bool costless() const { return cost == 0 && follower_cost == 0 && !random_costs; }
};

/// An outcome's value for one number of a row.
struct Version {
  int outcome = 0;
  Change* change = nullptr;
};

/// An entry is 0 only where it may be random.
struct Constraint : Row {
  bool follower = false;
  bool removed = false;
  bool random_lower = false;
  bool random_upper = false;
  bool random_entries = false;
  std::vector<Version> versions;  ///< By rising outcome. Empty where the outcomes are too many to copy.

  bool random_sides() const { return random_lower || random_upper; }
  bool random() const { return random_sides() || random_entries; }
  bool frozen() const { return random() && versions.empty(); }
  bool has_lower() const { return random_lower || lower > -kInfinity; }
  bool has_upper() const { return random_upper || upper < kInfinity; }
  bool equation() const { return !random_sides() && lower == upper; }
  /// For a row with one side: the factor that makes it an upper one. Otherwise 0.
  double direction() const { return static_cast<double>(has_upper()) - static_cast<double>(has_lower()); }
  /// The side that is an upper one once the row is multiplied by `sign`, multiplied likewise.
  double limit(double sign) const { return sign > 0 ? upper : -lower; }
  double coefficient(int column) const;
  /// Their changes get the value NaN, which keeps them out of the reduced problem.
  void drop_versions(auto condition) {
    std::erase_if(versions, [&](const Version& version) {
      if (!condition(version)) return false;
      version.change->value = std::nan("");
      return true;
    });
  }
};

/// New values that take effect together, or not at all if one of them is NaN.
class Edit {
 public:
  void set(double& target, double value) {
    exact_ = exact_ && !std::isnan(value);
    values_.emplace_back(&target, value);
  }
  void require(bool condition) { exact_ = exact_ && condition; }
  /// Sets each side of `row`, in the core and in all scenarios, to map(side, whether it is an upper one).
  template <typename Map>
  void map_sides(Constraint& row, Map map) {
    require(!row.frozen());
    set(row.lower, map(row.lower, false));
    set(row.upper, map(row.upper, true));
    for (const auto& [outcome, change] : row.versions) {
      if (change->kind != Change::Kind::Coefficient)
        set(change->value, map(change->value, change->kind == Change::Kind::RowUpper));
    }
  }
  bool commit() const;

 private:
  std::vector<std::pair<double*, double>> values_;
  bool exact_ = true;
};

/// terms·v + constant.
struct Expression {
  SparseVector terms;
  double constant = 0;
};

/// The greatest value of a linear form over the bounds, in floating point.
struct Reach {
  double finite = 0;  ///< The sum of the finite terms.
  int infinite = 0;   ///< The number of the others.
  double error = 0;   ///< Bounds the round-off in `finite`.

  double value() const { return infinite > 0 ? kInfinity : finite; }
  double without(double term) const {
    return std::isinf(term) ? (infinite > 1 ? kInfinity : finite) : value() - term;
  }
};

/// The greatest value of coefficient·column.
inline double greatest_term(double coefficient, const Column& column) {
  return coefficient == 0 ? 0 : coefficient * (coefficient > 0 ? column.upper : column.lower);
}

class Workspace {
 public:
  Workspace(const Problem& problem, bool is_pessimistic);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  std::vector<Variable> columns;
  std::vector<Constraint> rows;
  std::vector<Definition> definitions;
  std::vector<OutcomeChange> added_changes;
  bool pessimistic;
  bool contradictory = false;

  bool one_scenario() const { return original_.scenario_count() == 1; }
  bool owns_outcomes() const { return !outcomes_.empty(); }
  const std::vector<int>& rows_of(int column);
  bool holds_follower_column(const Row& row) const;
  /// Whether `row` is the leader's, and depends on the reply or on the scenario.
  bool coupling(const Constraint& row) const {
    return !row.follower && (row.random() || holds_follower_column(row));
  }
  /// Whether the column is the last of its level, which has to keep one.
  bool last_of_level(int column) const { return columns_left_[columns[column].follower ? 1 : 0] == 1; }

  /// Of sign·entries.
  Reach reach(const SparseVector& entries, double sign) const;
  /// The same without round-off, or NaN.
  double exact_reach(const SparseVector& entries, double sign) const;
  /// Whether the bounds prove sign·entries ≤ limit.
  bool within(const SparseVector& entries, double sign, double limit) const;

  /// Puts `value` in the column's place in the objectives and in all rows but `spared_row`, and commits
  /// `edit` with it. Does nothing and returns false where that cannot be done exactly.
  bool substitute(int column, const Expression& value, Edit edit = {}, int spared_row = -1);
  /// Writes the column as factor·(a new column in its place) + shift, with a factor of 1 or −1.
  bool transform(int column, double factor, double shift);
  void remove_column(int column);

  void count(std::string_view reduction) {
    ++tally_[reduction];
    ++reductions_;
  }
  long reductions() const { return reductions_; }
  /// Whether the substitutions have used up their work, which is in proportion to the problem's size.
  bool exhausted() const { return work_left_ < 0; }

  Reduced finish() &&;

 private:
  void note(int outcome, const Change& change, Change* own);
  double& entry_at(int row, int column);
  void drop_if_zero(int row, int column);
  void substitute_in_costs(int column, const Expression& value, Edit& edit);
  void substitute_in_row(int row, int column, const Expression& value, Edit& edit);
  void move_random_entries(int row, int from, int to);
  std::vector<int> write_columns(Reduced& reduced) const;
  std::vector<int> write_rows(Problem& problem, std::span<const int> column_places) const;

  const Problem& original_;
  std::vector<std::vector<Change>> outcomes_;  ///< A copy of their changes, unless they are too many.
  std::array<int, 2> columns_left_;
  double offset_ = 0;
  long work_left_ = 0;
  long reductions_ = 0;
  Tally tally_;
};

}  // namespace twostage::reduction
