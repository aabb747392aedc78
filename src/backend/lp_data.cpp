#include "backend/lp_data.h"

namespace twostage {
namespace {

/// The share of the terms of a reduced cost that the simplex method may leave over with the wrong sign.
constexpr double kDualNoise = tolerance::kLpError;

double largest_magnitude(const SparseVector& entries) {
  double largest = 0;
  for (const Entry& entry : entries) largest = std::max(largest, std::abs(entry.value));
  return largest;
}

}  // namespace

LpData::LpData(const Milp& milp) {
  for (const Column& column : milp.columns) {
    cost.push_back(column.cost);
    lower.push_back(column.lower);
    upper.push_back(column.upper);
  }
  for (const Row& row : milp.rows) add_row(row);
}

void LpData::add_row(const Row& row) {
  rows.push_back(row.entries);
  lower.push_back(row.lower);
  upper.push_back(row.upper);
}

void LpData::remove_rows(std::span<const int> doomed) {
  erase_places(rows, doomed);
  for (auto* by_variable : {&lower, &upper}) erase_places(*by_variable, doomed, columns());
}

double LpData::complete_point(std::vector<double>& values) const {
  values.resize(variables());
  double worst = 0;
  const auto violation = [&](int v) {
    return std::isfinite(values[v]) ? std::max(lower[v] - values[v], values[v] - upper[v]) : kInfinity;
  };
  for (int j = 0; j < columns(); ++j) {
    worst =
        std::max(worst, violation(j) / (tolerance::kFeasibility + slack(values[j], tolerance::kRoundoff)));
  }
  for (int v = columns(); v < variables(); ++v) {
    const SparseVector& entries = rows[v - columns()];
    double activity = 0;
    double size = 0;
    for (const auto& [column, value] : entries) {
      activity += value * values[column];
      size += std::abs(value * values[column]);
    }
    values[v] = activity;
    if (violation(v) <= 0) continue;
    const double allowed = size > 0 ? row_tolerance(entries) + tolerance::kRoundoff * size
                                    : std::max(row_tolerance(entries), tolerance::kEquality);
    worst = std::max(worst, violation(v) / allowed);
  }
  return worst;
}

std::vector<double> LpData::reduce(std::span<const double> on_columns,
                                   std::span<const double> multipliers) const {
  std::vector<double> form(variables());
  std::vector<double> size(columns());
  for (int j = 0; j < std::ssize(on_columns); ++j) {
    form[j] = on_columns[j];
    size[j] = std::abs(form[j]);
  }
  const auto open = [&](int v, double value) { return std::isinf(value > 0 ? lower[v] : upper[v]); };
  for (int i = 0; i < std::ssize(rows); ++i) {
    if (multipliers[i] == 0 || open(columns() + i, multipliers[i])) continue;
    form[columns() + i] = multipliers[i];
    for (const auto& [column, value] : rows[i]) {
      form[column] -= multipliers[i] * value;
      size[column] += std::abs(multipliers[i] * value);
    }
  }
  const double largest = size.empty() ? 0 : *std::max_element(size.begin(), size.end());
  // A penalty on one column does not make the costs of the others noise.
  const double floor = on_columns.empty() ? 0
                                          : std::min(tolerance::simplex::kDualFloor * largest,
                                                     kDualNoise + tolerance::kLastDigits * largest);
  for (int j = 0; j < columns(); ++j) {
    const double noise = open(j, form[j]) ? kDualNoise * size[j] + floor
                                          : 16 * std::numeric_limits<double>::epsilon() * size[j];
    if (std::abs(form[j]) <= noise) form[j] = 0;
  }
  return form;
}

double LpData::least(std::span<const double> form) const {
  long double sum = 0;
  for (int v = 0; v < variables(); ++v) {
    if (form[v] != 0) sum += static_cast<long double>(form[v]) * (form[v] > 0 ? lower[v] : upper[v]);
  }
  return static_cast<double>(sum);
}

std::vector<double> LpData::farkas_ray(std::span<const double> multipliers) const {
  // Round-off is judged among the rows: beside a big M, a column's small entry may be what undoes the proof.
  std::vector<double> weights(multipliers.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    weights[i] = std::abs(multipliers[i]) * largest_magnitude(rows[i]);
  const double noise =
      weights.empty() ? 0
                      : tolerance::simplex::kDualFloor * *std::max_element(weights.begin(), weights.end());
  for (std::size_t i = 0; i < rows.size(); ++i)
    weights[i] = weights[i] < noise && !rows[i].empty() ? 0 : multipliers[i];
  std::vector<double> ray = reduce({}, weights);
  double size = 0;
  double largest = 0;
  for (int v = 0; v < variables(); ++v) {
    if (ray[v] != 0) size += std::abs(ray[v] * (ray[v] > 0 ? lower[v] : upper[v]));
    largest = std::max(largest, std::abs(ray[v]));
  }
  if (!(least(ray) > tolerance::kRoundoff * size / 100)) return {};
  for (double& value : ray) value /= largest;
  return ray;
}

Milp LpData::phase_one() const {
  Milp milp;
  for (int j = 0; j < columns(); ++j) milp.add_column({lower[j], upper[j]});
  for (int v = columns(); v < variables(); ++v) {
    Row row{rows[v - columns()], lower[v], upper[v]};
    const double largest = largest_magnitude(row.entries);
    const double unit = largest > 0 ? std::min(1.0, largest) : 1;
    if (lower[v] > -kInfinity) row.entries.push_back({milp.add_column({0, kInfinity, 1}), unit});
    if (upper[v] < kInfinity) row.entries.push_back({milp.add_column({0, kInfinity, 1}), -unit});
    milp.add_row(std::move(row));
  }
  return milp;
}

Milp LpData::recession_cone() const {
  const auto opening = [](double bound, double width) {
    return std::isinf(bound) ? std::copysign(width, bound) : 0;
  };
  Milp milp;
  for (int j = 0; j < columns(); ++j) milp.add_column({opening(lower[j], 1), opening(upper[j], 1), cost[j]});
  for (int v = columns(); v < variables(); ++v) {
    milp.add_row({rows[v - columns()], opening(lower[v], kInfinity), opening(upper[v], kInfinity)});
  }
  return milp;
}

}  // namespace twostage
