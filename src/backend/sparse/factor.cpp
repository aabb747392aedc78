#include "backend/sparse/factor.h"

#include <numeric>

namespace twostage::sparse_lu {
namespace {

constexpr int kNone = -1;
constexpr double kDropped = 1e-14;
constexpr double kSingularPivot = 1e-10;
constexpr double kPivotThreshold = 0.05;  // of the largest candidate
constexpr int kMostUpdates = 150;

/// One step of a triangular solve. Returns its work.
long substitute(WorkVector& vector, int step, double inverse_pivot, std::span<const Entry> entries) {
  const double value = vector.values[step] * inverse_pivot;
  if (std::abs(value) < kDropped) {
    vector.values[step] = 0;
    return 1;
  }
  vector.values[step] = value;
  for (const Entry& entry : entries) vector.add(entry.index, -value * entry.value);
  return 3 + std::ssize(entries);
}

int pop(std::vector<int>& stack) {
  const int top = stack.back();
  stack.pop_back();
  return top;
}

}  // namespace

void PackedVectors::transpose_from(const PackedVectors& other) {
  starts.assign(other.size() + 2, 0);
  entries.resize(other.entries.size());
  for (const Entry& entry : other.entries) ++starts[entry.index + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (int k = 0; k < other.size(); ++k) {
    for (const auto& [index, value] : other[k]) entries[starts[index + 1]++] = {k, value};
  }
  starts.pop_back();
}

void Factor::add_step(int row, double pivot) {
  step_of_row_[row] = static_cast<int>(row_at_step_.size());
  row_at_step_.push_back(row);
  inverse_pivots_.push_back(1 / pivot);
  lower_.close();
  upper_.close();
}

void Factor::start(const Program& program, const Basis& basis, std::vector<int>& basic) {
  const int columns = program.column_count();
  const int rows = program.row_count();
  for (auto* list : {&basic, &row_at_step_, &waiting_, &column_singletons_, &row_singletons_}) list->clear();
  for (auto* vectors : {&lower_, &upper_}) vectors->truncate(0);
  for (auto* vector : {&by_step_, &by_row_}) vector->reset(rows);
  inverse_pivots_.clear();
  waiting_is_sorted_ = false;
  step_of_row_.assign(rows, kNone);
  row_counts_.assign(rows, 0);
  column_counts_.assign(columns, kNone);
  for (int i = 0; i < rows; ++i) {
    if (basis[columns + i] != Position::Basic) continue;
    add_step(i, -1);
    basic.push_back(columns + i);
  }
  for (int j = 0; j < columns; ++j) {
    if (basis[j] != Position::Basic) continue;
    int count = 0;
    for (const Entry& entry : program.columns[j]) {
      count += static_cast<int>(step_of_row_[entry.index] == kNone);
      ++row_counts_[entry.index];
    }
    column_counts_[j] = count;
    (count == 1 ? column_singletons_ : waiting_).push_back(j);
  }
  for (int i = 0; i < rows; ++i) {
    if (row_counts_[i] == 1 && step_of_row_[i] == kNone) row_singletons_.push_back(i);
  }
}

/// Singletons, which cause no fill, and then the shortest column.
int Factor::next_column(const Program& program) {
  while (!column_singletons_.empty()) {
    if (const int column = pop(column_singletons_); column_counts_[column] != kNone) return column;
  }
  while (!row_singletons_.empty()) {
    const int row = pop(row_singletons_);
    if (step_of_row_[row] != kNone) continue;
    for (const Entry& entry : program.rows[row]) {
      if (column_counts_[entry.index] != kNone) return entry.index;
    }
  }
  if (!waiting_is_sorted_) {
    std::erase_if(waiting_, [&](int column) { return column_counts_[column] == kNone; });
    std::ranges::sort(waiting_, {}, [&](int column) { return std::pair(-column_counts_[column], column); });
    waiting_is_sorted_ = true;
  }
  while (!waiting_.empty()) {
    if (const int column = pop(waiting_); column_counts_[column] != kNone) return column;
  }
  return kNone;
}

/// Solves with L so far. What lies in rows that have a step goes to U, and the rest are the candidates.
void Factor::reduce_column(const SparseVector& column) {
  candidates_.clear();
  work += 20 + 8 * std::ssize(column);
  const auto causes_fill = [&](const Entry& entry) {
    return step_of_row_[entry.index] != kNone && !lower_[step_of_row_[entry.index]].empty();
  };
  if (std::ranges::none_of(column, causes_fill)) {
    for (const auto& [row, value] : column) {
      if (value == 0) continue;
      const int step = step_of_row_[row];
      step == kNone ? candidates_.push_back({row, value}) : upper_.entries.push_back({step, value});
    }
    return;
  }
  const auto add = [&](int row, double value) {
    step_of_row_[row] == kNone ? by_row_.add(row, value) : by_step_.add(step_of_row_[row], value);
  };
  for (const auto& [row, value] : column) add(row, value);
  by_step_.support.sweep_up([&](int step) {
    const double factor = by_step_.values[step];
    if (std::abs(factor) < kDropped) return;
    upper_.entries.push_back({step, factor});
    for (const auto& [row, value] : lower_[step]) add(row, -factor * value);
    work += 5 + 2 * std::ssize(lower_[step]);
  });
  by_row_.for_each([&](int row, double value) {
    if (std::abs(value) >= kDropped) candidates_.push_back({row, value});
  });
  by_step_.clear();
  by_row_.clear();
}

const Entry* Factor::choose_pivot() const {
  double largest = 0;
  for (const Entry& entry : candidates_) largest = std::max(largest, std::abs(entry.value));
  if (largest < kSingularPivot) return nullptr;
  const auto rank = [&](const Entry& entry) {
    const double size = std::abs(entry.value);
    return std::tuple(size < kPivotThreshold * largest, row_counts_[entry.index], -size);
  };
  return &*std::ranges::min_element(candidates_, {}, rank);
}

void Factor::retire(const Program& program, int column, int row) {
  column_counts_[column] = kNone;
  for (const Entry& entry : program.columns[column]) {
    if (--row_counts_[entry.index] == 1 && step_of_row_[entry.index] == kNone)
      row_singletons_.push_back(entry.index);
  }
  if (row == kNone || row_counts_[row] == 0) return;
  for (const Entry& entry : program.rows[row]) {
    if (column_counts_[entry.index] > 0 && --column_counts_[entry.index] == 1)
      column_singletons_.push_back(entry.index);
  }
}

void Factor::factorise(const Program& program, Basis& basis, std::vector<int>& basic) {
  const long work_before = work;
  start(program, basis, basic);
  for (int column = next_column(program); column != kNone; column = next_column(program)) {
    reduce_column(program.columns[column]);
    const Entry* const pivot = choose_pivot();
    if (pivot == nullptr) {
      upper_.truncate(upper_.size());
      basis[column] = Position::AtLower;
      retire(program, column, kNone);
      continue;
    }
    for (const auto& [row, value] : candidates_) {
      if (row != pivot->index) lower_.entries.push_back({row, value / pivot->value});
    }
    add_step(pivot->index, pivot->value);
    basic.push_back(column);
    retire(program, column, pivot->index);
  }
  for (int i = 0; i < program.row_count(); ++i) {
    if (step_of_row_[i] != kNone) continue;
    add_step(i, -1);
    basis[basic.emplace_back(program.column_count() + i)] = Position::Basic;
  }
  for (Entry& entry : lower_.entries) entry.index = step_of_row_[entry.index];
  lower_rows_.transpose_from(lower_);
  upper_rows_.transpose_from(upper_);
  keep_updates(0);
  eta_work_ = 0;
  work += 100 + 12L * program.row_count() + program.column_count() +
          5 * (std::ssize(lower_.entries) + std::ssize(upper_.entries));
  factor_work_ = work - work_before;
}

void Factor::solve(WorkVector& vector) {
  long spent = 0;
  if (!lower_.entries.empty())
    vector.support.sweep_up([&](int step) { spent += substitute(vector, step, 1, lower_[step]); });
  vector.support.sweep_down(
      [&](int step) { spent += substitute(vector, step, inverse_pivots_[step], upper_[step]); });
  long on_etas = 0;
  for (int k = 0; k < updates(); ++k)
    on_etas += substitute(vector, eta_pivots_[k].index, eta_pivots_[k].value, etas_[k]);
  eta_work_ += on_etas;
  work += spent + on_etas;
}

void Factor::solve_transposed(WorkVector& vector) {
  for (int k = updates(); k-- > 0;) {
    const auto [step, inverse_pivot] = eta_pivots_[k];
    double value = vector.values[step];
    for (const Entry& entry : etas_[k]) value -= entry.value * vector.values[entry.index];
    vector.values[step] = value * inverse_pivot;
    if (value != 0) vector.support.insert(step);
  }
  long spent = std::ssize(etas_.entries) + 2L * updates();
  eta_work_ += spent;
  vector.support.sweep_up(
      [&](int step) { spent += substitute(vector, step, inverse_pivots_[step], upper_rows_[step]); });
  if (!lower_.entries.empty())
    vector.support.sweep_down([&](int step) { spent += substitute(vector, step, 1, lower_rows_[step]); });
  work += spent;
}

void Factor::update(int step, const WorkVector& solved) {
  solved.for_each([&](int index, double value) {
    if (index != step && std::abs(value) >= kDropped) etas_.entries.push_back({index, value});
  });
  etas_.close();
  eta_pivots_.push_back({step, 1 / solved.values[step]});
}

void Factor::keep_updates(int count) {
  etas_.truncate(count);
  eta_pivots_.resize(count);
}

bool Factor::stale() const {
  return updates() >= kMostUpdates || eta_work_ > 2 * factor_work_;
}

}  // namespace twostage::sparse_lu
