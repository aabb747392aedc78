#include "oracle/checker.h"

namespace twostage {

double cutoff_below(double value, const Problem& problem, const Options& options) {
  // The margin keeps the reported gap within the limit after rounding, and as the incumbent improves.
  constexpr double kMargin = 0.99;
  const double gap = kMargin * options.gap / (1 + options.gap);
  const double cutoff =
      value - slack(problem.user_objective(value), std::max(gap, kMargin * tolerance::kEquality));
  return std::min(cutoff, std::nextafter(value, -kInfinity));
}

Checker::Checker(const Problem& problem, const Options& options, Evaluator& evaluator, Progress& progress,
                 Listener on_improvement)
    : problem_(problem),
      options_(options),
      evaluator_(evaluator),
      progress_(progress),
      on_improvement_(std::move(on_improvement)),
      first_stage_(problem.first_stage()) {}

Checker::Check Checker::offer(std::span<const double> leader, std::span<const double> hints) {
  std::vector<double> decision(leader.begin(), leader.begin() + problem_.leader_columns);
  for (int j = 0; j < problem_.leader_columns; ++j) {
    decision[j] = (first_stage_.columns[j].integer ? std::rint(decision[j]) : decision[j]) + 0.0;
  }
  if (!first_stage_.admits(decision)) return {Outcome::Infeasible};
  for (const Row& row : first_stage_.rows) {
    // The search takes this decision for an allowed one, so it must not conclude anything from its refusal.
    if (!holds(row, decision, 0) && is_integer_row(row.entries, first_stage_.columns))
      return {Outcome::Unknown};
  }
  Evaluation evaluation = evaluator_.evaluate(decision, hints);
  if (evaluation.outcome == Outcome::Unbounded) {
    unbounded_ = true;
    cutoff_ = -kInfinity;
    return {Outcome::Unbounded, -kInfinity};
  }
  if (evaluation.outcome != Outcome::Optimal) return {evaluation.outcome};
  const double objective = evaluation.solution.objective;
  if (objective < std::max(cutoff_, value() - slack(objective, tolerance::kRoundoff))) {
    if (!reply_check_) reply_check_.emplace(problem_, options_.threads);
    const std::optional<Violations> violations = reply_check_->run(evaluation.solution);
    if (!violations) return {Outcome::Unknown};
    evaluation.solution.reply_violations = *violations;
    incumbent_ = std::make_shared<const Solution>(std::move(evaluation.solution));
    cutoff_ = std::min(cutoff_, cutoff_below(objective, problem_, options_));
    progress_.report_incumbent(objective);
    if (on_improvement_) on_improvement_(incumbent_);
  }
  return {Outcome::Optimal, objective};
}

}  // namespace twostage
