#include "engines/complementarity/engine.h"

#include <fmt/core.h>

#include "engines/complementarity/handler.h"
#include "engines/complementarity/linearisation.h"
#include "engines/high_point_relaxation.h"
#include "engines/node_problem.h"
#include "engines/replica.h"
#include "search/sharing/shared_tree.h"
#include "util/log.h"

namespace twostage::complementarity {
namespace {

std::optional<std::string> obstacle(const Task& task) {
  for (int j = task.problem.leader_columns; j < task.problem.core.column_count(); ++j) {
    if (task.problem.core.columns[j].integer) {
      return fmt::format("the follower's column {} is integer", task.problem.column_names[j]);
    }
  }
  return {};
}

/// A follower with no floor has no multipliers, so the search never asks it. Asking lets the log say why.
void ask_follower_once(Run& run) {
  constexpr long kNodesForAnyPoint = 100;
  const MilpResult any =
      any_point(high_point_relaxation(run.problem, {}), run.stop, {.nodes = kNodesForAnyPoint});
  if (any.outcome == Outcome::Optimal) run.checker.offer(any.point);
}

/// The other columns of the follower only complete a reply.
std::vector<int> priced_columns_first(const SingleLevel& model) {
  std::vector<int> priority(model.milp.columns.size());
  for (const ProductColumn& product : model.products) priority[product.left] = priority[product.right] = 1;
  return priority;
}

/// With prices, the reaction to one decision takes a search of its own.
void offer_priced_start(Run& run) {
  const std::optional<Problem> fixed = with_decision(run.problem, run.options.start);
  if (fixed) {
    Conditions conditions =
        optimality_conditions({*fixed, run.structure, run.options}, run.stop, run.evaluator.workers());
    ConditionHandler handler(run, conditions);
    Tree(conditions.model.milp, {}, run.stop).solve(handler);
  }
  if (run.checker.incumbent()) {
    log::info("The start has the value {:.9g}.", run.progress.user_value(run.checker.value()));
  } else if (!run.stop.requested()) {
    warn_of_infeasible_start();
  }
}

SearchResult solve(Run& run) {
  if (run.problem.prices && !run.options.start.empty()) offer_priced_start(run);
  Conditions conditions = optimality_conditions(run, run.stop, run.evaluator.workers());
  log::detail("The optimality conditions have {} columns, {} rows, {} pairs and {} products.",
              conditions.model.milp.column_count(), conditions.model.milp.row_count(),
              conditions.model.pairs.size(), conditions.model.products.size());
  Milp relaxation = conditions.model.milp;
  std::vector<DetachedDual> duals;
  if (!run.problem.prices && run.options.uses(kBlockingSides))
    duals = detach_duals(relaxation, conditions.model, run.problem.leader_columns, run.stop);
  ConditionHandler handler(run, conditions, std::move(duals));
  Tree tree(std::move(relaxation),
            {.node_limit = run.options.node_limit,
             .priority = priced_columns_first(conditions.model),
             .reliability = 1,
             .progress = &run.progress},
            run.stop);
  const SearchResult result = sharing::SharedTree(sharing::replica_of(run), tree, handler).solve();
  const bool no_solution = result.termination == Termination::Complete && !run.checker.incumbent();
  if (no_solution && !run.problem.prices) ask_follower_once(run);
  return result;
}

std::optional<std::string> obstacle_to_prices(const Task& task) {
  if (!task.problem.prices) return "the problem has neither products nor shadow prices";
  return {};
}

}  // namespace

bool has_many_decisions(const Task& task) {
  constexpr double kFewDecisions = 1e4;
  double decisions = 1;
  for (const int j : task.structure.linking_columns) {
    const Column& column = task.problem.core.columns[j];
    decisions *= column.upper - column.lower + 1;
  }
  if (task.structure.continuous_link) return true;
  return !task.structure.binary_linking && task.problem.scenario_count() == 1 && decisions > kFewDecisions;
}

const Engine& engine() {
  static const Engine instance{"complementarity",
                               obstacle,
                               solve,
                               {kDualityCut, kPairProbing, kBlockingSides, kPatternSearch},
                               shares_search};
  return instance;
}

const Engine& prices_engine() {
  static const Engine instance{"prices",
                               obstacle_to_prices,
                               solve,
                               {kDualityCut, kPairProbing, kPatternSearch, kLinearisation, kPathLists,
                                kFlipSearch, kRefill, kReplyRanking, kTollAnnealing},
                               shares_search};
  return instance;
}

}  // namespace twostage::complementarity
