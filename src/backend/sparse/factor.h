#pragma once

#include "backend/sparse/nucleus.h"
#include "backend/sparse/program.h"
#include "backend/sparse/work_vector.h"

namespace twostage::sparse_lu {

/// Sparse vectors, one after another.
struct PackedVectors {
  std::vector<int> starts{0};
  std::vector<Entry> entries;

  int size() const { return static_cast<int>(starts.size()) - 1; }
  std::span<const Entry> operator[](int k) const {
    return {entries.data() + starts[k], entries.data() + starts[k + 1]};
  }
  /// Makes a vector of the entries that were added since the last.
  void close() { starts.push_back(static_cast<int>(entries.size())); }
  void truncate(int count) {
    starts.resize(count + 1);
    entries.resize(starts.back());
  }
  void transpose_from(const PackedVectors& other);
};

/// B = L·U by singletons and then the nucleus, with updates in product form.
///
/// Each step of the elimination pairs a row with a basic variable, and vectors are indexed by step. So both
/// factors are triangular as they stand, and a solve visits only the steps at which it meets a nonzero.
class Factor {
 public:
  /// Drops dependent columns from `basis`, and fills it up with rows. `basic` gets each step's variable.
  void factorise(const Program& program, Basis& basis, std::vector<int>& basic);
  int step_of(int row) const { return step_of_row_[row]; }
  int row_at(int step) const { return row_at_step_[step]; }

  void solve(WorkVector& vector);
  void solve_transposed(WorkVector& vector);
  /// Replaces the column at `step` by one for which solve() gave `solved`.
  void update(int step, const WorkVector& solved);
  int updates() const { return etas_.size(); }
  void keep_updates(int count);
  /// Whether the updates have cost more than a new factorisation would.
  bool stale() const;

  long work = 0;

 private:
  void start(const Program& program, const Basis& basis, std::vector<int>& basic);
  std::optional<Nucleus::Pivot> next_singleton(const Program& program);
  void factorise_nucleus(const Program& program, Basis& basis, std::vector<int>& basic);
  void split_column(const SparseVector& column);
  void add_step(int row, double pivot);
  void retire(const Program& program, int column, int row);

  std::vector<int> step_of_row_;
  std::vector<int> row_at_step_;
  std::vector<double> inverse_pivots_;
  PackedVectors lower_;  ///< By column, as is `upper_`; neither holds its diagonal.
  PackedVectors upper_;
  PackedVectors lower_rows_;
  PackedVectors upper_rows_;
  PackedVectors etas_;
  std::vector<Entry> eta_pivots_;  ///< The step of each update, and its inverse pivot.
  long factor_work_ = 0;
  long eta_work_ = 0;

  // For the elimination. The counts are of the entries in the rows and columns that have no step yet.
  std::vector<int> column_counts_;
  std::vector<int> row_counts_;
  std::vector<int> waiting_;
  std::vector<int> column_singletons_;
  std::vector<int> row_singletons_;
  std::vector<Entry> active_;
  Nucleus nucleus_;
};

}  // namespace twostage::sparse_lu
