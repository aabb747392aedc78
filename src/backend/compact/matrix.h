#pragma once

#include "model/milp.h"

namespace twostage::compact {

/// A sparse matrix held both by row and by column. Rows come and go, cheaply at the end.
class Matrix {
 public:
  Matrix(int columns, std::span<const Row> rows);

  int columns() const { return static_cast<int>(by_column_.size()); }
  int rows() const { return static_cast<int>(by_row_.size()); }
  const SparseVector& row(int i) const { return by_row_[i]; }
  const SparseVector& column(int j) const { return by_column_[j]; }

  /// The entry must exist.
  void set(int row, int column, double value);
  void add_row(SparseVector entries);
  /// `rows` rise.
  void remove_rows(std::span<const int> rows);

 private:
  std::vector<SparseVector> by_row_;
  std::vector<SparseVector> by_column_;
};

}  // namespace twostage::compact
