#include "backend/sparse/factor.h"

#include <numeric>
#include <utility>

namespace twostage::sparse_lu {
namespace {

constexpr int kNone = -1;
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
  inverse_pivots_.clear();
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
    waiting_.push_back(j);
    if (count == 1) column_singletons_.push_back(j);
  }
  for (int i = 0; i < rows; ++i) {
    if (row_counts_[i] == 1 && step_of_row_[i] == kNone) row_singletons_.push_back(i);
  }
}

/// The only entry that is left in its column or its row. Such pivots cause no fill.
std::optional<Nucleus::Pivot> Factor::next_singleton(const Program& program) {
  while (!column_singletons_.empty()) {
    const int column = pop(column_singletons_);
    if (column_counts_[column] == kNone) continue;
    for (const auto& [row, value] : program.columns[column]) {
      if (step_of_row_[row] == kNone && std::abs(value) >= tolerance::simplex::kSparseSingular)
        return {{column, row, value}};
    }
  }
  while (!row_singletons_.empty()) {
    const int row = pop(row_singletons_);
    if (step_of_row_[row] != kNone) continue;
    for (const auto& [column, value] : program.rows[row]) {
      if (column_counts_[column] != kNone && std::abs(value) >= tolerance::simplex::kSparseSingular)
        return {{column, row, value}};
    }
  }
  return std::nullopt;
}

/// What lies in rows that have a step goes to U, and the rest is active.
void Factor::split_column(const SparseVector& column) {
  active_.clear();
  work += 20 + 8 * std::ssize(column);
  for (const auto& [row, value] : column) {
    if (value == 0) continue;
    const int step = step_of_row_[row];
    step == kNone ? active_.push_back({row, value}) : upper_.entries.push_back({step, value});
  }
}

void Factor::retire(const Program& program, int column, int row) {
  column_counts_[column] = kNone;
  for (const Entry& entry : program.columns[column]) {
    --row_counts_[entry.index];
    if (row_counts_[entry.index] == 1 && step_of_row_[entry.index] == kNone)
      row_singletons_.push_back(entry.index);
  }
  if (row_counts_[row] == 0) return;
  for (const Entry& entry : program.rows[row]) {
    if (column_counts_[entry.index] <= 0) continue;
    --column_counts_[entry.index];
    if (column_counts_[entry.index] == 1) column_singletons_.push_back(entry.index);
  }
}

void Factor::factorise_nucleus(const Program& program, Basis& basis, std::vector<int>& basic) {
  std::erase_if(waiting_, [&](int column) { return column_counts_[column] == kNone; });
  if (waiting_.empty()) return;
  nucleus_.reset(program.row_count());
  for (const int column : waiting_) {
    split_column(program.columns[column]);
    nucleus_.add_column(column, active_, std::span(upper_.entries).subspan(upper_.starts.back()));
    upper_.truncate(upper_.size());
    basis[column] = Position::AtLower;  // unless it gets a pivot
  }
  nucleus_.close();
  while (const std::optional<Nucleus::Pivot> pivot = nucleus_.choose_pivot()) {
    nucleus_.eliminate(*pivot, upper_.size());
    const Nucleus::Column& column = nucleus_.column(pivot->column);
    lower_.entries.insert(lower_.entries.end(), column.active.begin(), column.active.end());
    upper_.entries.insert(upper_.entries.end(), column.upper.begin(), column.upper.end());
    add_step(pivot->row, pivot->value);
    basic.push_back(column.variable);
    basis[column.variable] = Position::Basic;
  }
  work += std::exchange(nucleus_.work, 0);
}

void Factor::factorise(const Program& program, Basis& basis, std::vector<int>& basic) {
  const long work_before = work;
  start(program, basis, basic);
  while (const std::optional<Nucleus::Pivot> pivot = next_singleton(program)) {
    split_column(program.columns[pivot->column]);
    for (const auto& [row, value] : active_) {
      if (row != pivot->row) lower_.entries.push_back({row, value / pivot->value});
    }
    add_step(pivot->row, pivot->value);
    basic.push_back(pivot->column);
    retire(program, pivot->column, pivot->row);
  }
  factorise_nucleus(program, basis, basic);
  for (int i = 0; i < program.row_count(); ++i) {
    if (step_of_row_[i] != kNone) continue;
    add_step(i, -1);
    basic.push_back(program.column_count() + i);
    basis[basic.back()] = Position::Basic;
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
  // A pivot of a long, sparse LP costs far less than a pass over its rows.
  constexpr int kRowsPerUpdate = 20;
  const int most_updates =
      std::clamp(static_cast<int>(step_of_row_.size()) / kRowsPerUpdate, kMostUpdates, 10 * kMostUpdates);
  return updates() >= most_updates || eta_work_ > 2 * factor_work_;
}

}  // namespace twostage::sparse_lu
