#include "engines/deferred_checker.h"

#include <utility>

namespace twostage {

double check_work(const Problem& problem) {
  constexpr double kWorkPerVariable = 300;
  constexpr double kNegligibleWork = 1e6;
  const double work =
      kWorkPerVariable * problem.scenario_count() * (problem.core.column_count() + problem.core.row_count());
  return work < kNegligibleWork ? 0 : work;
}

DeferredChecker::DeferredChecker(const Run& run, double check_work) : run_(run), check_work_(check_work) {}

std::span<const double> DeferredChecker::best() const {
  if (!held_.empty() || !run_.checker.incumbent()) return held_;
  return run_.checker.incumbent()->leader;
}

void DeferredChecker::hold(std::span<const double> point, double value) {
  if (value >= this->value()) return;
  held_.assign(point.begin(), point.begin() + run_.problem.leader_columns);
  if (check_work_ == 0) return check();
  value_ = value;
  // The checker's sum may come out a little higher, and must still bear the cutoff out.
  const double noise = slack(run_.problem.user_objective(value), 10 * tolerance::kEquality);
  cutoff_ = cutoff_below(value + noise, run_.problem, run_.options);
}

void DeferredChecker::check_if_due(long total_work) {
  if (!held_.empty() && checks_.due(total_work, check_work_)) check();
}

void DeferredChecker::check() {
  if (held_.empty()) return;
  const Checker::Check check = run_.checker.offer(std::exchange(held_, {}));
  checks_.record(check.outcome == Outcome::Optimal, static_cast<long>(check_work_));
}

SearchResult DeferredChecker::confirm(SearchResult search) {
  check();
  const bool borne_out = run_.checker.cutoff() <= cutoff_;
  if (search.termination == Termination::Complete && !borne_out)
    search.termination = run_.stop.requested() ? Termination::Stopped : Termination::Failed;
  search.bound = std::min(search.bound, cutoff_);
  return search;
}

}  // namespace twostage
