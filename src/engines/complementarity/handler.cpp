#include "engines/complementarity/handler.h"

#include <numeric>

#include "engines/complementarity/products.h"
#include "engines/node_problem.h"
#include "util/communicator.h"
#include "util/hash.h"

namespace twostage::complementarity {

ConditionHandler::ConditionHandler(Run& run, Conditions& conditions, std::vector<DetachedDual> duals)
    : run_(run),
      conditions_(conditions),
      model_(conditions.model),
      branching_(model_.pairs, std::move(duals), run.options.uses(kPairProbing)),
      has_knapsacks_(!conditions.integer_blocks.empty() &&
                     std::ranges::all_of(conditions.integer_blocks, &IntegerBlock::is_knapsack)) {}

long ConditionHandler::extra_work() const {
  return conditions_.work() + branching_.work() + (patterns_ ? patterns_->work() : 0) +
         (annealing_ ? annealing_->work() : 0);
}

Verdict ConditionHandler::prepare(Node& node) {
  branching_.propagate(node);
  return Verdict::Continue;
}

ReplyCuts ConditionHandler::add_reply_cuts(Node& node, Separation effort) {
  std::vector<Column> box;
  box.reserve(run_.problem.leader_columns);
  for (int j = 0; j < run_.problem.leader_columns; ++j) box.push_back({node.lower()[j], node.upper()[j]});
  ReplyCuts cuts = conditions_.reply_cuts(node.point(), box, effort, run_.stop);
  // A knapsack's cuts are so many that it is solved faster than their pool is searched.
  for (const Row& cut : cuts.global) node.add_cut(cut, has_knapsacks_ ? Scope::Local : Scope::Global);
  for (const Row& cut : cuts.local) node.add_cut(cut, Scope::Local);
  return cuts;
}

Verdict ConditionHandler::separate(Node& node) {
  constexpr int kRootRounds = 300;
  const bool is_cheap = has_knapsacks_ || conditions_.integer_blocks.empty();
  const int rounds = is_cheap ? 8 : 3;
  if (rank_replies(node)) return Verdict::Continue;
  if (node.round() < (node.depth() == 0 ? kRootRounds : rounds)) {
    const auto clock = [&] { return node.lp().work() + extra_work(); };
    const auto add_cuts = [&] { return add_reply_cuts(node, Separation::Quick).has_rows(); };
    const bool cut = fractional_replies_.spend(clock, add_cuts, node.depth() == 0 || is_cheap);
    if (cut) return Verdict::Continue;
  }
  seek_solutions(node);
  return run_.checker.unbounded() ? Verdict::Unbounded : Verdict::Continue;
}

/// A block whose bound does not hold the LP up is solved only now and then, to see if it would.
bool ConditionHandler::rank_replies(Node& node) {
  const auto clock = [&] { return node.lp().work() + extra_work(); };
  bool raised = false;
  for (ReplyRanking& ranking : conditions_.rankings) {
    const auto raise = [&] { return ranking.raise_bound(node, cutoff()); };
    raised |= ranking.binds(node) ? raise() : idle_rankings_.spend(clock, raise);
  }
  if (raised) return true;
  return std::ranges::any_of(conditions_.rankings, [&](const ReplyRanking& ranking) {
    return ranking.binds(node) && ranking.branch(node);
  });
}

Verdict ConditionHandler::enforce(Node& node) {
  branching_.learn(node);
  // The LP can meet a bound on a base cost with columns that only look whole, and then overstates the prices.
  if (rank_replies(node)) return Verdict::Continue;
  if (separate_products(model_, node)) return Verdict::Continue;
  const ReplyCuts cuts = add_reply_cuts(node, Separation::Thorough);
  if (cuts.has_rows()) return Verdict::Continue;
  if (cuts.unknown) return Verdict::Unresolved;
  // With no price in it, a block that has no floor under one decision has none under any that leaves it a
  // reply.
  if (cuts.no_floor)
    return run_.problem.prices->follower_products.empty() ? Verdict::Close : Verdict::Unresolved;
  if (node.branch_to_fix(cuts.closing_columns)) return Verdict::Continue;

  const std::optional<std::vector<Entry>> found = branching_.find_violated(node);
  if (!found) return Verdict::Close;
  const std::vector<Entry>& violated = *found;
  const bool pairs_hold = violated.empty() || violated.front().value <= tolerance::kFeasibility;
  const double value = node.lp().objective();
  if (pairs_hold) {
    const Checker::Check check = offer_point(run_, conditions_, node.point());
    if (check.outcome == Outcome::Optimal && attains(check.objective, value)) return Verdict::Close;
    // The checker solves the blocks that were only searched, and may have found a better reply.
    const bool refused = check.outcome == Outcome::Unknown;
    if (refused && add_reply_cuts(node, Separation::Exact).has_rows()) return Verdict::Continue;
  }
  seek_solutions(node);
  if (run_.checker.unbounded()) return Verdict::Unbounded;
  if (value >= cutoff()) return Verdict::Close;
  if (pairs_hold && branch_on_product(model_, node)) return Verdict::Continue;
  if (!violated.empty()) {
    branching_.resolve(node, violated, cutoff());
    return Verdict::Continue;
  }
  return branching_.branch_on_any(node) ? Verdict::Continue : Verdict::Unresolved;
}

/// Once every pair is decided, all points of the node are solutions, and one of them proves the matter.
Verdict ConditionHandler::unbounded(Node& node) {
  if (branching_.lacks_multipliers(node)) return Verdict::Close;
  const Milp region = node_problem(model_.milp, node);
  const std::unique_ptr<Lp> far_out = make_lp(within_guiding_box(region), run_.stop);
  const bool guided = far_out->solve() == LpStatus::Optimal;
  const std::vector<Entry> violated =
      guided ? violated_pairs(model_.pairs, node, far_out->values()) : std::vector<Entry>();
  if (!violated.empty()) {
    const Pair& pair = model_.pairs[violated.front().index];
    node.branch({{{pair.idle()}}, {{pair.tight()}}});
    return Verdict::Continue;
  }
  if (guided && !conditions_.has_only_pairs()) {
    std::vector<int> named(run_.problem.leader_columns);
    std::iota(named.begin(), named.end(), 0);
    for (const SparseVector& places : model_.places) {
      for (const Entry& place : places) named.push_back(place.index);
    }
    const auto size = [&](int j) { return j < 0 ? 0 : std::abs(far_out->values()[j]); };
    refuse_without_bound(run_.problem, model_, *std::ranges::max_element(named, {}, size));
  }
  if (branching_.branch_on_any(node)) return Verdict::Continue;
  const Outcome outcome = any_point(region, run_.stop).outcome;
  if (outcome == Outcome::Infeasible) return Verdict::Close;
  return outcome == Outcome::Optimal && conditions_.has_only_pairs() ? Verdict::Unbounded
                                                                     : Verdict::Unresolved;
}

void ConditionHandler::seek_solutions(Node& node) {
  constexpr long kNodesBetweenOffers = 16;
  // Without prices the checker finds the replies to any decision, and most searches are over by then.
  const long head_start = run_.problem.prices ? 0 : 20'000'000;
  if (!run_.problem.prices && visits_ % kNodesBetweenOffers == 0)
    offer_point(run_, conditions_, node.point());
  ++visits_;
  const auto clock = [&] { return node.lp().work() + extra_work(); };
  if (!patterns_ && clock() >= head_start && kPatternSearch.applies(run_))
    patterns_.emplace(run_, conditions_);
  if (!patterns_) return;
  const bool anneals = !conditions_.routes.empty() && run_.options.uses(kTollAnnealing);
  if (anneals) coolings_.spend(clock, [&] { return anneal_tolls(node.point()); });
  // Where annealing sees the whole problem, its starts are the better ones.
  const bool only_routes = conditions_.lp_blocks.empty() && conditions_.integer_blocks.empty() &&
                           run_.problem.first_follower_row() == 0;
  if (anneals && only_routes && run_.checker.incumbent()) return;
  descents_.spend(clock, [&] { return patterns_->improve(node.point()); });
}

/// Each cooling is slower than the last, so that an easy problem spends little.
bool ConditionHandler::anneal_tolls(std::span<const double> point) {
  constexpr std::array kHeats{0.3, 0.15, 0.3, 0.05};  // the hottest forgets the incumbent
  constexpr long kFirstSweeps = 30;
  const auto box = std::span(model_.milp.columns).first(run_.problem.leader_columns);
  if (!annealing_) annealing_.emplace(conditions_.routes, box, conditions_.mean_costs, run_.options.seed);
  std::vector<double> decision(point.begin(), point.begin() + run_.problem.leader_columns);
  if (run_.checker.incumbent()) decision = run_.checker.incumbent()->leader;
  const long turn = coolings_.calls();
  // Replicas that have split the tree would else all draw the same tolls.
  const int replica = run_.group != nullptr && !run_.group->in_step() ? run_.group->index() : 0;
  if (replica > 0) annealing_->reseed(hash_combine(hash_combine(run_.options.seed, replica), turn));
  annealing_->anneal(decision, kHeats[turn % kHeats.size()], static_cast<int>(kFirstSweeps * (1 + turn)));
  for (std::size_t j = 0; j < decision.size(); ++j) {
    if (box[j].integer) decision[j] = round_down(decision[j]);
  }
  return patterns_->descend_from(decision);
}

/// Whether only the LP's error parts a solution from the node's bound. It is judged on the user's objective,
/// and is well within the default gap, so a large constant cannot widen it.
bool ConditionHandler::attains(double objective, double bound) const {
  return objective <= bound + slack(run_.problem.user_objective(bound), tolerance::kLpError) +
                          slack(bound, tolerance::kRoundoff);
}

}  // namespace twostage::complementarity
