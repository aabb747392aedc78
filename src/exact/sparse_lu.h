#pragma once

#include <map>

#include "exact/effort.h"

namespace twostage::exact {

/// Gaussian elimination in rationals, with pivots chosen for little fill (Markowitz 1957). The matrix may
/// have any shape and rank: the pivots pick out a regular submatrix, and the solves are with that.
class SparseLu {
 public:
  using SparseRow = std::map<int, Rational>;

  struct Pivot {
    int row = 0;
    int column = 0;
    Rational value;
    SparseRow rest;                                     ///< Of the pivot's row.
    std::vector<std::pair<int, Rational>> multipliers;  ///< What each later row loses of it.
  };

  /// False where the effort ran out.
  bool factorise(std::vector<SparseRow> rows, int columns, Effort& effort);
  const std::vector<Pivot>& pivots() const { return pivots_; }

  /// The x, by column, with A·x = `sides`.
  Point solve(Point sides, Effort& effort) const;
  /// The y, by row, with y·A = `costs`.
  Point solve_transposed(Point costs, Effort& effort) const;

 private:
  std::vector<Pivot> pivots_;
  int rows_ = 0;
  int columns_ = 0;
};

}  // namespace twostage::exact
