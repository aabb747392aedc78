#include "model/milp.h"

#include <array>
#include <numeric>
#include <utility>

#include "util/hash.h"

namespace twostage {
namespace {

/// The widest ratio between a value and a step that still counts as a lattice.
constexpr double kMostSteps = 1e12;
constexpr long kLargestDenominator = 1'000'000;

/// The least q for which q·value is whole up to round-off, by continued fractions; 0 if q is too large.
long denominator(double value) {
  double rest = value;
  long previous = 0;
  long current = 1;
  while (!is_integral(value * static_cast<double>(current),
                      tolerance::kLastDigits * value * static_cast<double>(current))) {
    rest = 1 / (rest - std::floor(rest));
    if (!(rest <= kLargestDenominator)) return 0;
    previous = std::exchange(current, static_cast<long>(rest) * current + previous);
    if (current > kLargestDenominator) return 0;
  }
  return current;
}

}  // namespace

int Milp::add_column(const Column& column) {
  columns.push_back(column);
  return column_count() - 1;
}

int Milp::add_row(Row row) {
  rows.push_back(std::move(row));
  return row_count() - 1;
}

double Milp::objective(std::span<const double> point) const {
  double sum = 0;
  for (int j = 0; j < column_count(); ++j) sum += columns[j].cost * point[j];
  return sum;
}

bool Milp::admits(std::span<const double> point) const {
  return columns_admit(columns, point) &&
         std::all_of(rows.begin(), rows.end(), [&](const Row& row) { return holds(row, point); });
}

bool columns_admit(std::span<const Column> columns, std::span<const double> point) {
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const Column& column = columns[j];
    const double allowed = tolerance::kFeasibility + slack(point[j], tolerance::kRoundoff);
    if (!(point[j] >= column.lower - allowed && point[j] <= column.upper + allowed)) return false;
    if (column.integer && !is_integral(point[j])) return false;
  }
  return true;
}

void move_within(std::span<const Column> columns, std::span<double> point) {
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const Column& column = columns[j];
    const double inside = std::max(column.lower, std::min(point[j], column.upper));
    point[j] = (column.integer ? std::rint(point[j]) : inside) + 0.0;  // no −0
  }
}

double dot(std::span<const double> left, std::span<const double> right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

SparseVector sparse(std::span<const double> dense, int offset) {
  SparseVector entries;
  for (int j = 0; j < std::ssize(dense); ++j) {
    if (dense[j] != 0) entries.push_back({j + offset, dense[j]});
  }
  return entries;
}

double row_tolerance(const SparseVector& entries) {
  constexpr double kLeastUnit =
      tolerance::kSmallShare;  // of the largest coefficient, so that one stray speck does not rule
  double smallest = 1;
  double largest = 0;
  for (const Entry& entry : entries) {
    if (entry.value != 0) smallest = std::min(smallest, std::abs(entry.value));
    largest = std::max(largest, std::abs(entry.value));
  }
  return tolerance::kFeasibility * std::max(smallest, kLeastUnit * std::min(1.0, largest));
}

bool holds(const Row& row, std::span<const double> point, double tolerances) {
  constexpr double kLargestExactSum = 9e15;
  double activity = 0;
  double size = 0;
  for (const auto& [index, value] : row.entries) {
    activity += value * point[index];
    size += std::abs(value * point[index]);
  }
  const double violation = std::max(row.lower - activity, activity - row.upper);
  if (violation <= 0) return true;
  const auto whole = [&](const Entry& entry) {
    return is_integral(entry.value, 0) && is_integral(point[entry.index], 0);
  };
  const bool exact_sum =
      size < kLargestExactSum && std::all_of(row.entries.begin(), row.entries.end(), whole);
  const double roundoff = tolerance::kRoundoff * size;
  // The side may still carry round-off, but not as much as a step of the sum.
  return violation <=
         tolerances * row_tolerance(row.entries) + (exact_sum ? std::min(roundoff, 0.25) : roundoff);
}

double uncertainty(double value) {
  return value == std::rint(value) ? 0 : tolerance::kFeasibility + slack(value);
}

double uncertainty(const SparseVector& entries, std::span<const double> point) {
  double sum = 0;
  for (const auto& [index, value] : entries) sum += std::abs(value) * uncertainty(point[index]);
  return sum;
}

bool is_benign(const Milp& milp) {
  constexpr double kMostMultiples = 100;
  return std::ranges::all_of(milp.rows, [](const Row& row) {
    const double limit = kMostMultiples * common_step(row.entries);
    return std::ranges::all_of(row.entries,
                               [&](const Entry& entry) { return std::abs(entry.value) <= limit; });
  });
}

double common_step(const SparseVector& values) {
  double smallest = kInfinity;
  double largest = 0;
  bool whole = true;
  for (const Entry& entry : values) {
    if (entry.value != 0) smallest = std::min(smallest, std::abs(entry.value));
    largest = std::max(largest, std::abs(entry.value));
    whole = whole && entry.value == std::rint(entry.value);
  }
  if (largest == 0) return 1;
  if (whole && largest <= kMostSteps) {
    long divisor = 0;
    for (auto entry = values.begin(); entry != values.end() && divisor != 1; ++entry) {
      divisor = std::gcd(divisor, static_cast<long>(entry->value));
    }
    return static_cast<double>(divisor);
  }
  long parts = 1;  // of the smallest value
  for (const Entry& entry : values) {
    const long more = denominator(std::abs(entry.value) / smallest * static_cast<double>(parts));
    parts *= more;
    if (more == 0 || parts > kLargestDenominator) return 0;
  }
  const double step = smallest / static_cast<double>(parts);
  return largest / step <= kMostSteps ? step : 0;
}

bool is_integer_row(const SparseVector& entries, std::span<const Column> columns) {
  const auto whole = [&](const Entry& entry) { return entry.value == 0 || columns[entry.index].integer; };
  return std::all_of(entries.begin(), entries.end(), whole);
}

double activity_step(const SparseVector& entries, std::span<const Column> columns) {
  return is_integer_row(entries, columns) ? common_step(entries) : 0;
}

double objective_step(std::span<const Column> columns) {
  SparseVector costs;
  for (int j = 0; j < std::ssize(columns); ++j) {
    if (columns[j].cost != 0) costs.push_back({j, columns[j].cost});
  }
  return activity_step(costs, columns);
}

std::uint64_t hash_of(const Milp& model) {
  std::uint64_t hash = 0;
  const auto mix = [&](auto... numbers) {
    hash = hash_combine(hash, PointHash()(std::array{1.0 * numbers...}));
  };
  for (const Column& column : model.columns) mix(column.lower, column.upper, column.cost);
  for (const Row& row : model.rows) {
    mix(row.lower, row.upper);
    for (const auto& [j, value] : row.entries) mix(j, value);
  }
  return hash;
}

}  // namespace twostage
