#pragma once

#include "exact/rational.h"

namespace twostage::exact {

/// A MILP whose matrix and costs are the decimals of `milp`, and whose bounds may be any rationals. Variables
/// are numbered as in Lp. The bounds of `milp` are the nearest doubles, so that it can guide an exact solve.
struct Program {
  explicit Program(std::span<const Column> columns);

  int columns() const { return milp.column_count(); }
  int variables() const { return static_cast<int>(lower.size()); }
  bool has_integer_column() const;

  void add_row(SparseVector entries, Bound row_lower, Bound row_upper);
  void set_bounds(int variable, Bound new_lower, Bound new_upper);
  void fix(int variable, const Rational& value) { set_bounds(variable, value, value); }
  /// Fixes the integer columns at their values in `point`, which leaves an LP.
  void fix_integers(const Point& point);
  void set_costs(std::span<const double> costs);
  /// Whether `point` lies within all bounds and sides.
  bool admits(const Point& point) const;
  Rational objective(const Point& point) const;

  Milp milp;
  std::vector<Bound> lower;
  std::vector<Bound> upper;
};

struct Optimum {
  Outcome outcome = Outcome::Unknown;  ///< Where Unknown, `point` is the best that was found, or empty.
  Rational value;
  Point point;
  /// Of an LP: the variables with a nonzero reduced cost, and their values. To fix them leaves the optimal
  /// face.
  std::vector<std::pair<int, Rational>> face;
};

}  // namespace twostage::exact
