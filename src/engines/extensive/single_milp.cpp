#include "engines/extensive/single_milp.h"

#include "backend/cbc.h"
#include "backend/polish.h"
#include "engines/brief_replies.h"
#include "engines/extensive/cut_loop.h"
#include "engines/extensive/reduced_milp.h"
#include "engines/high_point_relaxation.h"
#include "engines/node_problem.h"
#include "engines/replica.h"
#include "search/heuristics/heuristics.h"
#include "search/sharing/shared_tree.h"

namespace twostage::extensive {
namespace {

constexpr int kMostCompactRows = 250;
constexpr long kNodesBeforeRestart = 400;
constexpr double kMostHeuristicShare = 2.5;

/// Offers a point of the high-point relaxation by its first stage, with the rest as hints.
Checker::Check offer_point(Run& run, std::span<const double> point) {
  const Problem& problem = run.problem;
  return run.checker.offer(
      point.first(problem.leader_columns),
      point.subspan(problem.leader_columns, problem.scenario_count() * problem.follower_columns()));
}

bool has_integer_column(const Milp& milp) {
  return std::ranges::any_of(milp.columns, &Column::integer);
}

std::vector<double> all_decisions(const Solution& solution) {
  std::vector<double> point = solution.leader;
  for (const Reply& reply : solution.replies)
    point.insert(point.end(), reply.decisions.begin(), reply.decisions.end());
  return point;
}

class MilpRules final : public Handler {
 public:
  MilpRules(Run& run, const Milp& milp, const ReducedMilp& reduced)
      : run_(run),
        milp_(milp),
        reduced_(reduced),
        heuristics_(reduced.milp, run.stop, kMostHeuristicShare),
        cut_loop_(reduced.milp, run.stop) {
    const auto first_stage = std::span(milp.columns).first(run.problem.leader_columns);
    polishes_ = has_integer_column(milp) && !std::ranges::all_of(first_stage, &Column::integer);
    if (!run.checker.incumbent()) return;
    std::vector<double> point = adopt_incumbent();
    if (polishes_ && !run.options.start.empty()) offer(std::move(point));
  }

  void cut_below_root() { cut_loop_.reach_below_root(); }

  /// An optimal solution's replies have to be the best ones, and not just within the gap.
  SearchResult conclude(const SearchResult& search) {
    if (has_hard_replies_ && search.termination == Termination::Complete && run_.checker.incumbent()) {
      run_.progress.report(search.bound, search.nodes, search.cuts);
      offer_point(run_, all_decisions(*run_.checker.incumbent()));
    }
    return search;
  }

  double cutoff() const override { return run_.checker.cutoff(); }
  long extra_work() const override { return heuristics_.work(); }
  Verdict unbounded(Node& /*node*/) override { return Verdict::Unbounded; }

  Verdict prepare(Node& /*node*/) override {
    cut_loop_.enter_node();
    return Verdict::Continue;
  }

  Verdict separate(Node& node) override {
    // The root may take long, and the tree reports only between nodes.
    if (node.depth() == 0) run_.progress.report(node.bound(), 0, 0);
    if (run_.options.uses(kHeuristics)) {
      // A point that is better by less than the gap still lowers the cutoff.
      const std::vector<double> point = heuristics_.improve(node, incumbent_, cutoff_for_heuristics());
      kHeuristics.record(!point.empty());
      if (!point.empty()) offer(reduced_.original_point(point));
    }
    if (run_.options.uses(kMilpCuts)) kMilpCuts.record(cut_loop_.add_cuts(node, cutoff()));
    return Verdict::Continue;
  }

  Verdict enforce(Node& node) override {
    offer(reduced_.original_point(node.point()));
    return incumbent_attains(run_, node.lp().objective()) ? Verdict::Close : Verdict::Continue;
  }

 private:
  double cutoff_for_heuristics() const {
    return run_.checker.value() - slack(run_.checker.value(), tolerance::kFeasibility);
  }

  /// Hands the checker's incumbent to the heuristics, and returns it as a point of the whole MILP.
  std::vector<double> adopt_incumbent() {
    std::vector<double> point = all_decisions(*run_.checker.incumbent());
    incumbent_ = reduced_.reduced_point(point);
    point.resize(milp_.columns.size());
    return point;
  }

  /// A hard second stage must not keep the run from a solution. So the point's own replies count at once, and
  /// the best ones are sought only until that has once proved hard.
  void offer_once(std::span<const double> point) {
    const Problem& problem = run_.problem;
    const auto decision = point.first(problem.leader_columns);
    const auto hints =
        point.subspan(problem.leader_columns, problem.scenario_count() * problem.follower_columns());
    if (!may_have_hard_replies(run_)) {
      run_.checker.offer(decision, hints);
      return;
    }
    std::vector<Reply> replies;
    for (auto own = hints.begin(); own != hints.end(); own += problem.follower_columns())
      replies.push_back({{own, own + problem.follower_columns()}});
    const Checker::Check check = run_.checker.offer_with_replies(decision, std::move(replies));
    if (check.outcome != Outcome::Optimal) run_.checker.offer(decision, hints);
    if (check.outcome != Outcome::Optimal || has_hard_replies_) return;
    replies = brief_replies(run_, decision, hints);
    has_hard_replies_ = replies.empty();
    if (!has_hard_replies_) run_.checker.offer_with_replies(decision, std::move(replies));
  }

  /// The checker finds the best recourse for the first stage, and polishing the best continuous first stage
  /// for that recourse. They take turns for as long as the recourse improves.
  void offer(std::vector<double> point) {
    if (polishes_) polish(milp_, point, run_.stop);
    while (true) {
      const double before = run_.checker.value();
      offer_once(point);
      if (run_.checker.value() == before) return;
      const double offered = milp_.objective(point);
      point = adopt_incumbent();
      const bool improved = run_.checker.value() < offered - slack(offered, tolerance::kFeasibility);
      if (!polishes_ || !improved) return;
      const bool polished = polish(milp_, point, run_.stop);
      if (!polished) return;
    }
  }

  Run& run_;
  const Milp& milp_;
  const ReducedMilp& reduced_;
  Heuristics heuristics_;
  CutLoop cut_loop_;
  bool polishes_ = false;
  bool has_hard_replies_ = false;
  std::vector<double> incumbent_;  ///< In the reduced MILP's columns.
};

SearchResult search_own_tree(Run& run, const Milp& milp, const ReducedMilp& reduced) {
  // Branching on the first stage acts on all scenarios at once.
  std::vector<int> priority(reduced.milp.columns.size());
  for (std::size_t k = 0; k < reduced.sources.size() && run.problem.scenario_count() > 1; ++k) {
    priority[k] = reduced.sources[k] < run.problem.leader_columns ? 1 : 0;
  }
  // The compact simplex pays for the square of the tight rows, which cuts can double.
  const bool compact = has_integer_column(milp) &&
                       std::min(reduced.milp.row_count(), reduced.milp.column_count()) <= kMostCompactRows;
  Tree tree(reduced.milp,
            {.node_limit = std::min(1L, run.options.node_limit),
             .objective_step = objective_step(milp.columns),
             .priority = std::move(priority),
             .lp = compact ? LpKind::Compact : LpKind::Sparse,
             .progress = &run.progress},
            run.stop);
  MilpRules rules(run, milp, reduced);
  sharing::SharedTree shared(sharing::replica_of(run), tree, rules);
  SearchResult first = shared.solve();
  if (first.termination != Termination::NodeLimit || first.bound < run.options.rival_bound)
    return rules.conclude(first);
  tree.options().node_limit = std::min(kNodesBeforeRestart, run.options.node_limit);
  first = shared.resume();
  if (first.termination != Termination::NodeLimit || first.nodes >= run.options.node_limit)
    return rules.conclude(first);

  // The problem is hard, so the search begins again with what it has learnt, and cuts below the root too.
  run.progress.report(first.bound, first.nodes, first.cuts);
  rules.cut_below_root();
  tree.options().node_limit = run.options.node_limit - first.nodes;
  const SearchResult second = shared.solve();
  return rules.conclude({second.termination, std::max(first.bound, second.bound), first.nodes + second.nodes,
                         first.cuts + second.cuts});
}

SearchResult search_with_cbc(Run& run, const ReducedMilp& reduced) {
  double offered = kInfinity;
  const auto observe = [&](const MilpResult& state) {
    if (state.value < offered) offer_point(run, reduced.original_point(state.point));
    offered = state.value;
    run.progress.report(state.bound, state.nodes, 0);
  };
  // CBC's gap is relative to the objective without its constant.
  const double gap = run.problem.objective_constant == 0 ? run.options.gap / 2 : 0;
  const MilpResult result =
      solve_with_cbc(reduced.milp, run.stop, {run.checker.cutoff(), gap, run.options.node_limit, observe});
  observe(result);
  SearchResult search{Termination::Failed, result.bound, result.nodes};
  if (result.outcome == Outcome::Unbounded) {
    search.termination = Termination::Unbounded;
  } else if (result.outcome != Outcome::Unknown && incumbent_attains(run, result.value)) {
    search.termination = Termination::Complete;
  } else if (result.nodes >= run.options.node_limit) {
    search.termination = Termination::NodeLimit;
  }
  return search;
}

/// With rational data, a MILP whose relaxation has no floor has none either, if it has a point. That point's
/// first stage is allowed unless a scenario's own problem has no floor, and then none is.
SearchResult settle_open_relaxation(Run& run, Milp milp) {
  const MilpResult any = any_point(std::move(milp), run.stop);
  const Outcome outcome = any.outcome == Outcome::Optimal ? offer_point(run, any.point).outcome : any.outcome;
  if (outcome == Outcome::Optimal || outcome == Outcome::Unbounded) return {Termination::Unbounded};
  if (any.outcome == Outcome::Infeasible || run.evaluator.met_unbounded_follower())
    return {Termination::Complete, kInfinity};
  return {};
}

}  // namespace

bool incumbent_attains(const Run& run, double value) {
  return run.checker.value() <= value + slack(value, tolerance::kFeasibility);
}

SearchResult solve_single_milp(Run& run) {
  Milp milp = high_point_relaxation(run.problem, run.options.risk);
  const std::optional<ReducedMilp> reduced = reduce(milp, run.options.uses(kPresolve), run.stop);
  if (!reduced) return {Termination::Complete, kInfinity};
  SearchResult search = run.options.uses(kOwnTree) ? SearchResult{} : search_with_cbc(run, *reduced);
  if (search.termination == Termination::Failed) search = search_own_tree(run, milp, *reduced);
  return search.termination == Termination::Unbounded ? settle_open_relaxation(run, std::move(milp)) : search;
}

}  // namespace twostage::extensive
