#include "engines/benders/search.h"

#include "engines/benders/plugins/plugins.h"
#include "engines/benders/unbounded_master.h"

namespace twostage::benders {

Search::Search(Decomposition& own_decomposition, Regime own_regime, DeferredChecker& own_checker,
               int own_levels)
    : decomposition(own_decomposition),
      run(decomposition.run),
      master(decomposition.master),
      regime(own_regime),
      checker(own_checker),
      levels(own_levels) {
  for (const PluginMaker make : kPlugins) {
    if (std::unique_ptr<Plugin> plugin = make(*this)) plugins_.push_back(std::move(plugin));
  }
}

Verdict Search::prepare(Node& node) {
  if (regime == Regime::Convex) checker.check_if_due(total_work(node));
  const bool enumerated = regime == Regime::Discrete && enumeration_.keep_pace(total_work(node));
  if (enumerated) return Verdict::Close;
  if (seeded_) return Verdict::Continue;
  seeded_ = true;
  for (const Row& cut : decomposition.root_cuts) node.add_cut(cut, Scope::Global);
  if (decomposition.root_cuts.empty() && node.lower()[master.theta(0)] == -kInfinity) {
    BlockBounds& bounds = decomposition.hierarchy.level(0);
    bounds.move_to(master.middle());
    bounds.sweep(Query::Kind::Relaxation, kInfinity);
    master.seed(node, bounds);
  }
  return Verdict::Continue;
}

Verdict Search::separate(Node& node) {
  for (const std::unique_ptr<Plugin>& plugin : plugins_) {
    const bool cut = plugin->separate(node);
    if (cut) break;
  }
  return Verdict::Continue;
}

Verdict Search::enforce(Node& node) {
  PointBound unremembered;
  const bool discrete = regime == Regime::Discrete || regime == Regime::Scouting;
  Candidate candidate{node, discrete ? point_bound(node) : unremembered};
  for (const std::unique_ptr<Plugin>& plugin : plugins_) {
    const std::optional<Verdict> verdict = plugin->enforce(candidate);
    if (verdict) return *verdict;
  }
  return Verdict::Unresolved;
}

Verdict Search::unbounded(Node& node) {
  if (regime == Regime::Scouting) return Verdict::Unresolved;
  for (int j = 0; j < run.problem.leader_columns; ++j) {
    const Column& column = run.problem.core.columns[j];
    const bool varies_in_cost = column.cost != 0 && column.lower < column.upper;
    if (varies_in_cost && !std::ranges::binary_search(master.linking(), j)) cuts_hold_nonlinking = true;
  }
  return bound_master(node, run, master, decomposition.hierarchy.finest());
}

PointBound& Search::point_bound(const Node& node) {
  constexpr std::size_t kMostRememberedNumbers = 1 << 23;
  constexpr std::size_t kNumbersOfOverhead = 16;
  if (point_bounds_.size() * (master.linking().size() + kNumbersOfOverhead) >= kMostRememberedNumbers)
    point_bounds_.clear();
  std::vector<double> key;
  for (const int j : master.linking()) key.push_back(node.point()[j]);
  return point_bounds_[key];
}

BlockBounds& Search::bounds_at(Candidate& candidate) {
  BlockBounds& bounds = decomposition.hierarchy.finest();
  if (!candidate.bounds_are_here) bounds.move_to(candidate.node.point());
  candidate.bounds_are_here = true;
  return bounds;
}

bool Search::cut_if_worthwhile(Node& node, const BlockBounds& bounds) const {
  constexpr double kWorthwhileShare = 0.1;
  const double cost = master.second_stage_cost(node.point());
  // With no incumbent, a small share of the cost stands in for the gap.
  const double way = target(node) == kInfinity ? slack(cost, tolerance::kSmallShare) : target(node) - cost;
  if (!(bounds.total() - cost >= kWorthwhileShare * way)) return false;
  return master.add_cuts(node, bounds);
}

Verdict Search::offer_and_close(Node& node) {
  const Checker::Check check = run.checker.offer(node.point());
  if (check.outcome == Outcome::Unbounded) return Verdict::Unbounded;
  // A follower with no floor has none for any decision, so none is allowed.
  if (run.structure.recourse && run.evaluator.met_unbounded_follower()) return Verdict::Close;
  // If the checker's value is higher, a big M has hidden part of the cost, and branching brings it out.
  return node.bound() >= cutoff() ? Verdict::Close : Verdict::Continue;
}

}  // namespace twostage::benders
