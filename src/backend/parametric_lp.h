#pragma once

#include "backend/lp.h"

namespace twostage {

/// The inverse of a basis, as the compact simplex holds it.
struct StoredInverse {
  std::vector<int> basic_columns;
  std::vector<int> tight_rows;
  std::vector<double> entries;
  int updates = 0;  ///< Since it was last computed afresh.
};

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
  /// After Optimal. It stays empty where the method keeps no inverse.
  virtual void store_inverse(StoredInverse& /*inverse*/) {}
  /// As set_basis(), with the inverse that was stored along with `basis`, of the same matrix.
  virtual void restore_basis(const Basis& basis, const StoredInverse& /*inverse*/) { set_basis(basis); }
};

/// Compact where the factors of a basis would be nearly dense, and else sparse.
std::unique_ptr<ParametricLp> make_parametric_lp(const Milp& milp, const Stop& stop);

}  // namespace twostage
