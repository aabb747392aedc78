#include "oracle/checker.h"

#include "util/log.h"

namespace twostage {

void warn_of_infeasible_start() {
  log::warn("the start is not a feasible decision, and is ignored; `twostage verify` tells why");
}

Checker::Checker(const Problem& problem, const Options& options, Evaluator& evaluator, Progress& progress,
                 Incumbent::Listener on_improvement)
    : problem_(problem),
      options_(options),
      evaluator_(evaluator),
      best_(problem, options, progress, std::move(on_improvement)),
      first_stage_(problem.first_stage()) {}

std::vector<double> Checker::rounded(std::span<const double> leader) const {
  std::vector<double> decision(leader.begin(), leader.begin() + problem_.leader_columns);
  for (int j = 0; j < problem_.leader_columns; ++j) {
    // The follower takes a decision as data, so an LP's noise around a whole number must go.
    if (first_stage_.columns[j].integer || is_integral(decision[j], tolerance::kRoundoff))
      decision[j] = std::rint(decision[j]);
  }
  if (columns_admit(first_stage_.columns, decision)) move_within(first_stage_.columns, decision);
  return decision;
}

Outcome Checker::admits(std::span<const double> decision) const {
  if (!first_stage_.admits(decision)) return Outcome::Infeasible;
  for (const Row& row : first_stage_.rows) {
    // The search takes this decision for an allowed one, so it must not conclude anything from its refusal.
    if (!holds(row, decision, 0) && is_integer_row(row.entries, first_stage_.columns))
      return Outcome::Unknown;
  }
  return Outcome::Optimal;
}

Checker::Check Checker::offer(std::span<const double> leader, std::span<const double> hints) {
  // The evaluator knows one follower with fixed costs. These engines find the replies themselves.
  if (problem_.prices || problem_.lower_levels) return {Outcome::Unknown};
  const std::vector<double> decision = rounded(leader);
  if (const Outcome outcome = admits(decision); outcome != Outcome::Optimal) return {outcome};
  Evaluation evaluation = evaluator_.evaluate(decision, hints);
  if (evaluation.outcome == Outcome::Unbounded) {
    unbounded_ = true;
    return {Outcome::Unbounded, -kInfinity};
  }
  if (evaluation.outcome != Outcome::Optimal) return {evaluation.outcome};
  return keep_if_better(std::move(evaluation.solution));
}

Checker::Check Checker::offer_with_replies(std::span<const double> leader, std::vector<Reply> replies) {
  Solution solution{rounded(leader), std::move(replies)};
  if (const Outcome outcome = admits(solution.leader); outcome != Outcome::Optimal) return {outcome};
  Stage stage(problem_);
  for (int s = 0; s < problem_.scenario_count(); ++s) {
    stage.select(s);
    Reply& reply = solution.replies.at(s);
    if (reply.decisions.size() != stage.columns().size()) return {Outcome::Unknown};
    price(stage, reply);
    add_products(problem_, solution.leader, reply);
  }
  solution.objective = objective_of(problem_, options_.risk, solution);
  return keep_if_better(std::move(solution));
}

/// Without prices, they are the oracle's or need not be.
bool Checker::replies_are_best(const Solution& solution) {
  if (!problem_.prices) return true;
  if (!price_check_)
    price_check_.emplace(problem_, evaluator_.stop(), options_.cbc_oracle, evaluator_.workers());
  for (int s = 0; s < problem_.scenario_count(); ++s) {
    const PriceVerdict verdict = price_check_->judge(s, solution.leader, solution.replies[s].decisions);
    if (verdict.kind != PriceVerdict::Kind::Holds) return false;
  }
  return true;
}

bool Checker::improves(double objective) const {
  return objective < std::max(cutoff(), value() - slack(objective, tolerance::kRoundoff));
}

Checker::Check Checker::keep_if_better(Solution solution) {
  if (!improves(solution.objective)) return {Outcome::Optimal, solution.objective};
  if (!reply_check_) reply_check_.emplace(problem_, options_.threads);
  const bool holds_up = reply_check_->settle(solution) && replies_are_best(solution);
  if (!holds_up) return {Outcome::Unknown};
  const double objective = objective_of(problem_, options_.risk, solution);
  if (!improves(objective)) return {Outcome::Optimal, objective};
  solution.objective = objective;
  best_.offer(std::make_shared<const Solution>(std::move(solution)));
  return {Outcome::Optimal, objective};
}

}  // namespace twostage
