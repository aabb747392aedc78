#pragma once

#include "backend/lp.h"

namespace twostage {

/// Our simplex method on a sparse factorisation. A solve that needs few pivots costs little more than one
/// pass over the matrix. It turns to Clp where it fails.
class SparseLp : public Lp {
 public:
  /// The row must already hold an entry, perhaps of zero, for the column.
  virtual void set_coefficient(int row, int column, double value) = 0;
  /// As set_basis(), and the next solve does not depend on any earlier one.
  virtual void start_from(const Basis& basis) = 0;
  /// After Optimal: by variable, and in no order, how the basic ones move as a nonbasic one rises by 1.
  /// False where the factorisation is not to be had.
  virtual bool find_response(int variable, std::vector<Entry>& rates) = 0;
  virtual long pivots() const = 0;
};

std::unique_ptr<SparseLp> make_sparse_lp(const Milp& milp, const Stop& stop);

}  // namespace twostage
