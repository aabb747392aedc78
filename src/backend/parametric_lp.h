#pragma once

#include "backend/lp.h"

namespace twostage {

/// An LP that is solved for many values of its data, as a second stage is. Both of our own simplex methods
/// serve as one.
class ParametricLp : public Lp {
 public:
  /// The row must already hold an entry, perhaps of zero, for the column.
  virtual void set_coefficient(int row, int column, double value) = 0;
  /// After Optimal: by variable, and in no order, how the basic ones move as a nonbasic one rises by 1.
  /// False where the factorisation is not to be had.
  virtual bool find_response(int variable, std::vector<Entry>& rates) = 0;
  virtual long pivots() const = 0;
};

/// Compact where the factors of a basis would be nearly dense, and else sparse.
std::unique_ptr<ParametricLp> make_parametric_lp(const Milp& milp, const Stop& stop);

}  // namespace twostage
