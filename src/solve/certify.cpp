#include "solve/certify.h"

#include "exact/simplex.h"
#include "oracle/checker.h"
#include "oracle/exact_stage.h"
#include "solve/multilevel.h"
#include "util/log.h"

namespace twostage {
namespace {

/// A stopped run still gets this long, should the work have been misjudged.
constexpr double kGraceSeconds = 0.4;

constexpr int kMostCopiedScenarios = 100;

/// Whether the rows of `milp` leave its continuous columns any values, beside the integer ones of `point`. A
/// point may meet each row within the tolerance where they do not, as when a row is written with a gap of
/// 1e-6. True also where the effort would not suffice, which it judges by the square of the size, as an LP is
/// solved from cold.
bool admits_integers_of(const Milp& milp, std::span<const double> point, exact::Effort& effort) {
  constexpr long kWorkPerRowAndColumn = 30;
  const long continuous = std::ranges::count(milp.columns, false, &Column::integer);
  const long size = continuous + milp.row_count();
  if (kWorkPerRowAndColumn * size * size > effort.left()) return true;
  exact::Program program(milp.columns);
  for (const Row& row : milp.rows) {
    program.add_row(row.entries, exact::bound_of(row.lower), exact::bound_of(row.upper),
                    std::max(doubt_of(row.lower), doubt_of(row.upper)));
  }
  program.fix_integers(exact::decimals(point));
  return exact::solve_lp(program, effort).outcome != Outcome::Infeasible;
}

/// Whether a row is missed by more than the round-off of its terms, in whatever units.
bool misses(const StageRow& row, std::span<const double> leader, std::span<const double> reply) {
  double size = 0;
  for (const auto& [j, value] : row.leader) size += std::abs(value * leader[j]);
  for (const auto& [j, value] : row.follower) size += std::abs(value * reply[j]);
  const double activity = dot(row.leader, leader) + dot(row.follower, reply);
  return std::max(row.lower - activity, activity - row.upper) > tolerance::kRoundoff * size;
}

class Judge {
 public:
  enum class Finding { Open, Upheld, OtherCost, Forbidden };

  Judge(const Problem& problem, const Options& options, const Solution& solution, double money, long work)
      : problem_(problem),
        options_(options),
        solution_(solution),
        money_(money),
        effort_(grace_, work),
        stage_(problem),
        least_work_(least_exact_work(stage_)) {}

  bool can_afford_another() const { return least_work_ <= effort_.left() && !effort_.exhausted(); }

  /// The scenarios whose reply meets the rows, is optimal for the follower, and breaks ties as asked.
  int proven() const { return proven_; }

  /// Whether the rows that the solution meets only within the tolerance can be met exactly. This has an
  /// effort of its own, which it spends only where there are such rows.
  bool rows_can_hold() {
    constexpr long kWork = 30'000'000;
    constexpr long kLooksPerSolve = 50;
    exact::Effort effort(grace_, kWork);
    const std::vector<double>& leader = solution_.leader;
    const Milp first_stage = problem_.first_stage();
    const auto misses_own = [&](const Row& row) {
      return misses({row.entries, {}, row.lower, row.upper}, leader, {});
    };
    if (std::ranges::any_of(first_stage.rows, misses_own) && !admits_integers_of(first_stage, leader, effort))
      return false;
    if (solution_.reply_violations.rows == 0) return true;
    for (int s = 0; s < problem_.scenario_count() && least_work_ <= effort.left(); ++s) {
      effort.count(least_work_ / kLooksPerSolve);
      stage_.select(s);
      const std::vector<double>& reply = solution_.replies[s].decisions;
      if (std::ranges::none_of(stage_.all_rows(),
                               [&](const StageRow& row) { return misses(row, leader, reply); }))
        continue;
      effort.count(least_work_);
      Milp both = first_stage;
      both.columns.insert(both.columns.end(), stage_.columns().begin(), stage_.columns().end());
      for (const StageRow& row : stage_.all_rows()) both.add_row(row.joined(problem_.leader_columns));
      std::vector<double> point = leader;
      point.insert(point.end(), reply.begin(), reply.end());
      if (!admits_integers_of(both, point, effort)) return false;
    }
    return true;
  }

  /// Unless the finding is Open or Forbidden, `reply` is the one to report.
  Finding judge(int scenario, Reply& reply) {
    effort_.count(least_work_);
    stage_.select(scenario);
    const Reply& stated = solution_.replies[scenario];
    ExactStage exact(stage_, solution_.leader, effort_);
    if (problem_.prices) return judge_at_prices(exact, stated);
    const exact::Optimum best = exact.best_reply(stated.decisions);
    const bool ties_matter = ties_matter_in(stage_);
    const exact::Optimum reaction = ties_matter && !best.point.empty()
                                        ? exact.reaction(best, options_.pessimistic, stated.decisions)
                                        : best;
    if (reaction.outcome == Outcome::Infeasible || reaction.outcome == Outcome::Unbounded)
      return Finding::Forbidden;
    if (reaction.point.empty()) return Finding::Open;
    reply = rounded_reply(reaction.point);
    const double difference = std::abs(reply.leader_cost - stated.leader_cost);
    if (difference > noise(stated) + reaction.doubt) {
      // An unfinished tie-break may just not have found the stated reply yet.
      return reaction.outcome == Outcome::Unknown && ties_matter ? Finding::Open : Finding::OtherCost;
    }
    // A penalty times the doubt of a side can be real money, and the search's reply is then as right as this
    // one.
    if (difference > noise(stated)) reply = stated;
    if (best.outcome == Outcome::Optimal && reaction.outcome == Outcome::Optimal) ++proven_;
    return Finding::Upheld;
  }

 private:
  /// The reply and its duals stay as they are. No other may be better by more than the prices' tolerance
  /// explains.
  Finding judge_at_prices(ExactStage& exact, const Reply& stated) {
    const std::vector<double> costs = follower_costs_at(problem_, stage_, solution_.leader);
    exact.set_costs(costs);
    exact.forgive(stated.decisions);
    const exact::Optimum best = exact.best_reply(stated.decisions);
    if (best.outcome == Outcome::Infeasible) return Finding::Forbidden;
    if (best.point.empty()) return Finding::Open;
    const std::vector<double> other = exact::nearest(best.point);
    // In the user's units, which may be large, a price is also allowed a share of itself.
    double allowed = best.doubt + gain_within_tolerance(problem_, problem_.prices->follower_products,
                                                        problem_.leader_columns, solution_.leader,
                                                        stated.decisions, other);
    for (int j = 0; j < std::ssize(costs); ++j) {
      const double share = stage_.columns()[j].integer ? tolerance::kRoundoff : tolerance::kLpError;
      allowed += share * std::abs(costs[j]) * (std::abs(stated.decisions[j]) + std::abs(other[j]));
    }
    if (exact.objective(stated.decisions) - best.value > allowed) return Finding::Forbidden;
    if (best.outcome == Outcome::Optimal) ++proven_;
    return Finding::Open;
  }

  Reply rounded_reply(const exact::Point& point) const {
    exact::Rational leader_cost;
    exact::Rational follower_cost;
    for (std::size_t j = 0; j < point.size(); ++j) {
      exact::add_product(leader_cost, stage_.columns()[j].cost, point[j]);
      exact::add_product(follower_cost, stage_.follower_cost()[j], point[j]);
    }
    Reply reply{exact::nearest(point), exact::nearest(leader_cost), exact::nearest(follower_cost)};
    move_within(stage_.columns(), reply.decisions);
    return reply;
  }

  /// What a reply's cost may be off by without harm: well within the default gap, or else the rounding of its
  /// sum.
  double noise(const Reply& reply) const {
    double size = 0;
    for (std::size_t j = 0; j < reply.decisions.size(); ++j)
      size += std::abs(stage_.columns()[j].cost * reply.decisions[j]);
    const double objective = std::abs(problem_.user_objective(solution_.objective));
    return tolerance::kLpError * std::max(objective, std::min(1.0, money_)) +
           tolerance::kCancellation * (size + money_);
  }

  const Problem& problem_;
  const Options& options_;
  const Solution& solution_;
  double money_;
  const Stop grace_{kGraceSeconds};
  exact::Effort effort_;
  Stage stage_;
  long least_work_;
  int proven_ = 0;
};

double total_cost(const Problem& problem, std::span<const double> leader, double second_stage_cost) {
  exact::Rational sum = exact::decimal(second_stage_cost);
  for (int j = 0; j < problem.leader_columns; ++j)
    exact::add_product(sum, problem.core.columns[j].cost, exact::decimal(leader[j]));
  return exact::nearest(sum);
}

struct Certificate {
  /// Whether exact arithmetic gives the leader's decision another cost, or forbids it.
  bool refuted = false;
  int proven = 0;
  SharedSolution solution;  ///< Null where the decision is forbidden.
};

Certificate certificate_of(const Problem& problem, const Options& options, const SharedSolution& solution,
                           double money, long work) {
  using enum Judge::Finding;
  Judge judge(problem, options, *solution, money, work);
  if (!judge.rows_can_hold()) return {.refuted = true};
  if (problem.follower_columns() == 0) return {.proven = problem.scenario_count(), .solution = solution};
  std::vector<std::pair<int, Reply>> replies;
  bool refuted = false;
  int judged = 0;
  for (; judged < problem.scenario_count() && judge.can_afford_another(); ++judged) {
    Reply reply;
    const Judge::Finding finding = judge.judge(judged, reply);
    if (finding == Forbidden) return {.refuted = true};
    if (finding != Open) replies.emplace_back(judged, std::move(reply));
    refuted |= finding == OtherCost;
  }
  // A solution with more scenarios than could be judged may be too large to copy.
  const bool worth_copying =
      refuted || judged == problem.scenario_count() || problem.scenario_count() <= kMostCopiedScenarios;
  if (replies.empty() || !worth_copying) return {refuted, judge.proven(), solution};
  Solution exact = *solution;
  for (auto& [scenario, reply] : replies) exact.replies[scenario] = std::move(reply);
  std::vector<double> costs;
  for (const Reply& reply : exact.replies) costs.push_back(reply.leader_cost);
  exact.objective = total_cost(problem, exact.leader, options.risk.measure(problem.scenarios, costs));
  return {refuted, judge.proven(), std::make_shared<const Solution>(std::move(exact))};
}

/// A millisecond, and a few percent of what the search has done.
long work_to_spend(const Statistics& statistics) {
  constexpr long kLeastWork = 1'000'000;
  constexpr long kWorkPerStep = 2'000;
  constexpr long kMostWork = 200'000'000;
  return std::min(kMostWork, kLeastWork + kWorkPerStep * (statistics.nodes + statistics.subproblems));
}

/// The last level is solved once more, apart from the search and its caches. The levels between it and the
/// leader stand on the search's value functions.
bool certify_last_level(const Problem& problem, const Options& options, Result& result) {
  constexpr double kSeconds = 5;
  if (result.status != Status::Optimal) return true;
  const Verification verdict =
      verify_last_level(problem, multilevel::claim_of(*result.solution), options, Stop(kSeconds));
  if (verdict.kind != Verification::Kind::Fails) return true;
  result = {Status::Failed, {}, -kInfinity, {}, result.statistics};
  result.reason = "Rounding has misled the search: " + verdict.reason + '.';
  return false;
}

}  // namespace

bool certify(const Problem& problem, const Options& options, double money, Result& result) {
  if (!result.solution) return true;
  if (problem.lower_levels) return certify_last_level(problem, options, result);
  const double stated = result.solution->objective;
  Certificate certificate =
      certificate_of(problem, options, result.solution, money, work_to_spend(result.statistics));
  result.solution = std::move(certificate.solution);
  // With one objective, a run that is cut short may hold replies that are not yet the best.
  const bool merely_improved = problem.common_objective && result.status != Status::Optimal &&
                               result.solution && result.solution->objective < stated &&
                               result.solution->objective >= result.bound;
  if (certificate.refuted && merely_improved) return true;
  if (certificate.refuted) {
    result.bound = -kInfinity;
    if (result.status == Status::Optimal) result.status = Status::Failed;
    return false;
  }
  // The gap stays as it was, and one that is mere round-off is none.
  const double objective = result.solution->objective;
  const bool closed = result.bound >= cutoff_below(stated, problem, {.gap = 0});
  result.bound = closed ? objective : result.bound + (objective - stated);
  log::info("The reply is proven in rational arithmetic in {} of {} scenarios.", certificate.proven,
            problem.scenario_count());
  return true;
}

}  // namespace twostage
