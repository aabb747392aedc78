#include "backend/sparse/program.h"

#include <bit>

namespace twostage::sparse_lu {
namespace {

constexpr int kScalingPasses = 3;

/// The extreme magnitudes among some numbers.
class Spread {
 public:
  void include(double value) {
    if (value == 0) return;
    smallest_ = std::min(smallest_, std::abs(value));
    largest_ = std::max(largest_, std::abs(value));
  }
  /// A power of two near their geometric mean. One stray speck does not move it far.
  double centre() const {
    constexpr double kWidestRange = 1e6;
    constexpr std::uint64_t kExponent = 0x7ff0'0000'0000'0000;
    if (largest_ == 0) return 1;
    const double mean = std::sqrt(2 * std::max(smallest_, largest_ / kWidestRange)) * std::sqrt(largest_);
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(mean) & kExponent);
  }

 private:
  double smallest_ = kInfinity;
  double largest_ = 0;
};

double& entry_at(SparseVector& entries, int index) {
  return std::ranges::lower_bound(entries, index, {}, &Entry::index)->value;
}

}  // namespace

Program::Program(LpData& data) : original(data), columns(data.columns()) {
  rescale();
}

double Program::row_scale(const SparseVector& entries) const {
  Spread spread;
  for (const auto& [column, value] : entries) spread.include(value * scale[column]);
  return spread.centre();
}

void Program::find_column_scales() {
  scale.assign(column_count(), 1);
  std::vector<Spread> spreads;
  for (int pass = 0; pass < kScalingPasses; ++pass) {
    spreads.assign(column_count(), {});
    for (const SparseVector& entries : original.rows) {
      if (entries.size() == 1) continue;  // it fits any scale
      const double factor = 1 / row_scale(entries);
      for (const auto& [column, value] : entries) spreads[column].include(value * factor);
    }
    for (int j = 0; j < column_count(); ++j) scale[j] = 1 / spreads[j].centre();
  }
}

void Program::rescale() {
  find_column_scales();
  for (auto* by_variable : {&lower, &upper, &cost, &forgiven}) by_variable->resize(column_count());
  for (int j = 0; j < column_count(); ++j) {
    columns[j].clear();
    set_bounds(j, original.lower[j], original.upper[j]);
    forgiven[j] = tolerance::kFeasibility / scale[j];
  }
  rows.clear();
  nonzeros = 0;
  for (int i = 0; i < std::ssize(original.rows); ++i) enter_row(i);
  nonzeros_when_scaled_ = nonzeros;
  scale_costs();
}

void Program::enter_row(int row) {
  const double unit = scale.emplace_back(row_scale(original.rows[row]));
  lower.push_back(original.lower[column_count() + row] / unit);
  upper.push_back(original.upper[column_count() + row] / unit);
  cost.push_back(0);
  forgiven.push_back(std::max(row_tolerance(original.rows[row]) / unit, tolerance::kRoundoff));
  for (auto& [column, value] : rows.emplace_back(original.rows[row])) {
    value *= scale[column] / unit;
    columns[column].push_back({row, value});
  }
  nonzeros += std::ssize(rows.back());
}

void Program::scale_costs() {
  constexpr int kMantissaBits = 52;
  constexpr int kExponentOfOne = 1023;
  long exponents = 0;
  long count = 0;
  for (int j = 0; j < column_count(); ++j) {
    if (original.cost[j] == 0) continue;
    const auto bits = std::bit_cast<std::int64_t>(std::abs(original.cost[j] * scale[j]));
    exponents += (bits >> kMantissaBits) - kExponentOfOne;
    ++count;
  }
  cost_scale = std::ldexp(1.0, static_cast<int>(-exponents / std::max(1L, count)));
  for (int j = 0; j < column_count(); ++j) cost[j] = original.cost[j] * scale[j] * cost_scale;
}

void Program::set_coefficient(int row, int column, double value) {
  entry_at(original.rows[row], column) = value;
  entry_at(rows[row], column) = entry_at(columns[column], row) =
      value * scale[column] / scale[column_count() + row];
}

void Program::add_row(const Row& row) {
  const auto is_new = [&](const Entry& entry) { return columns[entry.index].empty(); };
  const bool reshapes = nonzeros > 2 * nonzeros_when_scaled_ || std::ranges::any_of(row.entries, is_new);
  original.add_row(row);
  if (reshapes) {
    rescale();
  } else {
    enter_row(row_count());
  }
}

void Program::remove_rows(std::span<const int> doomed) {
  original.remove_rows(doomed);
  erase_places(rows, doomed);
  for (auto* by_variable : {&scale, &lower, &upper, &cost, &forgiven})
    erase_places(*by_variable, doomed, column_count());
  for (SparseVector& column : columns) {
    while (!column.empty() && column.back().index >= doomed.front()) {
      column.pop_back();
      --nonzeros;
    }
  }
  for (int i = doomed.front(); i < row_count(); ++i) {
    for (const auto& [column, value] : rows[i]) columns[column].push_back({i, value});
    nonzeros += std::ssize(rows[i]);
  }
}

}  // namespace twostage::sparse_lu
