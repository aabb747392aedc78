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
  // A flow or an angle, which may have either sign, is nearly always basic and so takes a tight row.
  const auto two_way = [](const Column& column) { return column.lower < 0 && column.upper > 0; };
  const long tight = std::max<long>(equations, std::ranges::count_if(milp.columns, two_way));
  return tight < kManyEquations || entries > kFewEntriesEach * (milp.column_count() + milp.row_count());
}

/// Elimination fills the factors in once a column has more than a few entries.
bool has_dense_factors(const Milp& milp) {
  constexpr int kMostRows = 300;
  constexpr int kFewRows = 100;
  const long entries_that_fill = milp.row_count() <= kFewRows ? 4 : 6;
  long entries = 0;
  for (const Row& row : milp.rows) entries += std::ssize(row.entries);
  return milp.row_count() <= kMostRows && entries >= entries_that_fill * milp.column_count();
}

}  // namespace

std::unique_ptr<ParametricLp> make_parametric_lp(const Milp& milp, const Stop& stop) {
  return has_dense_factors(milp) ? make_compact_lp(milp, stop) : make_sparse_lp(milp, stop);
}

std::unique_ptr<Lp> make_lp(const Milp& milp, const Stop& stop, LpKind kind) {
  if (kind == LpKind::Automatic) kind = has_small_kernel(milp) ? LpKind::Compact : LpKind::Sparse;
  if (kind == LpKind::Compact) return make_compact_lp(milp, stop);
  if (kind == LpKind::Sparse) return make_sparse_lp(milp, stop);
  return make_clp_lp(milp, stop);
}

}  // namespace twostage
