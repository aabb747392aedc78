#include "solve/analysis/duals.h"

#include "backend/lp.h"
#include "model/lower_levels.h"
#include "model/stage.h"
#include "util/error.h"
#include "util/parallel.h"

namespace twostage {
namespace {

bool is_lone_model(const Problem& problem) {
  return problem.follower_columns() == 0 && !problem.stochastic();
}

/// Starts from `basis`, if there is one, and leaves its own there.
std::vector<double> row_duals(Milp milp, Basis& basis, const Stop& stop) {
  // The checker has passed a row that holds no column, perhaps by a hair, and its dual is 0.
  for (Row& row : milp.rows) {
    if (std::all_of(row.entries.begin(), row.entries.end(), [](Entry entry) { return entry.value == 0; }))
      row = {};
  }
  if (milp.columns.empty()) return std::vector<double>(milp.row_count());
  const std::unique_ptr<Lp> lp = make_lp(milp, stop);
  if (!basis.empty()) lp->set_basis(basis);
  if (lp->solve() != LpStatus::Optimal) return {};
  basis = lp->basis();
  const std::span<const double> duals = lp->reduced_costs().subspan(lp->columns());
  return {duals.begin(), duals.end()};
}

}  // namespace

void require_duals(const Problem& problem) {
  require_two_levels(problem, "--duals");
  for (int j = is_lone_model(problem) ? 0 : problem.leader_columns; j < problem.core.column_count(); ++j) {
    if (!problem.core.columns[j].integer) continue;
    throw InputError("--duals needs a second stage that is an LP, but its column " + problem.column_names[j] +
                     " is integer; `twostage value-function --row` shows what a right-hand side is worth");
  }
}

Duals second_stage_duals(const Problem& problem, const std::vector<double>& leader, int threads,
                         const Stop& stop) {
  if (Basis none; is_lone_model(problem)) return {0, {row_duals(problem.core, none, stop)}};
  // Fixed, so that the starting bases, and with them degenerate duals, do not depend on the threads.
  constexpr int kScenariosPerTask = 64;
  const int count = problem.scenario_count();
  Duals duals{problem.first_follower_row(), std::vector<std::vector<double>>(count)};
  parallel_for(threads, (count + kScenariosPerTask - 1) / kScenariosPerTask, [&](int task) {
    if (stop.requested()) return;
    Stage stage(problem);
    Basis basis;
    for (int s = task * kScenariosPerTask; s < std::min(count, (task + 1) * kScenariosPerTask); ++s) {
      stage.select(s);
      duals.by_scenario[s] = row_duals(stage.follower_problem(leader), basis, stop);
    }
  });
  return duals;
}

}  // namespace twostage
