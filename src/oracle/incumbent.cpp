#include "oracle/incumbent.h"

namespace twostage {

void Incumbent::offer(const SharedSolution& solution) {
  if (solution->objective >= value()) return;
  solution_ = solution;
  cutoff_ = std::min(cutoff_, cutoff_below(value(), problem_, options_));
  progress_.report_incumbent(value());
  if (on_improvement_) on_improvement_(solution_);
}

Status Incumbent::status(double bound, Status unproven) const {
  if (bound >= cutoff_) return solution_ ? Status::Optimal : Status::Infeasible;
  return unproven;
}

double cutoff_below(double value, const Problem& problem, const Options& options) {
  // The margin keeps the reported gap within the limit after rounding, and as the incumbent improves.
  constexpr double kMargin = 0.99;
  const double gap = kMargin * options.gap / (1 + options.gap);
  const double size = std::isinf(value) ? 0 : std::abs(problem.user_objective(value));
  const double room = std::max(gap, kMargin * tolerance::kEquality) * std::max(size, options.gap_floor);
  double cutoff = value - room;
  if (value - cutoff > room) cutoff = std::nextafter(cutoff, value);  // a large value has coarse last digits
  return std::min(cutoff, std::nextafter(value, -kInfinity));
}

}  // namespace twostage
