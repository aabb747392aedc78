#include "engines/zero_sum/covers.h"

#include "engines/heuristics/local_search.h"
#include "engines/high_point_relaxation.h"
#include "engines/replica.h"
#include "engines/zero_sum/cost_floor.h"
#include "engines/zero_sum/open_replies.h"
#include "engines/zero_sum/sparse_replies.h"
#include "search/covering/leader_search.h"
#include "search/milp_solver.h"
#include "util/log.h"

namespace twostage::zero_sum {
namespace {

using covering::Moves;
using covering::Threat;

/// The followers of all scenarios. Here a reply holds the columns of one scenario after another.
class Followers final : public covering::Opponent {
 public:
  explicit Followers(Run& run)
      : run_(run),
        oracle_(run.evaluator.oracle(0)),
        opposed_(is_nearly_zero_sum(run)),
        seeks_(kSparseReplies.applies(run) && run.problem.scenario_count() <= kFewScenarios) {
    Stage stage(run.problem);
    std::vector<double> least_costs;
    for (int s = 0; s < run.problem.scenario_count(); ++s) {
      stage.select(s);
      defence_.add(stage, run.problem.core.columns);
      for (const double cost : stage.follower_cost()) gains_.push_back(-cost);
      floors_.emplace_back(stage.columns(), stage.follower_cost());
      least_costs.push_back(box_bound(stage.columns()));
    }
    floor_ = measure(least_costs);
    if (opposed_ && floor_ == -kInfinity) floor_ = cost_under_every_attack();
    if (opposed_ && kRecombinedReplies.applies(run)) known_.emplace(run.problem, run.options.risk);
    if (known_ && !known_->has_many_blocks()) known_.reset();
    for (const Row& row : defence_.own.rows) entries_ += std::ssize(row.entries);
    for (const RowSide& link : defence_.links) entries_ += std::ssize(link.follower) + 1;
  }

  bool opposed() const { return opposed_; }
  /// A follower with no floor at one decision has none at any that it can answer.
  double cutoff() const override {
    return oracle_.met_unbounded_follower() ? -kInfinity : run_.checker.cutoff();
  }
  double floor() const override { return floor_; }
  long work() const override {
    return work_ + oracle_.work() + (replies_ ? replies_->work() : 0) + (known_ ? known_->work() : 0);
  }

  double seeking_work() const override {
    constexpr double kWorkPerEntry = 100;
    return seeks_ ? kWorkPerEntry * static_cast<double>(entries_) : kInfinity;
  }

  std::optional<Threat> seek(const Moves& moves, const Request& request) override {
    prepare_replies();
    if (!replies_) return std::nullopt;
    const std::vector<double> reply =
        replies_->find({moves.point(), request.weights, gain_for(request.enough), request.refinements});
    kSparseReplies.record(!reply.empty());
    if (reply.empty()) return std::nullopt;
    const std::size_t width = run_.problem.follower_columns();
    for (int s = 0; known_ && s < run_.problem.scenario_count(); ++s)
      known_->add(s, moves.point(), moves.moved(), std::span(reply).subspan(s * width, width));
    return threat_of_open(moves.point(), reply);
  }

  std::vector<Threat> judge(const Moves& moves, const ColumnSet& open, double enough) override {
    const std::span<const double> decision = moves.point();
    if (!opposed_) return reactions(moves, {});
    if (known_) {
      const double cost = known_->ask(oracle_, decision, moves.moved(), enough);
      if (std::isfinite(cost) && cost >= enough) return {known_->threat(moves.moved(), open, enough)};
    } else if (run_.structure.lp_follower && run_.checker.incumbent()) {
      prepare_replies();
      const std::vector<double> quick = replies_->find_best(decision);
      Threat threat = quick.empty() ? Threat{{}, -kInfinity} : threat_of_open(decision, quick);
      if (threat.cost >= enough) return {std::move(threat)};
    }
    std::vector<double> best;
    for (int s = 0; s < run_.problem.scenario_count(); ++s) {
      const Answer answer = oracle_.best_reply(s, decision);
      if (answer.outcome == Outcome::Unknown) return {};
      if (answer.outcome != Outcome::Optimal) return {threat_of_no_reply(decision)};
      best.insert(best.end(), answer.reply.decisions.begin(), answer.reply.decisions.end());
    }
    Threat threat = threat_of_open(decision, best);
    if (threat.cost >= enough) return {std::move(threat)};
    if (run_.structure.alignment != Alignment::Opposed || run_.problem.coupling_rows > 0)
      return reactions(moves, {std::move(threat)});
    const bool recorded = record(moves, threat.cost, best);
    return recorded ? std::vector{std::move(threat)} : std::vector<Threat>{};
  }

 private:
  double measure(std::span<const double> costs) const {
    return run_.options.risk.measure(run_.problem.scenarios, costs);
  }

  double gain_in(int scenario, std::span<const double> reply) const {
    const std::size_t width = run_.problem.follower_columns();
    return dot(std::span(gains_).subspan(scenario * width, width), reply.subspan(scenario * width, width));
  }

  /// What a reply that withstands every attack at once costs; −∞ where none is found.
  double cost_under_every_attack() const {
    constexpr long kNodes = 20;
    const std::vector<double> reply =
        solve_milp(under_every_attack(defence_), run_.stop, {.nodes = kNodes}).point;
    if (reply.empty()) return -kInfinity;
    const double cost = cost_of_open(reply);
    return cost - slack(cost, tolerance::kFeasibility);
  }

  /// The margin keeps the LP's tolerance from leaving the gain short.
  double gain_for(double cost) const {
    return cost - intercept_ + slack(cost - intercept_, tolerance::kLpError);
  }

  double cost_of_open(std::span<const double> reply) const {
    std::vector<double> costs;
    costs.reserve(floors_.size());
    for (int s = 0; s < std::ssize(floors_); ++s) costs.push_back(floors_[s].at(gain_in(s, reply)));
    return measure(costs);
  }

  /// The LPs maximise one linear bound on the leader's cost, which is the best at the incumbent. They wait
  /// until there is one.
  void prepare_replies() {
    const SharedSolution& incumbent = run_.checker.incumbent();
    if (replies_ || !incumbent) return;
    std::vector<double> costs;
    for (const Reply& reply : incumbent->replies) costs.push_back(reply.leader_cost);
    const std::vector<double> weights = run_.options.risk.weights(run_.problem.scenarios, costs);
    const int width = run_.problem.follower_columns();
    for (int s = 0; s < std::ssize(costs); ++s) {
      const CostFloor::Line line = floors_[s].line_at(-incumbent->replies[s].follower_cost);
      if (weights[s] > 0) intercept_ += weights[s] * line.intercept;
      for (int j = s * width; j < (s + 1) * width; ++j)
        defence_.own.columns[j].cost = weights[s] * line.slope * gains_[j];
    }
    replies_.emplace(defence_, run_.problem.leader_columns, run_.stop);
  }

  Threat threat_of_open(std::span<const double> decision, std::span<const double> reply) {
    Threat threat{no_columns(run_.problem.leader_columns), cost_of_open(reply)};
    covering::keep_open(defence_.links, decision, reply, threat.kept);
    work_ += entries_;
    return threat;
  }

  Threat threat_of_no_reply(std::span<const double> decision) {
    if (opposed_ && !warned_ && !oracle_.met_unbounded_follower()) {
      log::warn(
          "some attacks leave the follower no reply, and so are not allowed; if they should be, give the "
          "follower a costly way out, such as a shortage column; if a plan must withstand them, see "
          "--uncertain");
      warned_ = true;
    }
    Threat threat{no_columns(run_.problem.leader_columns), kInfinity};
    covering::relax_nothing(defence_.links, decision, threat.kept);
    return threat;
  }

  /// False where the checker does not take a decision that is better than the incumbent.
  bool record(const Moves& moves, double reply_cost, std::span<const double> reply) {
    if (moves.cost() + reply_cost >= run_.checker.value()) return true;
    const Outcome outcome = run_.checker.offer(moves.point(), reply).outcome;
    return outcome == Outcome::Optimal || outcome == Outcome::Unbounded;
  }

  /// Appends the threat of the reactions themselves to `threats`.
  std::vector<Threat> reactions(const Moves& moves, std::vector<Threat> threats) {
    const std::span<const double> decision = moves.point();
    Threat threat{no_columns(run_.problem.leader_columns), kInfinity};
    for (const int j : run_.structure.coupled_columns) threat.kept.insert(j);
    std::vector<double> costs;
    std::vector<double> reply;
    for (int s = 0; s < run_.problem.scenario_count(); ++s) {
      const Answer answer = oracle_.reaction(s, decision);
      if (answer.outcome == Outcome::Infeasible && run_.problem.coupling_rows == 0 &&
          !run_.options.pessimistic)
        return {threat_of_no_reply(decision)};
      if (answer.outcome == Outcome::Unknown) return {};
      if (answer.outcome != Outcome::Optimal) {
        // No one reply is the reason, so the threat holds for these tenders alone.
        const bool recorded = answer.outcome == Outcome::Infeasible || record(moves, -kInfinity, {});
        if (!recorded) return {};
        covering::keep_tenders(defence_.links, threat.kept);
        threats.push_back(std::move(threat));
        return threats;
      }
      costs.push_back(answer.reply.leader_cost);
      reply.insert(reply.end(), answer.reply.decisions.begin(), answer.reply.decisions.end());
    }
    threat.cost = measure(costs);
    const bool recorded = record(moves, threat.cost, reply);
    if (!recorded) return {};
    covering::relax_nothing(defence_.links, decision, threat.kept);
    covering::keep_open(defence_.links, decision, reply, threat.kept);
    work_ += 2 * entries_;
    threats.push_back(std::move(threat));
    return threats;
  }

  Run& run_;
  Oracle& oracle_;
  bool opposed_;  ///< Whether the objectives are so nearly opposed that an open reply is worth knowing.
  bool seeks_;
  Defence defence_;
  std::vector<double> gains_;
  std::vector<CostFloor> floors_;  ///< By scenario.
  double floor_ = -kInfinity;
  std::optional<OpenReplies> known_;

  std::optional<SparseReplies> replies_;
  double intercept_ = 0;  ///< Of the bound that `replies_` maximise.
  bool warned_ = false;
  long entries_ = 0;
  long work_ = 0;
};

double relaxed_bound(const Run& run) {
  constexpr double kMostEntries = 1e5;
  if (sharing::entry_count(run.problem) > kMostEntries) return -kInfinity;
  const std::unique_ptr<Lp> lp = make_lp(high_point_relaxation(run.problem, run.options.risk), run.stop);
  const LpStatus status = lp->solve();
  return status == LpStatus::Optimal ? lp->objective() - slack(lp->objective(), tolerance::kLpError)
                                     : -kInfinity;
}

}  // namespace

Obstacle obstacle_to_covers(const Task& task) {
  constexpr double kMostEntries = 2e7;
  const Problem& problem = task.problem;
  for (int j = 0; j < problem.leader_columns; ++j) {
    const Column& column = problem.core.columns[j];
    if (!column.binary() && column.lower != column.upper)
      return "the leader's column " + problem.column_names[j] + " is not binary";
  }
  if (task.structure.recourse) return "the two levels have the same objective";
  if (sharing::entry_count(problem) > kMostEntries) return "its scenarios are too many to hold side by side";
  return std::nullopt;
}

SearchResult search_covers(Run& run) {
  constexpr long kLongSearch = 100'000'000;
  const Milp leader = run.problem.first_stage();
  const auto crossed = [](const Column& column) {
    return column.integer && round_up(column.lower) > round_down(column.upper);
  };
  if (std::ranges::any_of(leader.columns, crossed)) return {Termination::Complete, kInfinity};
  Followers followers(run);
  Refiner refiner(run, run.evaluator.oracle(0));
  heuristics::LocalSearch local_search(run, refiner);
  // Where threats do not carry, no probe gives a bound, so a search that lasts gets that of the relaxation.
  bool relaxed = followers.opposed();
  const auto pause = [&](long work) {
    local_search.improve(work);
    if (relaxed || work < kLongSearch) return;
    relaxed = true;
    run.progress.report(relaxed_bound(run), 0, 0);
  };
  SearchResult result =
      covering::search_leader(Moves(leader), std::vector<double>(leader.columns.size()), followers,
                              {.options = run.options,
                               .replica = sharing::replica_of(run),
                               .node_limit = run.options.node_limit,
                               .threats_carry = followers.opposed(),
                               .pause = pause});
  if (result.termination == Termination::Complete) result.bound = run.checker.cutoff();
  return result;
}

Techniques techniques_of_covers() {
  return {covering::kThreatPool, covering::kBoundProbes, kSparseReplies, kRecombinedReplies,
          heuristics::kLocalSearch};
}

}  // namespace twostage::zero_sum
