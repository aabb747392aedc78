#include "engines/extensive/engine.h"

#include "engines/branch_and_cut/engine.h"
#include "engines/brief_replies.h"
#include "engines/complementarity/engine.h"
#include "engines/extensive/deterministic_equivalent.h"
#include "engines/extensive/single_milp.h"
#include "search/milp_solver.h"

namespace twostage::extensive {
namespace {

/// The deterministic equivalent of a bilevel problem, as a task for another engine.
struct BilevelEquivalent {
  Problem problem;
  Structure structure;
  Options options;

  explicit BilevelEquivalent(const Task& original)
      : problem(deterministic_equivalent(original.problem, original.structure, original.options.risk)),
        structure(analyse(problem)),
        options(original.options) {
    options.risk = {};
    if (problem.leader_columns > original.problem.leader_columns) {
      options.start.clear();
      options.debug_solution.clear();
    }
  }

  Task task() const { return {problem, structure, options}; }
  const Engine& engine() const {
    return structure.continuous_link ? complementarity::engine() : branch_and_cut::engine();
  }
};

long scenario_rows(const Problem& problem) {
  return 1L * (problem.core.row_count() - problem.leader_rows) * problem.scenario_count();
}

SearchResult solve_bilevel(Run& run) {
  const BilevelEquivalent equivalent(run);
  Evaluator evaluator(equivalent.problem, equivalent.structure, equivalent.options, run.stop, &run.progress);
  Checker checker(equivalent.problem, equivalent.options, evaluator, run.progress,
                  [&](const SharedSolution& solution) {
                    run.checker.offer(std::span(solution->leader).first(run.problem.leader_columns),
                                      solution->replies.front().decisions);
                  });
  if (!equivalent.options.start.empty()) checker.offer(equivalent.options.start);
  Run inner{equivalent.task(), run.stop, run.progress, evaluator, checker, run.group};
  SearchResult result = equivalent.engine().solve(inner);
  if (checker.unbounded()) result.termination = Termination::Unbounded;
  if (result.termination == Termination::Complete && !incumbent_attains(run, checker.value())) {
    result.termination = Termination::Failed;
  }
  return result;
}

std::optional<std::string> obstacle(const Task& task) {
  if (task.structure.recourse) return {};
  const BilevelEquivalent equivalent(task);
  return equivalent.engine().obstacle(equivalent.task());
}

/// A large equivalent may use up the time limit at its root, so it gets a first incumbent without it.
void offer_cheapest_first_stage(Run& run) {
  constexpr long kNodes = 100;
  const MilpResult cheapest = solve_milp(run.problem.first_stage(), run.stop, {.nodes = kNodes});
  if (cheapest.value < kInfinity) offer_if_easy(run, cheapest.point);
}

SearchResult solve(Run& run) {
  if (run.problem.scenario_count() > 1 && !has_few_rows(run.problem)) offer_cheapest_first_stage(run);
  if (run.checker.unbounded()) return {Termination::Unbounded};
  return run.structure.recourse ? solve_single_milp(run) : solve_bilevel(run);
}

/// An LP has no tree, and CBC's is its own.
Sharing sharing_for(const Task& task) {
  const bool linear = std::ranges::none_of(task.problem.core.columns, &Column::integer);
  return task.structure.recourse && (linear || !task.options.uses(kOwnTree)) ? Sharing::None
                                                                             : Sharing::Search;
}

Techniques techniques() {
  Techniques names = branch_and_cut::engine().techniques;
  names.insert(names.end(), {kOwnTree, kPresolve, kMilpCuts, kHeuristics});
  return names;
}

}  // namespace

bool has_few_rows(const Problem& problem) {
  constexpr long kMostRows = 2000;
  return scenario_rows(problem) <= kMostRows;
}

bool is_small(const Task& task) {
  constexpr long kTinyRows = 200;
  const Problem& problem = task.problem;
  // Over integer linking columns, a decomposition may have far stronger cuts.
  const bool small =
      task.structure.continuous_link ? has_few_rows(problem) : scenario_rows(problem) <= kTinyRows;
  return task.structure.recourse && (problem.scenario_count() == 1 || (task.structure.lp_follower && small));
}

bool has_weak_decomposition(const Task& task) {
  return task.structure.recourse && !task.structure.lp_follower && task.structure.continuous_link;
}

const Engine& engine() {
  static const Engine instance{"extensive", obstacle, solve, techniques(), sharing_for};
  return instance;
}

}  // namespace twostage::extensive
