#pragma once

#include "backend/compact/matrix.h"
#include "backend/parametric_lp.h"

namespace twostage::compact {

/// A basis, held as the dense inverse of its kernel: the tight rows by the basic columns.
/// Slack rows and nonbasic columns cost nothing here, which is what makes a pivot cheap.
///
/// Entry (c, t) is the rate at which the c-th basic column moves with the activity of the t-th tight row.
class Kernel {
 public:
  /// Inverts the kernel of `basis`, and repairs `basis` where it is singular. True if nothing was repaired.
  /// `scale` gives the size of each variable's unit.
  bool factorise(const Matrix& matrix, std::span<const double> scale, Basis& basis);

  int size() const { return static_cast<int>(basic_.size()); }
  std::span<const int> basic_columns() const { return basic_; }
  std::span<const int> tight_rows() const { return tight_; }
  /// −1 for a nonbasic column.
  int place_of_column(int column) const { return column_place_[column]; }
  /// −1 for a slack row.
  int place_of_row(int row) const { return row_place_[row]; }
  const double* operator[](int place) const { return &inverse_[static_cast<std::size_t>(place) * stride_]; }

  /// Adds weight·(row `place` of the inverse) to `rates`.
  void add_rates(int place, double weight, double* rates) const;
  /// Adds weight·(column `place` of the inverse) to `moves`.
  void add_moves(int place, double weight, double* moves) const;

  /// `rates` is the leaving variable's row by tight row, and `moves` the entering one's column by basic
  /// column.
  void exchange(int leaving, int entering, double pivot, const double* rates, const double* moves);

  void add_slack_row() { row_place_.push_back(-1); }
  void remove_slack_rows(std::span<const int> rows);
  /// As assignment, but copies only the part in use.
  void copy_from(const Kernel& other);
  void store(StoredInverse& inverse) const;
  void load(const StoredInverse& inverse, const Matrix& matrix);

 private:
  double* row(int place) { return &inverse_[static_cast<std::size_t>(place) * stride_]; }
  void reserve(int size);
  void eliminate(int pivot_row, int pivot_column, int rows, int columns);
  void drop_basic(int place);
  void drop_tight(int place);

  std::vector<double> inverse_;
  std::vector<int> picked_;  ///< Scratch, for eliminate().
  int stride_ = 0;
  std::vector<int> basic_;
  std::vector<int> tight_;
  std::vector<int> column_place_;
  std::vector<int> row_place_;
};

}  // namespace twostage::compact
