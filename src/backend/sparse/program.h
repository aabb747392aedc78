#pragma once

#include "backend/lp_data.h"

namespace twostage::sparse_lu {

/// A linear program as A·x − activities = 0, scaled by powers of two. Variables are numbered as in Lp.
class Program {
 public:
  /// Changes to the program are made in `data` too.
  explicit Program(LpData& data);

  int column_count() const { return static_cast<int>(columns.size()); }
  int row_count() const { return static_cast<int>(rows.size()); }
  int variables() const { return static_cast<int>(scale.size()); }

  void set_bounds(int variable, double new_lower, double new_upper) {
    original.lower[variable] = new_lower;
    original.upper[variable] = new_upper;
    lower[variable] = new_lower / scale[variable];
    upper[variable] = new_upper / scale[variable];
  }
  /// The row must already hold an entry, perhaps of zero, for the column.
  void set_coefficient(int row, int column, double value);
  void add_row(const Row& row);
  void remove_rows(std::span<const int> doomed);
  /// Brings `cost` up to date with the original costs.
  void scale_costs();

  /// Visits the row and the value of each entry in a variable's column of (A, −I).
  void for_each_entry(int variable, auto visit) const {
    if (variable >= column_count()) return visit(variable - column_count(), -1.0);
    for (const auto& [row, value] : columns[variable]) visit(row, value);
  }

  LpData& original;
  std::vector<SparseVector> rows;
  std::vector<SparseVector> columns;
  long nonzeros = 0;
  double cost_scale = 1;  ///< The scaled objective over the original one.

  // By variable.
  std::vector<double> scale;  ///< The original value over the scaled one.
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> cost;
  std::vector<double> forgiven;  ///< The violation that the checker allows, scaled.

 private:
  void rescale();
  void find_column_scales();
  double row_scale(const SparseVector& entries) const;
  void enter_row(int row);

  long nonzeros_when_scaled_ = 0;
};

}  // namespace twostage::sparse_lu
