#include "backend/lp.h"

#include "backend/clp_lp.h"
#include "backend/compact/compact_lp.h"
#include "backend/sparse/sparse_lp.h"

namespace twostage {
namespace {

/// The compact simplex method inverts the block of tight rows as a dense matrix, and equations are always
/// tight.
bool has_small_kernel(const Milp& milp) {
  constexpr int kLargestKernel = 800;
  constexpr int kManyEquations = 100;
  constexpr long kFewEntriesEach = 5;
  if (std::min(milp.column_count(), milp.row_count()) > kLargestKernel) return false;
  int equations = 0;
  long entries = 0;
  for (const Row& row : milp.rows) {
    equations += row.lower == row.upper ? 1 : 0;
    entries += std::ssize(row.entries);
  }
  return equations < kManyEquations || entries > kFewEntriesEach * (milp.column_count() + milp.row_count());
}

}  // namespace

std::unique_ptr<Lp> make_lp(const Milp& milp, const Stop& stop, LpKind kind) {
  if (kind == LpKind::Automatic) kind = has_small_kernel(milp) ? LpKind::Compact : LpKind::Sparse;
  if (kind == LpKind::Compact) return make_compact_lp(milp, stop);
  return kind == LpKind::Sparse ? make_sparse_lp(milp, stop) : make_clp_lp(milp, stop);
}

}  // namespace twostage
