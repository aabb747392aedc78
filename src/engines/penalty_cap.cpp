#include "engines/penalty_cap.h"

#include "model/penalties.h"
#include "util/log.h"

namespace twostage {
namespace {

/// The sizes of the leader's costs on the second stage that are not 0.
Interval cost_range(const Problem& problem) {
  Interval range{kInfinity, 0};
  const auto note = [&](double cost) {
    if (cost != 0) range = {std::min(range.lower, std::abs(cost)), std::max(range.upper, std::abs(cost))};
  };
  for (int j = problem.leader_columns; j < problem.core.column_count(); ++j)
    note(problem.core.columns[j].cost);
  problem.scenarios.for_each_change([&](const Change& change) {
    if (change.kind == Change::Kind::Cost) note(change.value);
  });
  return range;
}

/// A power of two, so that dividing by it is exact. Where the second stage has nothing but penalties, the
/// first stage's costs show what an ordinary one is.
double ordinary_cost(const Problem& problem, double smallest) {
  for (int j = 0; j < problem.leader_columns; ++j) {
    if (const double cost = problem.core.columns[j].cost; cost != 0)
      smallest = std::min(smallest, std::abs(cost));
  }
  return std::max(1.0, std::ldexp(1.0, std::ilogb(smallest)));
}

/// No solution costs more in it than in the problem itself, counted in `unit`.
Problem capped(const Task& task, double unit) {
  Problem problem = task.problem;
  std::vector<char> nonnegative;
  for (const Column& column : problem.core.columns) nonnegative.push_back(column.lower >= 0 ? 1 : 0);
  problem.scenarios.for_each_change([&](const Change& change) {
    if (change.kind == Change::Kind::ColumnLower && change.value < 0) nonnegative[change.column] = 0;
  });
  const auto tame = [&](int j, double& cost) {
    cost /= unit;
    if (j >= problem.leader_columns && nonnegative[j] != 0) cost = std::min(cost, kPenaltyCap);
  };
  // A follower with an objective of its own keeps it, and so its replies.
  const bool recourse = task.structure.recourse;
  for (int j = 0; j < problem.core.column_count(); ++j) tame(j, problem.core.columns[j].cost);
  for (int k = 0; recourse && k < problem.follower_columns(); ++k)
    problem.follower_cost[k] = problem.core.columns[problem.leader_columns + k].cost;
  problem.scenarios.edit_outcomes([&](Scenario& outcome) {
    std::vector<Change> changes;
    for (Change change : outcome.changes) {
      if (change.kind == Change::Kind::Cost) tame(change.column, change.value);
      if (!recourse || change.kind != Change::Kind::FollowerCost) changes.push_back(change);
      if (recourse && change.kind == Change::Kind::Cost)
        changes.push_back({Change::Kind::FollowerCost, change.row, change.column, change.value});
    }
    outcome.changes = std::move(changes);
  });
  problem.objective_constant /= unit;
  return problem;
}

SearchResult solve_relaxation(Run& run, const Problem& problem, double unit, Decompose decompose) {
  const Structure structure = analyse(problem);
  Options options = run.options;
  options.gap /= 2;  // the rest is for the round-off between the two objectives
  options.debug_solution.clear();
  Progress progress(problem, run.progress, Progress::Relaxation{unit});
  Evaluator evaluator(problem, structure, options, run.stop, &progress, run.evaluator.replicas());
  Checker checker(problem, options, evaluator, progress,
                  [&](const SharedSolution& solution) { run.checker.offer(solution->leader); });
  if (run.checker.incumbent()) checker.offer(run.checker.incumbent()->leader);
  Run relaxed{{problem, structure, options}, run.stop, progress, evaluator, checker, run.group};
  SearchResult result = decompose(relaxed);
  if (checker.unbounded()) return {Termination::Unbounded, -kInfinity, result.nodes, result.cuts};
  if (result.termination == Termination::Complete) result.bound = std::max(result.bound, checker.cutoff());
  result.bound *= unit;
  return result;
}

}  // namespace

SearchResult with_capped_penalties(Run& run, Decompose decompose) {
  const Interval costs = cost_range(run.problem);
  if (costs.upper <= kLargestSafePenalty) return decompose(run);
  const double unit = ordinary_cost(run.problem, costs.lower);
  const Problem problem = capped(run, unit);
  if (cost_range(problem).upper <= kLargestSafePenalty) {
    log::info("The costs are too large for cuts, so these come from a relaxation with costs of {:g} at most.",
              unit * cost_range(problem).upper);
    SearchResult result = solve_relaxation(run, problem, unit, decompose);
    const bool settled = result.termination == Termination::Complete || run.checker.incumbent();
    if (settled && result.bound >= run.checker.cutoff())
      return {Termination::Complete, result.bound, result.nodes, result.cuts};
    if (run.stop.requested()) result.termination = Termination::Stopped;
    if (result.termination == Termination::NodeLimit || result.termination == Termination::Stopped)
      return result;
    run.progress.report(result.bound, result.nodes, result.cuts);
  }
  log::info("The optimum may pay costs that are too large for cuts.");
  return {Termination::Failed};
}

}  // namespace twostage
