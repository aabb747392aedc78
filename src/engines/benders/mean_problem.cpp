#include "engines/benders/mean_problem.h"

#include "backend/sparse/program.h"
#include "engines/benders/bundles.h"
#include "engines/high_point_relaxation.h"
#include "model/random_numbers.h"
#include "oracle/bare_core.h"

namespace twostage::benders {

LevelMethod::Start start_from_mean(Decomposition& decomposition) {
  constexpr long kLargeLp = 5000;  // rows
  const Run& run = decomposition.run;
  const Master& master = decomposition.master;
  const int columns = run.problem.leader_columns;
  Problem mean = bare_core(run.problem);
  mean.scenarios = {mean_scenario(run.problem)};
  Milp milp = high_point_relaxation(mean, {});
  std::copy_n(master.model().columns.begin(), columns, milp.columns.begin());
  for (const Row& row : std::span(master.model().rows).subspan(run.problem.leader_rows)) milp.add_row(row);
  LpData data(milp);
  decomposition.units = sparse_lu::Program(data).scale;
  decomposition.units.resize(columns);

  LevelMethod::Start start;
  // The first stage's columns make a large LP far harder than a scenario's, which few scenarios do not repay.
  if (master.batches().count > 0 || milp.row_count() < kLargeLp) {
    const std::unique_ptr<Lp> lp = make_lp(milp, run.stop, LpKind::Sparse);
    const LpStatus status = lp->solve();
    if (status == LpStatus::Optimal) {
      start.trial.assign(lp->values().begin(), lp->values().begin() + columns);
      if (can_bundle(run.problem, run.structure)) start.floor = lp->objective();
      if (master.batches().excess.has_threshold())
        start.trial.push_back(lp->objective() - run.problem.first_stage().objective(start.trial));
    }
  }
  if (!run.options.start.empty() && run.checker.incumbent()) {
    start.trial.resize(master.theta(0));
    std::ranges::copy(run.checker.incumbent()->leader, start.trial.begin());
  }
  return start;
}

}  // namespace twostage::benders
