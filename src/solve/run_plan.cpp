#include "solve/run_plan.h"

#include "solve/plan.h"
#include "solve/replicas.h"
#include "util/log.h"

namespace twostage {
namespace {

Status final_status(const SearchResult& search, const Run& run) {
  if (search.termination == Termination::Unbounded || run.checker.unbounded()) return Status::Unbounded;
  const bool out_of_nodes = search.termination == Termination::NodeLimit;
  const Status unproven = out_of_nodes ? Status::NodeLimit : status_after(run.stop.reason());
  // That there is no solution at all takes a search that has come to its end.
  if (!run.checker.incumbent() && search.termination != Termination::Complete) return unproven;
  return run.checker.best().status(run.progress.bound(), unproven);
}

void offer_start(Run& run) {
  if (run.options.start.empty() || run.problem.prices) return;
  const Checker::Check check = run.checker.offer(run.options.start);
  if (check.outcome == Outcome::Optimal) {
    log::info("The start has the value {:.9g}.", run.progress.user_value(check.objective));
  } else if (check.outcome == Outcome::Infeasible) {
    warn_of_infeasible_start();
  }
}

Result run_engine(const Engine& engine, const Task& task, const Stop& stop, const Observer& observer) {
  const auto& [problem, structure, options] = task;
  log_obstacles(engine.techniques, task);

  Progress& progress = *observer.progress;
  Replicas replicas(task, engine, stop, observer.has_ranks);
  Evaluator evaluator(problem, structure, replicas.options(), stop, &progress, replicas.roles().evaluator);
  Checker checker(problem, options, evaluator, progress, observer.on_improvement);
  Run run{
      {problem, structure, replicas.options()}, stop, progress, evaluator, checker, replicas.roles().engine};
  const double began = stop.elapsed();
  offer_start(run);
  const SearchResult search = engine.solve(run);
  progress.report(
      search.termination == Termination::Complete ? std::max(search.bound, checker.cutoff()) : search.bound,
      search.nodes, search.cuts);
  progress.finish();

  Result result{final_status(search, run), checker.incumbent(), progress.bound(), {}, progress.statistics()};
  result.statistics.engine = engine.name;
  if (result.status == Status::Unbounded) {
    result.solution.reset();
    result.bound = -kInfinity;
  }
  if (result.status == Status::Infeasible && evaluator.met_unbounded_follower()) {
    result.reason = "The follower's problem is unbounded, so it has no best reply.";
    log::info("{}", result.reason);
  }
  if (result.status == Status::Infeasible && problem.lower_levels)
    result.reason = "No decision of the leader leaves each level a best reply that meets the rows.";
  log::info(
      "Time: {:.3f} s before the search and {:.3f} s in it; subproblems took {:.3f} s over all threads.",
      began, stop.elapsed() - began, progress.subproblem_seconds());
  return result;
}

}  // namespace

Result run_plan(const Problem& problem, const Options& options, const Stop& stop, const Observer& observer) {
  const Structure structure = analyse(problem);
  const Task task{problem, structure, options};
  const Plan plan = plan_for(task);
  log::info("Engine: {}, since {}.", plan.first().name, plan.reason);
  if (log::is_detailed()) {
    for (const auto& [engine, reason] : passed_over(task)) log::detail("Passed over {}: {}.", engine, reason);
  }
  Options own = options;
  Result result;
  Progress& progress = *observer.progress;
  const long earlier_nodes = progress.statistics().nodes;
  for (const Turn& turn : plan.turns) {
    if (&turn != &plan.turns.front()) {
      log::info("The engine {} takes over{}.", turn.engine->name,
                turn.must_lead ? ", if its root gives a better bound" : "");
    }
    progress.begin_turn(turn.engine->name);
    const auto nodes_left = [&] {
      return options.node_limit - (progress.statistics().nodes - earlier_nodes);
    };
    own.node_limit =
        options.node_limit == Options().node_limit ? turn.nodes : std::min(turn.nodes, nodes_left());
    own.rival_bound = turn.must_lead ? progress.bound() : -kInfinity;
    result = run_engine(*turn.engine, {problem, structure, own}, stop, observer);
    const bool gave_way = result.status == Status::NodeLimit && nodes_left() > 0;
    if (!gave_way && result.status != Status::Failed) break;
    own.start = result.solution ? result.solution->leader : std::vector<double>();
  }
  return result;
}

}  // namespace twostage
