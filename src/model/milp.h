// A mixed integer linear program, the currency between all layers. Always minimised.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "util/tolerances.h"

namespace twostage {

struct Entry {
  int index = 0;
  double value = 0;
  bool operator==(const Entry&) const = default;
};

/// Entries in rising order of index, each index once.
using SparseVector = std::vector<Entry>;

struct Interval {
  double lower = -kInfinity;
  double upper = kInfinity;
  bool operator==(const Interval&) const = default;
};

struct Column {
  double lower = 0;
  double upper = kInfinity;
  double cost = 0;
  bool integer = false;

  bool binary() const { return integer && lower >= 0 && upper <= 1; }
  bool operator==(const Column&) const = default;
};

/// lower ≤ entries·x ≤ upper.
struct Row {
  SparseVector entries;
  double lower = -kInfinity;
  double upper = kInfinity;
  bool operator==(const Row&) const = default;
};

struct Milp {
  std::vector<Column> columns;
  std::vector<Row> rows;

  int column_count() const { return static_cast<int>(columns.size()); }
  int row_count() const { return static_cast<int>(rows.size()); }
  int add_column(const Column& column);
  int add_row(Row row);
  double objective(std::span<const double> point) const;
  /// Whether `point` meets all bounds, rows and integrality, within the tolerances.
  bool admits(std::span<const double> point) const;
};

/// How an attempt to optimise ended.
enum class Outcome {
  Optimal,
  Infeasible,
  Unbounded,
  Cutoff,   ///< Proven: no point lies below the cutoff that was given. There may be none at all.
  Unknown,  ///< Stopped or failed. Nothing is proven beyond the bound that comes with it.
};

struct MilpResult {
  Outcome outcome = Outcome::Unknown;
  double value = kInfinity;   ///< Of `point`; infinite where none was found.
  double bound = -kInfinity;  ///< No point lies below it.
  std::vector<double> point;  ///< Integer columns hold whole numbers.
  long nodes = 0;
};

inline double dot(const SparseVector& entries, std::span<const double> point) {
  double sum = 0;
  for (const auto& [index, value] : entries) sum += value * point[index];
  return sum;
}

double dot(std::span<const double> left, std::span<const double> right);

/// The nonzeros of `dense`, their indices moved up by `offset`.
SparseVector sparse(std::span<const double> dense, int offset = 0);

/// Whether `point` meets the bounds and integrality of `columns`, within the tolerances.
bool columns_admit(std::span<const Column> columns, std::span<const double> point);

/// Rounds the integer columns of a `point` that they admit, and moves the others within their bounds.
void move_within(std::span<const Column> columns, std::span<double> point);

/// The violation that a row is forgiven: kFeasibility times its smallest coefficient, if that is below 1.
/// So scaling a row down does not loosen it, and neither does a big-M in it.
double row_tolerance(const SparseVector& entries);

/// Whether `point` meets `row`, within so many times row_tolerance(), and the round-off of the sum if it has
/// any.
bool holds(const Row& row, std::span<const double> point, double tolerances = 1);

/// Whether every column of `entries` is integer. Such a row is forgiven nothing but round-off.
bool is_integer_row(const SparseVector& entries, std::span<const Column> columns);

/// How far a reported value may lie from the one meant. A whole number is exact, so that no tolerance hides
/// behind a big M or a large cost; any other may have been cut to six decimals.
double uncertainty(double value);
/// The same for entries·point.
double uncertainty(const SparseVector& entries, std::span<const double> point);

/// Whether the coefficients of each row are small multiples of one step. Only then are CBC's proofs trusted.
bool is_benign(const Milp& milp);

/// The greatest g of which all `values` are whole multiples, or 0 where there is none of a sensible size.
double common_step(const SparseVector& values);

/// The spacing of the values that entries·x takes, or 0 where a continuous column enters.
double activity_step(const SparseVector& entries, std::span<const Column> columns);

/// The spacing of the objective's values, or 0.
double objective_step(std::span<const Column> columns);

/// Of its numbers, by which replicas make sure that they work on the same model.
std::uint64_t hash_of(const Milp& model);

}  // namespace twostage
