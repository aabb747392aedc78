#include "engines/benders/benders.h"

#include <fmt/core.h>

#include "engines/benders/benders_handler.h"
#include "engines/benders/techniques.h"

namespace twostage {
namespace benders {
namespace {

std::optional<int> continuous_linking_column(const Task& task) {
  for (const int j : unfixed_linking_columns(task)) {
    if (!task.problem.core.columns[j].integer) return j;
  }
  return std::nullopt;
}

std::optional<std::string> obstacle(const Task& task) {
  const Structure& structure = task.structure;
  const std::optional<int> column = continuous_linking_column(task);
  if (!column || (structure.recourse && structure.lp_follower)) return std::nullopt;
  const auto because = [&](int j, const char* reason) {
    return fmt::format("the second stage depends on the continuous column {}, and {}",
                       task.problem.column_names[j], reason);
  };
  if (structure.continuous_link && !structure.recourse) {
    return because(structure.continuous_link->column, "it is no recourse problem");
  }
  if (task.options.pessimistic && !structure.recourse) return because(*column, "the follower is pessimistic");
  if (task.options.risk.kind != Risk::Kind::Expectation && task.problem.scenario_count() > 1) {
    return because(*column, "not convexly, which this engine handles under the expectation alone");
  }
  return std::nullopt;
}

/// Finds a good incumbent by LPs alone, so that few decisions ever need their integer second stage.
SearchResult find_incumbent_by_lps(Run& run, const Master& master, AggregationHierarchy& hierarchy) {
  SearchResult search;
  std::vector<double> best = solve_relaxed_master(run, master, hierarchy, 1, search);
  if (best.empty()) return search;
  hierarchy.add_bundles(best);
  if (hierarchy.size() > 2) {
    std::vector<double> better = solve_relaxed_master(run, master, hierarchy, hierarchy.size() - 1, search);
    if (!better.empty()) best = std::move(better);
  }
  run.progress.report(search.bound, search.nodes, search.cuts);
  run.checker.offer(best);
  return search;
}

SearchResult solve(Run& run) {
  const Master master(run);
  AggregationHierarchy hierarchy(run, master.integer_linking() && run.options.uses(kBundles));
  const bool seeks_incumbent =
      run.structure.recourse && master.integer_linking() && run.options.uses(kRelaxationHeuristic);
  const SearchResult heuristic =
      seeks_incumbent ? find_incumbent_by_lps(run, master, hierarchy) : SearchResult{};
  if (run.checker.unbounded()) return {Termination::Unbounded};
  TreeOptions options{.node_limit = run.options.node_limit - heuristic.nodes,
                      .progress = &run.progress,
                      .debug_point = master.debug_point(run)};
  if (run.problem.scenario_count() == 1 && !run.structure.random_costs) {
    options.objective_step = objective_step(run.problem.core.columns);
  }
  BendersHandler handler(run, master, hierarchy);
  SearchResult search = Tree(master.model(), std::move(options), run.stop).solve(handler);
  for (int index = 0; index < hierarchy.size(); ++index) hierarchy.level(index).log_answers();
  search.nodes += heuristic.nodes;
  search.cuts += heuristic.cuts;
  return search;
}

}  // namespace
}  // namespace benders

const Engine kBendersEngine{
    "benders",
    benders::obstacle,
    benders::solve,
    {benders::kIntegerCuts, benders::kLagrangianCuts, benders::kDualFunctions, benders::kBundles,
     benders::kRelaxationHeuristic, benders::kStabilisation, benders::kScenarioRows}};

bool has_scenarios_and_integer_links(const Task& task) {
  return task.problem.scenario_count() > 1 && !benders::continuous_linking_column(task);
}

bool has_large_lp_recourse(const Task& task) {
  constexpr long kManyColumns = 20'000;
  constexpr int kManyScenarios = 20;
  const Problem& problem = task.problem;
  return task.structure.recourse && task.structure.lp_follower &&
         problem.scenario_count() >= kManyScenarios &&
         1L * problem.scenario_count() * problem.follower_columns() >= kManyColumns;
}

}  // namespace twostage
