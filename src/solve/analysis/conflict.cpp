#include "solve/analysis/conflict.h"

#include <numeric>

#include "backend/lp.h"
#include "search/milp_solver.h"

namespace twostage::analysis {
namespace {

/// What it takes to copy and load a model, and to solve it, for each column and nonzero.
constexpr long kLoadingWork = 100;
constexpr long kSolvingWork = 2'000;
constexpr long kNodesPerTest = 500;

long size_of(const Milp& milp) {
  long size = 1 + milp.column_count();
  for (const Row& row : milp.rows) size += 1 + std::ssize(row.entries);
  return size;
}

Milp without_costs(const Milp& milp, const std::vector<int>& rows) {
  Milp part{milp.columns};
  for (Column& column : part.columns) column.cost = 0;
  for (const int i : rows) part.add_row(milp.rows[i]);
  return part;
}

/// Takes what `lp` costs from `work`. An iteration takes about a pass over the model.
LpStatus solve_within(long& work, Lp& lp, const Milp& milp) {
  const long size = size_of(milp);
  const LpStatus status =
      lp.solve({.iterations = static_cast<int>(std::clamp<long>(work / size, 1, INT32_MAX))});
  work -= lp.work() + kLoadingWork * size;
  return status;
}

}  // namespace

bool CertificateSearch::affords(long size) const {
  return work_left_ > kSolvingWork * size && !stop_.requested();
}

Conflict CertificateSearch::test(const Milp& milp, const std::vector<int>& rows, Integrality integrality) {
  Milp part = without_costs(milp, rows);
  const std::unique_ptr<Lp> lp = make_lp(part, stop_);
  const LpStatus status = solve_within(work_left_, *lp, part);
  if (status == LpStatus::Infeasible) {
    Conflict conflict{Outcome::Infeasible};
    for (const Entry& entry : sparse(lp->ray().subspan(lp->columns())))
      conflict.rows.push_back(rows[entry.index]);
    return conflict;
  }
  if (status != LpStatus::Optimal) return {};
  if (integrality == Integrality::Relaxed) return {Outcome::Optimal};
  // A node takes about a pass over the model too.
  const long nodes = std::clamp(work_left_ / (kSolvingWork * size_of(part)), 0L, kNodesPerTest);
  if (nodes == 0) return {};
  MilpSolver solver(std::move(part), stop_);
  const Outcome outcome = solver.solve({.nodes = nodes}).outcome;
  work_left_ -= solver.work();
  return {outcome, rows};
}

/// A deletion filter (Chinneck and Dravnieks 1991) that drops rows in blocks, halving them down to one row.
Conflict CertificateSearch::conflict(const Milp& milp, Integrality integrality) {
  if (!affords()) return {};
  std::vector<int> all(milp.row_count());
  std::iota(all.begin(), all.end(), 0);
  Conflict best = test(milp, all, integrality);
  if (best.outcome != Outcome::Infeasible) return best;
  for (long block = std::max(1L, std::ssize(best.rows) / 2); block > 0; block /= 2) {
    for (long start = 0; start < std::ssize(best.rows) && affords();) {
      std::vector<int> rest = best.rows;
      rest.erase(rest.begin() + start, rest.begin() + std::min(start + block, std::ssize(rest)));
      const Outcome outcome = test(milp, rest, integrality).outcome;
      if (outcome == Outcome::Infeasible) {
        best.rows = std::move(rest);
      } else {
        start += block;
      }
    }
  }
  return best;
}

/// The recession cone has 0 for each finite side, and is cut off at the unit box.
std::vector<int> CertificateSearch::falling_ray(Milp milp) {
  if (!affords()) return {};
  for (Column& column : milp.columns)
    column = {std::isinf(column.lower) ? -1.0 : 0, std::isinf(column.upper) ? 1.0 : 0, column.cost};
  for (Row& row : milp.rows) {
    for (double* side : {&row.lower, &row.upper}) *side = std::isinf(*side) ? *side : 0;
  }
  const std::unique_ptr<Lp> lp = make_lp(milp, stop_);
  const LpStatus status = solve_within(work_left_, *lp, milp);
  std::vector<int> moving;
  if (status != LpStatus::Optimal || lp->objective() > -tolerance::kFeasibility) return moving;
  for (int j = 0; j < milp.column_count(); ++j) {
    if (std::abs(lp->values()[j]) > tolerance::kEquality) moving.push_back(j);
  }
  return moving;
}

}  // namespace twostage::analysis
