#include "backend/lp.h"

#include "backend/clp_lp.h"
#include "backend/compact/compact_lp.h"
#include "backend/sparse/sparse_lp.h"

namespace twostage {

std::unique_ptr<Lp> make_lp(const Milp& milp, const Stop& stop, LpKind kind) {
  if (kind == LpKind::Sparse) return make_sparse_lp(milp, stop);
  // The kernel is no larger than the smaller dimension, and its dense inverse has to stay in the cache.
  constexpr int kLargestKernel = 800;
  const bool small = std::min(milp.column_count(), milp.row_count()) <= kLargestKernel;
  const bool compact = kind == LpKind::Automatic ? small : kind == LpKind::Compact;
  return compact ? make_compact_lp(milp, stop) : make_clp_lp(milp, stop);
}

}  // namespace twostage
