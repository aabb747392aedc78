#include "backend/compact/tableau.h"

#include "backend/lp_data.h"

namespace twostage::compact {
namespace {

/// Well inside what the checker forgives.
constexpr double kShareOfTolerance = 0.02;
/// Beside a larger value, round-off would hide a violated row.
constexpr double kLargestValue = 1e12;

void drop_noise(std::span<double> numbers) {
  double largest = 0;
  for (const double number : numbers) largest = std::max(largest, std::abs(number));
  const double noise = tolerance::kLastDigits * std::min(1.0, largest);
  for (double& number : numbers) number = std::abs(number) > noise ? number : 0;
}

}  // namespace

Tableau::Tableau(const Milp& milp) : matrix(milp.column_count(), milp.rows) {
  const std::size_t size = milp.columns.size() + milp.rows.size();
  for (auto* vector :
       {&lower, &upper, &scale, &forgiven, &vertex.values, &vertex.reduced_costs, &vertex.weights}) {
    vector->reserve(size);
  }
  cost.reserve(milp.columns.size());
  for (const Column& column : milp.columns) {
    cost.push_back(column.cost);
    integer_.push_back(column.integer ? 1 : 0);
    lower.push_back(column.lower);
    upper.push_back(column.upper);
  }
  scale.assign(columns(), 1);
  forgiven.assign(columns(), kShareOfTolerance * tolerance::kFeasibility);
  vertex.basis.assign(columns(), Position::AtLower);
  vertex.values.assign(columns(), 0);
  vertex.reduced_costs.assign(columns(), 0);
  vertex.weights.assign(columns(), 1);
  for (const Row& row : milp.rows) add_variable_for(row);
}

/// What an integer column is forgiven, times its big M, must stay within what the row is forgiven.
void Tableau::guard_big_ms(const Row& row) {
  constexpr double kBigRatio = 1e3;
  double smallest = kInfinity;
  for (const auto& [j, value] : row.entries) {
    if (integer_[j] == 0 && value != 0) smallest = std::min(smallest, std::abs(value));
  }
  if (smallest == kInfinity) return;
  for (const auto& [j, value] : row.entries) {
    const double ratio = std::abs(value) / smallest;
    if (integer_[j] != 0 && ratio >= kBigRatio)
      forgiven[j] = std::min(forgiven[j], tolerance::kLastDigits + tolerance::kFeasibility / (2 * ratio));
  }
}

void Tableau::add_variable_for(const Row& row) {
  guard_big_ms(row);
  double largest = 0;
  for (const Entry& entry : row.entries) largest = std::max(largest, std::abs(entry.value));
  if (largest == 0) largest = 1;
  lower.push_back(row.lower);
  upper.push_back(row.upper);
  scale.push_back(largest);
  forgiven.push_back(kShareOfTolerance * row_tolerance(row.entries) +
                     kShareOfTolerance * tolerance::kRoundoff * largest);
  vertex.basis.push_back(Position::Basic);
  vertex.values.push_back(dot(row.entries, vertex.values));
  vertex.reduced_costs.push_back(0);
  vertex.weights.push_back(largest * largest);
  targets_.push_back(0);
  work += 4 * std::ssize(row.entries);
}

void Tableau::set_coefficient(int row, int column, double value) {
  matrix.set(row, column, value);
  scale[columns() + row] = std::max(scale[columns() + row], std::abs(value));
  vertex.factorised &= !basic(column);
  vertex.priced = false;  // which also has the activities computed anew
}

void Tableau::add_row(const Row& row) {
  matrix.add_row(row.entries);
  kernel.add_slack_row();
  add_variable_for(row);
}

void Tableau::remove_rows(std::span<const int> rows) {
  if (rows.empty()) return;
  for (const int i : rows) vertex.factorised &= basic(columns() + i);
  if (vertex.factorised) kernel.remove_slack_rows(rows);
  for (auto* vector :
       {&lower, &upper, &scale, &forgiven, &vertex.values, &vertex.reduced_costs, &vertex.weights}) {
    erase_places(*vector, rows, columns());
  }
  erase_places(vertex.basis, rows, columns());
  erase_places(targets_, rows, 0);
  matrix.remove_rows(rows);
}

bool Tableau::factorise() {
  const bool regular = kernel.factorise(matrix, scale, vertex.basis);
  const long size = kernel.size();
  work += variables() + size * size * (2 + std::min(size, 64L) / 8);
  vertex.factorised = true;
  vertex.priced = false;
  vertex.pivots = 0;
  return regular;
}

void Tableau::find_rates(std::span<const Entry> form) {
  rates.assign(kernel.size(), 0);
  const auto add_column = [&](int j, double weight) {
    const int place = kernel.place_of_column(j);
    if (place < 0 || weight == 0) return;
    kernel.add_rates(place, weight, rates.data());
    work += kernel.size() / 2;
  };
  for (const auto& [variable, weight] : form) {
    if (variable < columns()) {
      add_column(variable, weight);
    } else {
      for (const auto& [j, value] : matrix.row(variable - columns())) add_column(j, weight * value);
    }
  }
  drop_noise(rates);
}

void Tableau::expand(std::span<const Entry> form, std::vector<double>& out) {
  out.assign(variables(), 0);
  double* const result = out.data();
  const auto add_row_times = [&](int i, double weight) {
    for (const auto& [j, value] : matrix.row(i)) result[j] += weight * value;
    work += std::ssize(matrix.row(i));
  };
  for (const auto& [variable, weight] : form) {
    if (variable < columns()) {
      result[variable] += weight;
    } else {
      add_row_times(variable - columns(), weight);
    }
  }
  for (int t = 0; t < kernel.size(); ++t) {
    if (rates[t] == 0) continue;
    result[columns() + kernel.tight_rows()[t]] = rates[t];
    add_row_times(kernel.tight_rows()[t], -rates[t]);
  }
}

void Tableau::move_column(int column, double step) {
  double* const activities = vertex.values.data() + columns();
  vertex.values[column] += step;
  for (const auto& [i, value] : matrix.column(column)) activities[i] += step * value;
  work += 2 + std::ssize(matrix.column(column));
}

void Tableau::move_basic_columns(double factor) {
  for (int c = 0; c < kernel.size(); ++c) {
    if (moves_[c] != 0) move_column(kernel.basic_columns()[c], factor * moves_[c]);
  }
}

void Tableau::shift(int variable, double value) {
  if (variable >= columns()) {
    targets_[variable - columns()] = value;
  } else if (value != vertex.values[variable]) {
    move_column(variable, value - vertex.values[variable]);
    vertex.values[variable] = value;
  }
}

void Tableau::settle() {
  moves_.assign(kernel.size(), 0);
  for (int t = 0; t < kernel.size(); ++t) {
    const int i = kernel.tight_rows()[t];
    const double residual = targets_[i] - vertex.values[columns() + i];
    if (std::abs(residual) <= tolerance::kLastDigits * (scale[columns() + i] + std::abs(targets_[i])))
      continue;
    kernel.add_moves(t, residual, moves_.data());
    work += kernel.size();
  }
  drop_noise(moves_);
  move_basic_columns(1);
}

/// Sets `moves_`: how the basic columns move as `entering` rises by 1.
void Tableau::find_moves(int entering) {
  moves_.assign(kernel.size(), 0);
  if (entering >= columns()) {
    kernel.add_moves(kernel.place_of_row(entering - columns()), 1, moves_.data());
  } else {
    for (const auto& [i, value] : matrix.column(entering)) {
      if (kernel.place_of_row(i) < 0) continue;
      kernel.add_moves(kernel.place_of_row(i), -value, moves_.data());
      work += kernel.size();
    }
  }
  drop_noise(moves_);
}

void Tableau::find_response(int entering, std::vector<Entry>& response) {
  find_moves(entering);
  response.clear();
  std::vector<double> by_row(matrix.rows());
  const auto follow = [&](int j, double rate) {
    for (const auto& [i, value] : matrix.column(j)) by_row[i] += rate * value;
    work += std::ssize(matrix.column(j));
  };
  if (entering < columns()) follow(entering, 1);
  for (int c = 0; c < kernel.size(); ++c) {
    if (moves_[c] == 0) continue;
    response.push_back({kernel.basic_columns()[c], moves_[c]});
    follow(kernel.basic_columns()[c], moves_[c]);
  }
  for (int i = 0; i < matrix.rows(); ++i) {
    if (basic(columns() + i) && by_row[i] != 0) response.push_back({columns() + i, by_row[i]});
  }
}

bool Tableau::exchange(int leaving, int entering, double pivot, double step) {
  find_moves(entering);
  double by_column = 0;
  if (leaving < columns()) {
    by_column = moves_[kernel.place_of_column(leaving)];
  } else {
    for (const auto& [j, value] : matrix.row(leaving - columns())) {
      const int place = kernel.place_of_column(j);
      by_column += place >= 0 ? value * moves_[place] : (j == entering ? value : 0);
    }
  }
  if (!(std::abs(by_column - pivot) <= tolerance::simplex::kDenseMismatch * std::abs(pivot))) return false;

  move_basic_columns(step);
  if (entering < columns()) move_column(entering, step);
  kernel.exchange(leaving, entering, pivot, rates.data(), moves_.data());
  work += kernel.size() * (moves_.size() - std::count(moves_.begin(), moves_.end(), 0.0)) / 3;
  ++vertex.pivots;
  ++pivots;
  return true;
}

bool Tableau::refresh_values() {
  double* const activities = vertex.values.data() + columns();
  std::fill_n(activities, matrix.rows(), 0.0);
  double largest = 1;
  for (int j = 0; j < columns(); ++j) {
    const double value = vertex.values[j];
    if (value == 0) continue;
    largest = std::max(largest, std::abs(value));
    for (const auto& [i, coefficient] : matrix.column(j)) activities[i] += value * coefficient;
    work += std::ssize(matrix.column(j));
  }
  work += variables();
  if (largest > kLargestValue) return false;
  constexpr int kRefinements = 3;
  for (int round = 0; round < kRefinements; ++round) {
    settle();
    const auto placed = [&](int i) {
      const int v = columns() + i;
      return std::abs(activities[i] - targets_[i]) <=
             forgiven[v] + 10 * tolerance::kLastDigits * largest * scale[v];
    };
    if (std::all_of(kernel.tight_rows().begin(), kernel.tight_rows().end(), placed)) return true;
  }
  return false;
}

/// Sets the columns' reduced costs from the rows' duals. Returns the size of the numbers involved.
double Tableau::price_columns() {
  double* const prices = vertex.reduced_costs.data();
  double size = 0;
  for (int j = 0; j < columns(); ++j) prices[j] = cost[j];
  for (const int j : kernel.basic_columns()) size = std::max(size, std::abs(cost[j]));
  for (const int i : kernel.tight_rows()) {
    const double dual = prices[columns() + i];
    if (dual == 0) continue;
    for (const auto& [j, value] : matrix.row(i)) prices[j] -= dual * value;
    work += std::ssize(matrix.row(i));
  }
  work += columns();
  return size;
}

void Tableau::drop_price_noise(double least) {
  std::vector<double>& prices = vertex.reduced_costs;
  double largest = 0;
  for (const int i : kernel.tight_rows())
    largest = std::max(largest, std::abs(prices[columns() + i]) * scale[columns() + i]);
  for (int j = 0; j < columns(); ++j) {
    const double price = std::abs(prices[j]);
    if (price <= least || price > tolerance::kCancellation * largest * kernel.size()) continue;
    double size = 0;
    for (const auto& [i, value] : matrix.column(j)) size += std::abs(prices[columns() + i] * value);
    if (price <= tolerance::kCancellation * size) prices[j] = 0;
  }
  work += columns();
}

bool Tableau::refresh_prices() {
  constexpr int kRefinements = 3;
  std::vector<double>& prices = vertex.reduced_costs;
  if (!vertex.priced) std::fill(prices.begin(), prices.end(), 0.0);
  vertex.priced = true;
  for (int round = 0;; ++round) {
    const double size = price_columns();
    double residual = 0;
    for (const int j : kernel.basic_columns()) residual = std::max(residual, std::abs(prices[j]));
    if (residual <= 100 * tolerance::kLastDigits * size || round == kRefinements) {
      for (const int j : kernel.basic_columns()) prices[j] = 0;
      return residual <= tolerance::simplex::kDecay * size || residual <= tolerance::kLastDigits;
    }
    rates.assign(kernel.size(), 0);
    for (int c = 0; c < kernel.size(); ++c) {
      const double excess = prices[kernel.basic_columns()[c]];
      if (excess != 0) kernel.add_rates(c, excess, rates.data());
    }
    for (int t = 0; t < kernel.size(); ++t) {
      double& dual = prices[columns() + kernel.tight_rows()[t]];
      dual += rates[t];
      if (std::abs(dual) * scale[columns() + kernel.tight_rows()[t]] <= tolerance::kLastDigits * size ||
          size == 0)
        dual = 0;
    }
    work += static_cast<long>(kernel.size()) * kernel.size() / 2;
  }
}

}  // namespace twostage::compact
