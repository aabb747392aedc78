#include "oracle/cuts/rounding_cuts.h"

#include "search/cuts/separators.h"

namespace twostage {
namespace {

Milp both_stages(const Problem& problem, const StageData& stage, const Box& bounds) {
  Milp milp{{problem.core.columns.begin(), problem.core.columns.begin() + problem.leader_columns}, {}};
  for (std::size_t j = 0; j < stage.columns.size(); ++j)
    milp.add_column({bounds.lower[j], bounds.upper[j], stage.columns[j].cost, stage.columns[j].integer});
  for (const StageRow& row : stage.rows) milp.add_row(row.joined(problem.leader_columns));
  return milp;
}

StageRow split_by_stage(const Row& row, int leader_columns) {
  StageRow split{{}, {}, row.lower, row.upper};
  for (const auto& [j, value] : row.entries) {
    if (j < leader_columns) {
      split.leader.push_back({j, value});
    } else {
      split.follower.push_back({j - leader_columns, value});
    }
  }
  return split;
}

}  // namespace

RoundingCuts rounding_cuts(const Problem& problem, const StageData& stage, const Box& bounds,
                           const ReducedLp& solved, std::span<const double> leader, const Stop& stop) {
  constexpr long kWorkPerVariable = 2000;
  const int offset = problem.leader_columns;
  const Milp milp = both_stages(problem, stage, bounds);
  const std::unique_ptr<Lp> lp = make_lp(milp, stop);
  for (int j = 0; j < offset; ++j) lp->set_bounds(j, leader[j], leader[j]);
  for (int j = offset; j < milp.column_count(); ++j) {
    const auto [lower, upper] = solved.bounds(j - offset);
    lp->set_bounds(j, lower, upper);
  }
  Basis basis = solved.basis();
  basis.insert(basis.begin(), offset, Position::AtLower);
  lp->set_basis(basis);
  RoundingCuts cuts;
  const LpStatus status = lp->solve();
  if (status == LpStatus::Optimal) {
    for (const Row& cut : Separators(milp, stop).separate_globally(*lp))
      cuts.rows.push_back(split_by_stage(cut, offset));
  }
  cuts.work = lp->work() + kWorkPerVariable * lp->variables();
  return cuts;
}

}  // namespace twostage
