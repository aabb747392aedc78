#include "engines/benders/benders.h"

#include <fmt/core.h>

#include <numeric>

#include "engines/benders/patience.h"
#include "engines/benders/root_loop.h"
#include "engines/benders/search.h"
#include "engines/brief_replies.h"
#include "engines/penalty_cap.h"
#include "engines/replica.h"
#include "search/milp_solver.h"
#include "search/sharing/shared_tree.h"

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
  if (!column || has_lp_recourse(task) || decomposes_in_part(task)) return std::nullopt;
  const auto because = [&](int j, const char* reason) {
    return fmt::format("the second stage depends on the continuous column {}, and {}",
                       task.problem.column_names[j], reason);
  };
  if (structure.continuous_link && !structure.recourse) {
    return because(structure.continuous_link->column, "it is no recourse problem");
  }
  if (task.options.pessimistic && !structure.recourse) return because(*column, "the follower is pessimistic");
  if (!task.options.risk.is_neutral(task.problem.scenarios)) {
    return because(*column, "not convexly, which this engine handles under the expectation alone");
  }
  return std::nullopt;
}

Obstacle obstacle_to_l_shaped(const Task& task) {
  for (int j = 0; j < task.problem.leader_columns; ++j) {
    if (task.problem.core.columns[j].integer)
      return fmt::format("the column {} is integer", task.problem.column_names[j]);
  }
  return obstacle_to_lp_recourse(task);
}

/// `before` holds the bound and the counts of the searches so far.
SearchResult search_tree(Decomposition& decomposition, Regime regime, DeferredChecker& checker,
                         const SearchResult& before) {
  const Run& run = decomposition.run;
  TreeOptions options{.node_limit = run.options.node_limit - before.nodes,
                      .reliability = 2,
                      .progress = &run.progress,
                      .debug_point = decomposition.master.debug_point(run)};
  if (run.problem.scenario_count() == 1 && !run.structure.random_costs)
    options.objective_step = objective_step(run.problem.core.columns);
  Tree tree(decomposition.master.model(), std::move(options), run.stop);
  Search search(decomposition, regime, checker, decomposition.hierarchy.size());
  sharing::Replica replica =
      regime == Regime::Convex ? sharing::replica_of(run, checker) : sharing::replica_of(run);
  SearchResult result = sharing::SharedTree(std::move(replica), tree, search).solve();
  result.nodes += before.nodes;
  result.cuts += before.cuts;
  return checker.confirm(result);
}

/// A decision that is best, or nearly, for the coarsest `levels` of the hierarchy. Empty if none was found.
std::vector<double> scout_levels(Decomposition& decomposition, int levels, SearchResult& total) {
  constexpr long kMostNodes = 500;
  const Run& run = decomposition.run;
  DeferredChecker never_checked(run, {.work = kInfinity, .gap = tolerance::kSmallShare});
  Search search(decomposition, Regime::Scouting, never_checked, levels);
  // Under a node limit, most nodes are kept for the search proper.
  const long nodes = std::min(kMostNodes, run.options.node_limit / 4);
  const SearchResult found =
      Tree(decomposition.master.model(), {.node_limit = nodes}, run.stop).solve(search);
  total.bound = std::max(total.bound, std::min(found.bound, search.cutoff()));
  total.nodes += found.nodes;
  total.cuts += found.cuts;
  return {never_checked.best().begin(), never_checked.best().end()};
}

/// Finds a good incumbent by short searches that take the second stage as its LPs, so that few decisions ever
/// need their integer second stage. On the way it fills the hierarchy with bundles.
SearchResult scout(Decomposition& decomposition) {
  AggregationHierarchy& hierarchy = decomposition.hierarchy;
  SearchResult total;
  std::vector<double> best = scout_levels(decomposition, 1, total);
  kScouting.record(!best.empty());
  if (best.empty()) return total;
  hierarchy.add_bundles(best);
  if (hierarchy.size() > 2) {
    std::vector<double> better = scout_levels(decomposition, hierarchy.size() - 1, total);
    if (!better.empty()) best = std::move(better);
  }
  decomposition.run.progress.report(total.bound, total.nodes, total.cuts);
  decomposition.run.checker.offer(best);
  return total;
}

/// `decision` with each continuous linking column that it uses at the end of its range that relaxes the
/// second stage, if it has one.
std::vector<double> generous(Decomposition& decomposition, std::span<const double> decision) {
  Milp milp = decomposition.master.first_stage();
  BlockBounds& bounds = decomposition.hierarchy.finest();
  bounds.move_to(decision);
  const Affine slope = bounds.combine(0, bounds.size()).cut;
  for (int j = 0; j < milp.column_count(); ++j) {
    Column& column = milp.columns[j];
    const double wish = slope.finite() ? slope.slope[j] : 0;
    column.cost = std::isfinite(wish < 0 ? column.upper : column.lower) ? wish : 0;
    const bool unused = decision[j] == (wish < 0 ? column.lower : column.upper);
    if (column.integer || column.cost == 0 || unused) column.lower = column.upper = decision[j];
  }
  return solve_milp(milp, decomposition.run.stop).point;
}

/// A decision that fits fractional replies tightly makes whole ones dear, and very hard to prove. So this
/// offers a generous one, and then halves its way to `tight` for as long as that pays and the scenarios stay
/// easy.
void offer_towards(Decomposition& decomposition, std::span<const double> tight) {
  constexpr int kMostHalvings = 8;
  const Run& run = decomposition.run;
  std::vector<double> decision = generous(decomposition, tight);
  for (int step = 0; step <= kMostHalvings && !decision.empty() && !std::ranges::equal(decision, tight);
       ++step) {
    const double before = run.checker.value();
    offer_if_easy(run, decision);
    if (run.checker.value() == before) return;
    for (std::size_t j = 0; j < decision.size(); ++j) decision[j] = std::midpoint(decision[j], tight[j]);
  }
}

/// Takes the second stage as its LPs, for a bound and a decision.
SearchResult search_relaxation(Decomposition& decomposition) {
  constexpr long kMostNodes = 500;
  const Run& run = decomposition.run;
  DeferredChecker never_checked(run,
                                {.work = kInfinity, .first_at_once = false, .gap = tolerance::kTinyShare});
  Search search(decomposition, Regime::Convex, never_checked, 1);
  Tree tree(decomposition.master.model(),
            {.node_limit = std::min(kMostNodes, run.options.node_limit / 4), .progress = &run.progress},
            run.stop);
  SearchResult result = tree.solve(search);
  result.bound = std::min(result.bound, search.cutoff());
  run.progress.report(result.bound, result.nodes, result.cuts);
  if (!never_checked.best().empty()) offer_towards(decomposition, never_checked.best());
  result.termination = run.stop.requested() ? Termination::Stopped : Termination::Failed;
  return result;
}

/// The root, and then the trees that make the search exact for this kind of second stage.
SearchResult run_phases(Decomposition& decomposition) {
  constexpr double kMostRowsOfEquivalent = 1e6;
  const Run& run = decomposition.run;
  const Master& master = decomposition.master;
  const bool lp_recourse = has_lp_recourse(run);
  SearchResult before;
  if (lp_recourse && master.linear()) {
    before = solve_at_root(decomposition);
    const bool equivalent_follows =
        run.options.engine == "auto" && equivalent_rows(run.problem) <= kMostRowsOfEquivalent;
    if (before.termination != Termination::Failed || equivalent_follows) return before;
  } else if (master.strong() || !master.switched()) {
    // Cuts are lifted over switches best at integral points, so a light master with switches has no root.
    if (master.strong() && master.batches().count == 0 && run.options.uses(kStepCuts))
      decomposition.hierarchy.finest().allow_step_cuts(master.floor());
    cut_root(decomposition);
  }

  if (decomposes_in_part(run)) return search_relaxation(decomposition);
  DeferredChecker at_once(run, {});
  const bool discrete = master.integer_linking() && master.batches().count == 0;
  if (lp_recourse && (master.strong() || !discrete)) {
    before = search_tree(decomposition, Regime::Convex, decomposition.checker, before);
    // It takes the LPs' word for a decision's cost. If the checker disagrees, a warier search follows.
    if (before.termination != Termination::Failed) return before;
    if (!discrete) return search_tree(decomposition, Regime::Convex, at_once, before);
  } else if (discrete && kScouting.applies(run)) {
    before = scout(decomposition);
  }
  if (run.checker.unbounded()) return {Termination::Unbounded};
  return search_tree(decomposition, discrete ? Regime::Discrete : Regime::Regions, at_once, before);
}

SearchResult decompose(Run& run) {
  Decomposition decomposition(run);
  const SearchResult result = run_phases(decomposition);
  for (int index = 0; index < decomposition.hierarchy.size(); ++index)
    decomposition.hierarchy.level(index).log_answers();
  return result;
}

/// Threads and ranks go to the scenarios alone, unless much of the time will go into the master's tree.
Sharing sharing_for(const Task& task) {
  constexpr int kFewScenarios = 10;
  constexpr int kManyLinkingColumns = 100;
  const auto leader = std::span(task.problem.core.columns).first(task.problem.leader_columns);
  if (std::ranges::none_of(leader, &Column::integer) || decomposes_in_part(task)) return Sharing::None;
  const int scenarios = task.problem.scenario_count();
  if (scenarios == 1 || first_stage_dominates(task.problem)) return Sharing::Search;
  const bool most_threads_fit =
      2 * sharing::replicas_per_rank(task.problem, task.options) > task.options.threads;
  // With more scenarios than linking columns, replicas that repeat the master cost more than they gain.
  const auto links = static_cast<int>(task.structure.linking_columns.size());
  const bool large_master = links >= std::max(kManyLinkingColumns, scenarios) && most_threads_fit;
  return (scenarios <= kFewScenarios || large_master) && Master(task).strong() ? Sharing::Search
                                                                               : Sharing::None;
}

SearchResult solve(Run& run) {
  return with_capped_penalties(run, decompose);
}

}  // namespace
}  // namespace benders

const Engine kBendersEngine{"benders",
                            benders::obstacle,
                            benders::solve,
                            {benders::kLevelMethod,
                             benders::kPartialPasses,
                             kBunching,
                             kAggregation,
                             benders::kBundles,
                             benders::kLightMaster,
                             benders::kScenarioRows,
                             benders::kIntegerCuts,
                             benders::kDualFunctions,
                             benders::kMasterCuts,
                             benders::kRoundingCuts,
                             benders::kStepCuts,
                             kPerspectiveBounds,
                             kLeastElement,
                             benders::kScouting,
                             benders::kRoundingHeuristic,
                             benders::kNeighbourhoodSearch,
                             benders::kTabulatedParts,
                             enumeration::kEnumeration,
                             enumeration::kStoredBases},
                            benders::sharing_for};

const Engine kLShapedEngine{"l-shaped",
                            benders::obstacle_to_l_shaped,
                            benders::solve,
                            {benders::kLevelMethod, benders::kPartialPasses, kBunching, kAggregation}};

bool decomposes_in_part(const Task& task) {
  constexpr int kManyScenarios = 10;
  constexpr long kManyColumns = 5000;
  const Problem& problem = task.problem;
  const bool large = problem.scenario_count() >= kManyScenarios &&
                     1L * problem.scenario_count() * problem.follower_columns() >= kManyColumns;
  return task.options.engine == "auto" && task.structure.recourse && !task.structure.lp_follower && large &&
         benders::continuous_linking_column(task);
}

bool repays_decomposition(const Task& task) {
  constexpr double kFewRows = 1000;
  const Problem& problem = task.problem;
  return (problem.scenario_count() > 1 || problem.scenario_tree) &&
         benders::equivalent_rows(problem) > kFewRows;
}

Obstacle obstacle_to_lp_recourse(const Task& task) {
  if (!task.structure.recourse) return "it is no recourse problem";
  if (!task.structure.lp_follower) return "a column after the first stage is integer";
  return std::nullopt;
}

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
