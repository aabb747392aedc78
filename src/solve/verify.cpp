#include "solve/verify.h"

#include <fmt/core.h>

#include "model/units.h"
#include "oracle/cached_milp.h"
#include "oracle/exact_stage.h"
#include "oracle/price_check.h"
#include "oracle/reply_check.h"
#include "search/milp_solver.h"
#include "solve/analysis/evaluate.h"
#include "solve/claim_precision.h"
#include "solve/multilevel.h"
#include "solve/own_class.h"

namespace twostage {
namespace {

using Decisions = std::vector<double>;

Decisions joined(Decisions leader, const Decisions& reply) {
  leader.insert(leader.end(), reply.begin(), reply.end());
  return leader;
}

/// `milp` with the objective factor · entries.
Milp with_objective(Milp milp, const SparseVector& entries, double factor) {
  for (Column& column : milp.columns) column.cost = 0;
  for (const auto& [index, value] : entries) milp.columns[index].cost = factor * value;
  return milp;
}

/// Ends a verification early, with its verdict.
struct EarlyVerdict : std::exception {
  explicit EarlyVerdict(Verification found) : verdict(std::move(found)) {}
  Verification verdict;
};

class Verifier {
 public:
  Verifier(const Problem& problem, const Claim& claim, const Options& options, const Stop& stop)
      : problem_(problem),
        claim_(claim),
        options_(options),
        stop_(stop),
        stage_(problem),
        units_(natural_units(problem)),
        precision_(problem, claim, units_) {}

  double objective() {
    const Milp first_stage = problem_.first_stage();
    leader_ = checked_columns(claim_.leader, first_stage.columns, 0);
    for (int j = 0; j < problem_.leader_columns; ++j)
      leader_uncertainty_ += std::abs(first_stage.columns[j].cost) * precision_.uncertainty(j, leader_[j]);
    for (int i = 0; i < problem_.leader_rows; ++i) check_row(i, first_stage.rows[i], leader_, "");
    std::vector<double> costs;
    for (int s = 0; s < problem_.scenario_count(); ++s) {
      stage_.select(s);
      if (problem_.stochastic()) where_ = fmt::format("in scenario {}, ", problem_.scenarios.name(s));
      costs.push_back(checked_cost(claim_.replies.empty() ? reaction() : claim_.replies[s]));
    }
    where_.clear();
    const double objective =
        problem_.user_objective(first_stage.objective(leader_) + first_stage_products(problem_, leader_) +
                                options_.risk.measure(problem_.scenarios, costs));
    if (claim_.objective) check_objective(*claim_.objective, objective);
    return objective;
  }

 private:
  [[noreturn]] void fail(const std::string& reason,
                         Verification::Kind kind = Verification::Kind::Fails) const {
    throw EarlyVerdict({kind, where_ + reason});
  }

  /// The values, with those of integer columns rounded, and all within their bounds.
  Decisions checked_columns(Decisions values, const std::vector<Column>& columns, int first) const {
    for (std::size_t j = 0; j < columns.size(); ++j) {
      const auto refuse = [&](const std::string& fault) {
        fail(fmt::format("the variable {} = {} {}", problem_.column_names[first + j], values[j], fault));
      };
      if (columns[j].integer && !is_integral(values[j])) refuse("is not an integer");
      if (columns[j].integer) values[j] = std::rint(values[j]) + 0.0;
      const double allowed =
          precision_.uncertainty(first + static_cast<int>(j), values[j]) + doubt_of(values[j]);
      if (!(values[j] >= columns[j].lower - allowed))
        refuse(fmt::format("lies below its lower bound {}", columns[j].lower));
      if (values[j] > columns[j].upper + allowed)
        refuse(fmt::format("lies above its upper bound {}", columns[j].upper));
    }
    move_within(columns, values);
    return values;
  }

  void check_row(int index, const Row& row, const Decisions& point, const std::string& by_whom) const {
    const double activity = dot(row.entries, point);
    if (activity >= row.lower && activity <= row.upper) return;
    if (precision_.forgives(row, units_.rows[index], point)) return;
    const bool below = activity < row.lower;
    fail(fmt::format("the row {} is violated{}: its left side is {:.12g}, and must be at {} {:.12g}",
                     problem_.row_names[index], by_whom, activity, below ? "least" : "most",
                     below ? row.lower : row.upper));
  }

  void check_stage_rows(const Decisions& reply, std::size_t count, const std::string& by_whom = "") const {
    const Decisions point = joined(leader_, reply);
    for (std::size_t i = 0; i < count; ++i) {
      check_row(problem_.leader_rows + static_cast<int>(i),
                stage_.all_rows()[i].joined(problem_.leader_columns), point, by_whom);
    }
  }

  /// With the sides of its integer rows drawn in, so that no tolerance opens a reply which they close.
  Milp follower_problem() const {
    Milp follower = stage_.follower_problem(leader_);
    for (int i = 0; i < follower.row_count(); ++i) {
      Row& row = follower.rows[i];
      const bool rounded = precision_.uncertainty(stage_.follower_rows()[i].leader, leader_) > 0;
      const double forgiven = rounded ? row_tolerance(row.entries) / 2 : 0;
      const Interval sides = on_lattice(sides_given(stage_.follower_rows()[i], leader_),
                                        activity_step(row.entries, follower.columns), forgiven);
      row = {std::move(row.entries), sides.lower, sides.upper};
    }
    return follower;
  }

  /// What a reply costs the leader, once it has passed all checks.
  double checked_cost(const Decisions& stated) {
    const Decisions reply = checked_columns(stated, stage_.columns(), problem_.leader_columns);
    check_stage_rows(reply, stage_.all_rows().size());
    if (reply.empty()) return 0;
    cost_uncertainty_ = std::max(cost_uncertainty_, uncertainty(leader_costs(), reply));
    if (problem_.prices) return checked_cost_at_prices(reply);
    // The reply meets the rows within the tolerance, so the follower must count as able to make it.
    Milp follower = follower_problem();
    for (Row& row : follower.rows) {
      row.lower = std::min(row.lower, dot(row.entries, reply));
      row.upper = std::max(row.upper, dot(row.entries, reply));
    }
    const Decisions best = best_reply(follower, reply);
    if (follower_prefers(best, reply)) fail_for_better(best, reply);
    const bool decided = check_exactly(reply);
    if (options_.pessimistic && !decided)
      check_pessimism(best_replies(std::move(follower), best), best, reply);
    return dot(leader_costs(), reply);
  }

  double checked_cost_at_prices(const Decisions& reply) {
    using enum PriceVerdict::Kind;
    if (!price_check_)
      price_check_.emplace(scaled_.emplace(scaled(problem_, units_)), stop_, options_.cbc_oracle);
    const Decisions point = scaled(joined(leader_, reply), problem_, units_);
    PriceVerdict verdict =
        price_check_->judge(stage_.scenario(), point, std::span(point).subspan(leader_.size()));
    if (verdict.kind == NoFloor)
      fail("the follower's problem is unbounded, so there is always a better reply");
    if (verdict.kind == WrongShadowPrices)
      fail("the shadow prices are not optimal duals of the follower's rows");
    if (verdict.kind == Unknown)
      fail("the follower's problem could not be solved", Verification::Kind::Undecided);
    if (verdict.kind == BetterReply) {
      for (std::size_t j = 0; j < reply.size(); ++j)
        verdict.better_reply[j] *= units_.columns[leader_.size() + j];
      fail_for_better(verdict.better_reply, reply);
    }
    const Decisions whole = joined(leader_, reply);
    for (const auto& [left, right, value] : problem_.prices->leader_products) {
      leader_uncertainty_ +=
          std::abs(value) * (std::abs(whole[left]) * precision_.uncertainty(right, whole[right]) +
                             std::abs(whole[right]) * precision_.uncertainty(left, whole[left]));
    }
    return priced(reply).leader_cost;
  }

  Reply priced(const Decisions& decisions) const {
    Reply reply{decisions};
    price(stage_, reply);
    add_products(problem_, leader_, reply);
    return reply;
  }

  [[noreturn]] void fail_for_better(const Decisions& best, const Decisions& reply) const {
    const bool look_equal =
        fmt::format("{:.12g}", follower_value(best)) == fmt::format("{:.12g}", follower_value(reply));
    fail(
        fmt::format("the follower has a better reply, with the objective {0:.{3}g} instead of {1:.{3}g}: {2}",
                    follower_value(best), follower_value(reply), listed(best), look_equal ? 17 : 12));
  }

  /// The effort of exact arithmetic on the scenario at hand.
  exact::Effort exact_effort() const {
    constexpr long kExactWork = 500'000'000;
    return exact::Effort(stop_, kExactWork / problem_.scenario_count());
  }

  /// Finds what floating point took for a tie. False where the effort ran out before all was proven.
  bool check_exactly(const Decisions& reply) const {
    exact::Effort effort = exact_effort();
    if (!ties_matter_in(stage_) || least_exact_work(stage_) > effort.left()) return false;
    // The continuous values may be rounded, so they must be optimal for the nearby problem that they meet
    // exactly.
    ExactStage nearby(stage_, leader_, effort);
    std::vector<double> uncertainties = joined(leader_, reply);
    for (int j = 0; j < std::ssize(uncertainties); ++j)
      uncertainties[j] = precision_.uncertainty(j, uncertainties[j]);
    nearby.snap_to(reply, uncertainties);
    const exact::Optimum tuned = nearby.completed(reply);
    if (tuned.outcome != Outcome::Optimal) return false;
    if (nearby.objective(reply) - tuned.value > 2 * tuned.doubt)
      fail_for_better(exact::nearest(tuned.point), reply);
    // The integer values are exact, and so is their comparison with all others.
    ExactStage stage(stage_, leader_, effort);
    if (has_rounded_link()) stage.forgive(reply);
    const exact::Optimum best = stage.best_reply(reply);
    if (best.point.empty()) return false;
    const exact::Optimum stated = stage.completed(reply);
    if (!has_rounded_link() && stated.outcome == Outcome::Optimal &&
        stated.value - best.value > stated.doubt + best.doubt)
      fail_for_better(exact::nearest(best.point), reply);
    if (!options_.pessimistic) return true;
    const exact::Optimum worst = stage.reaction(best, true, reply);
    if (!worst.point.empty()) check_dearest(exact::nearest(worst.point), reply);
    return worst.outcome == Outcome::Optimal;
  }

  /// Of a MILP over the follower's columns. Its rows are the follower's, then perhaps a tie and the coupling
  /// rows.
  Units stage_units(double money) const {
    Units units{{units_.columns.begin() + problem_.leader_columns, units_.columns.end()},
                {units_.rows.begin() + problem_.first_follower_row(), units_.rows.end()}};
    units.rows.push_back(step_of_ties() > 0 ? 1 : units_.lower_objectives.front());
    units.rows.insert(units.rows.end(), units_.rows.begin() + problem_.leader_rows,
                      units_.rows.begin() + problem_.first_follower_row());
    units.objective = money;
    return units;
  }

  /// `money` is the unit of its objective. Only the outcome and the point are of use.
  MilpResult solved(const Milp& milp, double money, std::span<const double> hint = {}) const {
    const Units units = stage_units(money);
    Decisions start(hint.size());
    std::transform(hint.begin(), hint.end(), units.columns.begin(), start.begin(), std::divides());
    const auto solver = options_.cbc_oracle ? solve_milp_by_cbc : solve_milp;
    MilpResult result = solver(scaled(milp, units), stop_, {.hint = start});
    std::ranges::transform(result.point, units.columns, result.point.begin(), std::multiplies());
    if (!result.point.empty()) move_within(milp.columns, result.point);
    const bool contradicts_hint = result.outcome == Outcome::Infeasible && !hint.empty();
    if (result.outcome == Outcome::Unknown || contradicts_hint) {
      fail(stop_.requested() ? "the run was stopped before the follower's problem was solved"
                             : "the follower's problem could not be solved",
           Verification::Kind::Undecided);
    }
    return result;
  }

  Decisions best_reply(const Milp& follower, std::span<const double> hint = {}) const {
    MilpResult result = solved(follower, units_.lower_objectives.front(), hint);
    if (result.outcome == Outcome::Unbounded)
      fail("the follower's problem is unbounded, so there is always a better reply");
    if (result.outcome != Outcome::Optimal) fail("the follower has no feasible reply to this decision");
    return std::move(result.point);
  }

  /// Over many periods a reply is itself a whole decomposition's, which ends at a small share of the
  /// objective.
  double gap_of_subtree() const {
    if (!problem_.scenario_tree || !claim_.objective) return 0;
    return tolerance::kLpError * std::abs(*claim_.objective) /
           problem_.scenarios.probability(stage_.scenario());
  }

  /// Whether `first` is better by more than the uncertainty of the values in which the two differ.
  bool follower_prefers(const Decisions& first, const Decisions& second) const {
    SparseVector differing = sparse(stage_.follower_cost());
    std::erase_if(differing, [&](const Entry& entry) { return first[entry.index] == second[entry.index]; });
    if (dot(differing, first) > dot(differing, second) || differing.empty()) return false;
    const exact::Rational gain =
        exact::dot(differing, exact::decimals(second)) - exact::dot(differing, exact::decimals(first));
    // Costs that are no multiples of a step were computed and rounded, and their last digits mean nothing.
    const double unit = units_.lower_objectives.front();
    const double step = activity_step(differing, stage_.columns());
    const double noise = step > 0 ? step / 2 : slack(dot(stage_.follower_cost(), second) / unit) * unit;
    return gain > noise + gap_of_subtree() + uncertainty(differing, first) + uncertainty(differing, second);
  }

  double step_of_ties() const { return activity_step(sparse(stage_.follower_cost()), stage_.columns()); }

  /// The follower's rows, and one that only replies as good as `best` meet.
  Milp best_replies(Milp follower, const Decisions& best) const {
    Row tie{sparse(stage_.follower_cost())};
    const double step = step_of_ties();
    for (Entry& entry : tie.entries) entry.value = step > 0 ? std::rint(entry.value / step) : entry.value;
    tie.upper = dot(tie.entries, best);
    follower.add_row(std::move(tie));
    return follower;
  }

  /// The best reply with the least factor · entries, or nothing where there is no least.
  std::optional<Decisions> extreme_tie(const Milp& ties, const Decisions& best, const SparseVector& entries,
                                       double factor, double unit) const {
    MilpResult result = solved(with_objective(ties, entries, factor), unit, best);
    if (result.outcome == Outcome::Unbounded) return std::nullopt;
    if (follower_prefers(best, result.point))
      fail("the follower's ties are too close to tell apart", Verification::Kind::Undecided);
    return std::move(result.point);
  }

  Decisions dearest_tie(const Milp& ties, const Decisions& best) const {
    std::optional<Decisions> dearest = extreme_tie(ties, best, leader_costs(), -1, units_.objective);
    if (!dearest) fail("the follower's best replies can cost the leader any amount");
    return std::move(*dearest);
  }

  void check_dearest(const Decisions& dearest, const Decisions& reply) const {
    const SparseVector costs = leader_costs();
    const double excess = dot(costs, dearest) - dot(costs, reply);
    if (excess > tolerance::kFeasibility * units_.objective + uncertainty(costs, dearest) +
                     uncertainty(costs, reply)) {
      fail(fmt::format(
          "a pessimistic follower has an equally good reply that is worse for the leader by {:.12g}: {}",
          excess, listed(dearest)));
    }
  }

  void check_pessimism(const Milp& ties, const Decisions& best, const Decisions& reply) const {
    check_dearest(dearest_tie(ties, best), reply);
    for (int i = 0; i < problem_.coupling_rows; ++i) {
      const StageRow& row = stage_.coupling_rows()[i];
      for (const double factor : {1.0, -1.0}) {
        if (std::isinf(factor > 0 ? row.lower : row.upper)) continue;
        const std::optional<Decisions> other =
            extreme_tie(ties, best, row.follower, factor, units_.rows[problem_.leader_rows + i]);
        if (!other)
          fail(fmt::format("the follower's best replies can violate the row {} by any amount",
                           problem_.row_names[problem_.leader_rows + i]));
        check_stage_rows(*other, problem_.coupling_rows,
                         fmt::format(" by an equally good reply of the follower ({})", listed(*other)));
      }
    }
  }

  std::optional<Decisions> exact_reaction(const Decisions& guess) const {
    exact::Effort effort = exact_effort();
    if (!ties_matter_in(stage_) || least_exact_work(stage_) > effort.left()) return std::nullopt;
    ExactStage stage(stage_, leader_, effort);
    if (has_rounded_link()) stage.forgive(guess);
    const exact::Optimum best = stage.best_reply(guess);
    if (best.outcome != Outcome::Optimal) return std::nullopt;
    const exact::Optimum reaction = stage.reaction(best, options_.pessimistic);
    return reaction.outcome == Outcome::Optimal ? std::optional(exact::nearest(reaction.point))
                                                : std::nullopt;
  }

  /// The reply to a leader decision that came without one.
  Decisions reaction() const {
    if (stage_.columns().empty()) return {};
    const Milp follower = follower_problem();
    Decisions best = best_reply(follower);
    if (std::optional<Decisions> exact = exact_reaction(best)) return std::move(*exact);
    Milp ties = best_replies(follower, best);
    if (options_.pessimistic) return dearest_tie(ties, best);
    for (const StageRow& row : stage_.coupling_rows()) ties.add_row(row.given(leader_));
    MilpResult cheapest = solved(with_objective(ties, leader_costs(), 1), units_.objective);
    if (cheapest.outcome == Outcome::Unbounded)
      fail("the leader's cost among the follower's best replies has no floor");
    return cheapest.outcome == Outcome::Optimal ? std::move(cheapest.point)
                                                : std::move(best);  // which then names the row
  }

  void check_objective(double stated, double actual) const {
    const bool whole =
        is_integral(stated, 0) && is_integral(actual, 0) && doubt_of(actual) == 0 && precision_.exact();
    const double allowed = slack(actual, tolerance::kFeasibility) + leader_uncertainty_ + cost_uncertainty_;
    if (std::abs(stated - actual) <= (whole ? 0 : allowed)) return;
    fail(fmt::format("the stated objective is {}, but these values give {:.12g}", stated, actual));
  }

  /// Of entries·reply, where the entries count from the follower's first column.
  double uncertainty(const SparseVector& entries, const Decisions& reply) const {
    return precision_.uncertainty(entries, reply, problem_.leader_columns);
  }

  bool has_rounded_link() const {
    return std::ranges::any_of(stage_.all_rows(), [&](const StageRow& row) {
      return precision_.uncertainty(row.leader, leader_) > 0;
    });
  }

  SparseVector leader_costs() const {
    Decisions costs;
    for (const Column& column : stage_.columns()) costs.push_back(column.cost);
    return sparse(costs);
  }

  double follower_value(const Decisions& reply) const {
    return problem_.user_follower_objective(priced(reply).follower_cost);
  }

  std::string listed(const Decisions& reply) const {
    const SparseVector nonzeros = sparse(reply, problem_.leader_columns);
    if (nonzeros.empty() && reply.size() > 1) return "all its variables 0";
    if (nonzeros.empty()) return problem_.column_names.back() + " = 0";
    std::string text;
    for (const auto& [column, value] : nonzeros)
      text += fmt::format("{}{} = {:.12g}", text.empty() ? "" : ", ", problem_.column_names[column], value);
    return nonzeros.size() < reply.size() ? text + ", the rest 0" : text;
  }

  const Problem& problem_;
  const Claim& claim_;
  const Options& options_;
  const Stop& stop_;
  Stage stage_;
  Units units_;
  ClaimPrecision precision_;
  std::optional<Problem> scaled_;
  std::optional<PriceCheck> price_check_;  ///< On `scaled_`.
  Decisions leader_;
  std::string where_;
  double leader_uncertainty_ = 0;  ///< By how much rounded values leave the first stage's cost in doubt.
  double cost_uncertainty_ = 0;    ///< The most by which rounded values leave a reply's cost in doubt.
};

}  // namespace

Verification verify(const Problem& problem, const Claim& claim, const Options& options, const Stop& stop) {
  if (problem.lower_levels) return verify_multilevel(problem, claim, options, stop);
  if (const OwnClass* own = own_class_of(problem)) return own->verify(problem, claim, options, stop);
  if (problem.prices && claim.replies.empty()) {
    const Result result = evaluate_decision(problem, claim.leader, options, stop);
    if (result.status == Status::Infeasible)
      return {Verification::Kind::Fails,
              "the decision breaks a bound or a row, or leaves no best reply that meets the rows"};
    if (result.status != Status::Optimal)
      return {Verification::Kind::Undecided, "the replies were not found"};
    Claim whole = claim;
    for (const Reply& reply : result.solution->replies) whole.replies.push_back(reply.decisions);
    return verify(problem, whole, options, stop);
  }
  try {
    return {Verification::Kind::Holds, "", Verifier(problem, claim, options, stop).objective()};
  } catch (const EarlyVerdict& finding) {
    return finding.verdict;
  }
}

}  // namespace twostage
