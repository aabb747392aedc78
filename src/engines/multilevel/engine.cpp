#include "engines/multilevel/engine.h"

#include <fmt/core.h>

#include "engines/multilevel/threat_search.h"
#include "model/lower_levels.h"
#include "model/stage.h"
#include "search/covering/leader_search.h"
#include "util/log.h"

namespace twostage::multilevel {
namespace {

/// Below a continuous linking column an optimum need not exist, unless all that follows is one LP.
std::optional<std::string> find_continuous_link(const Problem& problem) {
  const int last = level_count(problem) - 1;
  bool lp_last = true;
  for (int j = 0; j < problem.core.column_count(); ++j)
    lp_last = lp_last && (column_level(problem, j) < last || !problem.core.columns[j].integer);
  const auto links = [&](int column, int row) {
    const Column& bounds = problem.core.columns[column];
    const int level = column_level(problem, column);
    const bool feeds_lp = lp_last && level == last - 1;
    return level < row_level(problem, row) && !bounds.integer && bounds.lower < bounds.upper && !feeds_lp;
  };
  const Stage stage(problem);  // it has an entry for each random coefficient
  for (int i = problem.first_follower_row(); i < problem.core.row_count(); ++i) {
    const StageRow& row = stage.all_rows()[i - problem.leader_rows];
    for (const auto& [entries, first] :
         {std::pair{&row.leader, 0}, {&row.follower, problem.leader_columns}}) {
      for (const Entry& entry : *entries) {
        if (!links(first + entry.index, i)) continue;
        return fmt::format(
            "the column {} is continuous and appears in the row {} of a lower level, so an optimum need not "
            "exist; make the column integer, on a finer scale if need be",
            problem.column_names[first + entry.index], problem.row_names[i]);
      }
    }
  }
  return std::nullopt;
}

/// Each point is held against the value function of every lower level, and then goes to the checker.
std::optional<double> check(Run& run, Recursion& recursion, const Point& point) {
  const Hierarchy& hierarchy = recursion.hierarchy();
  for (int level = hierarchy.depth() - 1; level > 0; --level) {
    const MilpResult best = recursion.best_reply(level, point);
    const SparseVector& objective = hierarchy.level(level).objective;
    if (!is_best_reply(objective, point, best, uncertainty(objective, point))) return std::nullopt;
  }
  const std::span leader = std::span(point).first(run.problem.leader_columns);
  const Checker::Check verdict = run.checker.offer_with_replies(leader, hierarchy.replies(point));
  return verdict.outcome == Outcome::Optimal ? std::optional(run.checker.cutoff()) : std::nullopt;
}

void offer_start(Run& run, Recursion& recursion, Incumbent& incumbent) {
  Subproblem decided = Subproblem::of_level(recursion.hierarchy(), 0, {});
  Point point = run.options.start;
  for (int j = 0; j < run.problem.leader_columns; ++j) {
    if (decided.columns[j].integer) point[j] = std::rint(point[j]);
    decided.fix(j, point[j]);
  }
  const bool allowed = run.problem.first_stage().admits(point);
  point.resize(decided.columns.size());
  if (allowed) recursion.refine(std::move(decided), point, incumbent);
  if (run.checker.incumbent()) {
    log::info("The start has the value {:.9g}.", run.progress.user_value(run.checker.value()));
  } else if (!run.stop.requested()) {
    warn_of_infeasible_start();
  }
}

}  // namespace

Obstacle find_obstacle(const Task& task) {
  if (!task.problem.lower_levels) return "it needs more than two decision makers";
  const Options& options = task.options;
  const bool averse = !options.risk.is_expectation() && task.problem.scenario_count() > 1;
  for (const auto& [asked, flag] : {std::pair{options.pessimistic, "--pessimistic"},
                                    {options.margin > 0, "--margin"},
                                    {averse, "--risk"}}) {
    if (asked) return fmt::format("{} is not supported with more than two decision makers", flag);
  }
  return find_continuous_link(task.problem);
}

Techniques techniques() {
  return {kThreatSearch, covering::kThreatPool, covering::kBoundProbes,
          kRefutation,   kKillerReplies,        kLiftedThreats};
}

SearchResult search(Run& run, TwoLevelSolver two_level) {
  const Hierarchy hierarchy(run.problem);
  Recursion recursion(hierarchy, run.options, run.stop, std::move(two_level), &run.progress);
  Incumbent incumbent{.check = [&](const Point& point) { return check(run, recursion, point); }};
  if (!run.options.start.empty()) offer_start(run, recursion, incumbent);
  SearchResult result = recursion.solve(incumbent, {run.options.node_limit, &run.progress, run.group});
  // No value lies between the cutoff and the next step.
  const bool closed = run.checker.value() - run.checker.cutoff() <= hierarchy.level(0).step / 2;
  if (result.termination == Termination::Complete && closed) result.bound = run.checker.value();
  return result;
}

}  // namespace twostage::multilevel
