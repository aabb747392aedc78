#include "solve/own_class.h"

#include "solve/analysis/evaluate.h"
#include "solve/analysis/reason.h"
#include "solve/chance/chance.h"
#include "solve/robust/robust.h"

namespace twostage {

Result OwnRun::result(double bound, Status unfinished) const {
  const Status status = incumbent.status(bound, stop.requested() ? status_after(stop.reason()) : unfinished);
  const double value = incumbent.value();
  const bool closed = incumbent.solution() && bound >= value - slack(value);
  return {status, incumbent.solution(), closed ? value : bound, {}, progress.statistics()};
}

const OwnClass* own_class_of(const Problem& problem) {
  if (problem.uncertainty_set) return &robust::kClass;
  if (problem.chance_constraints) return &chance::kClass;
  return nullptr;
}

Result solve_own_class(const OwnClass& own, const Problem& problem, const Options& options, const Stop& stop,
                       const Observer& observer) {
  const auto search = [&own](const Problem& natural, const Options& settings, const Stop& limits,
                             const Observer& watcher) {
    Progress& progress = *watcher.progress;
    Incumbent incumbent(natural, settings, progress, watcher.on_improvement);
    Result result = own.search({natural, settings, limits, progress, incumbent, watcher.has_ranks});
    progress.finish();
    const std::string engine = result.statistics.engine;
    result.statistics = progress.statistics();
    result.statistics.engine = engine;
    return result;
  };
  const Reformulation natural = own.in_natural_units(problem, options);
  Result result = solve_reformulated(search, problem, natural, stop, observer).value_or(Result{});
  if (result.status == Status::Infeasible) result.reason = own.why_infeasible;
  if (result.status == Status::Unbounded) result.reason = own.why_unbounded;
  return result;
}

Problem first_stage_alone(const Problem& problem) {
  return {
      .name = problem.name,
      .core = problem.first_stage(),
      .leader_columns = problem.leader_columns,
      .leader_rows = problem.leader_rows,
      .common_objective = true,
      .column_names = {problem.column_names.begin(), problem.column_names.begin() + problem.leader_columns},
      .row_names = {problem.row_names.begin(), problem.row_names.begin() + problem.leader_rows}};
}

Result evaluate_first_stage(const Problem& problem, const std::vector<double>& decision, const Stop& stop) {
  const Problem first_stage = first_stage_alone(problem);
  Result result = evaluate_decision(first_stage, decision, {}, stop);
  if (result.status == Status::Infeasible && result.reason.empty())
    result.reason = reason_for(result.status, first_stage, decision, {}, stop);
  if (result.status != Status::Optimal)
    return {result.status, nullptr, result.bound, {}, result.statistics, result.reason};
  return result;
}

Problem as_one_stage(Problem problem) {
  problem.leader_columns = problem.core.column_count();
  problem.leader_rows = problem.core.row_count();
  problem.follower_maximises = problem.leader_maximises;
  problem.common_objective = true;
  return problem;
}

}  // namespace twostage
