#include "engines/branch_and_cut/engine.h"

#include "engines/branch_and_cut/bilevel_tree.h"
#include "engines/replica.h"
#include "search/sharing/race.h"

namespace twostage::branch_and_cut {
namespace {

const Technique kWideBranching{"wide-branching", Technique::Kind::Branching};

/// One node of the relaxation costs more than a warm solve of the follower, so a few decisions are best tried
/// before the tree begins.
bool has_few_decisions_over_an_lp(const Task& task) {
  constexpr double kFewDecisions = 32;
  constexpr int kManyRows = 500;
  double decisions = 1;
  for (const int j : task.structure.linking_columns) {
    const Interval range = range_of({{j, 1}}, task.problem.core.columns);
    decisions *= range.upper - range.lower + 1;
  }
  return task.structure.lp_follower && task.problem.core.row_count() >= kManyRows &&
         decisions <= kFewDecisions;
}

Obstacle find_obstacle(const Task& task) {
  const auto& link = task.structure.continuous_link;
  if (!link || task.structure.recourse) return std::nullopt;
  return "it needs integer linking columns, but " + task.problem.column_names[link->column] + " in row " +
         task.problem.row_names[link->row] + " is continuous";
}

/// The tree with the better bound gets most of the work.
BilevelTree& whose_turn(BilevelTree& narrow, BilevelTree& wide) {
  constexpr long kLeadersShare = 4;
  const bool wide_leads = wide.result().bound > narrow.result().bound;
  BilevelTree& leading = wide_leads ? wide : narrow;
  BilevelTree& trailing = wide_leads ? narrow : wide;
  return trailing.work() * kLeadersShare < leading.work() ? trailing : leading;
}

/// If the narrow tree is not done soon, a wide one joins it. They share the incumbent, and the first to
/// finish ends the search.
SearchResult search(Run& run) {
  constexpr long kHeadStart = 100'000'000;
  enumeration::Enumeration enumeration(run);
  const bool enumerated = has_few_decisions_over_an_lp(run) && enumeration.finish();
  if (enumerated) return {Termination::Complete, run.checker.cutoff()};
  const Relaxation relaxation(run);
  if (relaxation.infeasible) return {Termination::Complete, kInfinity};
  BilevelTree narrow(run, relaxation, enumeration, false);
  std::optional<BilevelTree> wide;
  const bool racing = !relaxation.followers.empty() && run.options.uses(kWideBranching);
  sharing::Race race(sharing::replica_of(run), racing ? &narrow.shared() : nullptr);
  for (SearchResult total;;) {
    if (racing && !wide && narrow.work() >= kHeadStart) {
      wide.emplace(run, relaxation, enumeration, true);
      race.enter(wide->shared());
    }
    const std::optional<SearchResult> won = race.run_if_due();
    if (won) return *won;
    BilevelTree& tree = wide ? whose_turn(narrow, *wide) : narrow;
    tree.advance(run.options.node_limit - total.nodes);
    if (&tree != &narrow) kWideBranching.record(tree.result().bound > total.bound);
    const SearchResult second = wide ? wide->result() : SearchResult{};
    total = {tree.result().termination, std::max(total.bound, tree.result().bound),
             narrow.result().nodes + second.nodes, narrow.result().cuts + second.cuts};
    if (total.termination != Termination::NodeLimit || total.nodes >= run.options.node_limit) return total;
    const bool outdone = total.nodes > 1 && total.bound < run.options.rival_bound;
    if (outdone) return total;
    run.progress.report(total.bound, total.nodes, total.cuts);
  }
}

Techniques techniques() {
  Techniques all{enumeration::kEnumeration,
                 enumeration::kStoredBases,
                 kFollowerFixing,
                 kCliqueMerging,
                 kRootCuts,
                 kDisjunctionBranching,
                 kWideBranching};
  for (const SeparatorPlugin* plugin : plugins().separators) all.emplace_back(plugin->technique);
  for (const DecisionCutPlugin* plugin : plugins().decision_cuts) all.emplace_back(plugin->technique);
  for (const HeuristicPlugin* plugin : plugins().heuristics) all.emplace_back(plugin->technique);
  return all;
}

}  // namespace

const Engine& engine() {
  static const Engine instance{"branch-and-cut", find_obstacle, search, techniques(), shares_search};
  return instance;
}

}  // namespace twostage::branch_and_cut
