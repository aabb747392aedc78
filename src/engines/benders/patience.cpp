#include "engines/benders/patience.h"

#include "util/log.h"

namespace twostage::benders {
namespace {

/// The simplex method takes about a pivot for each row, and a pivot's work grows with the rows.
double equivalent_work(const Problem& problem) {
  constexpr double kLeastWork = 20e6;
  constexpr double kWorkPerPivot = 20'000;
  const double rows = equivalent_rows(problem);
  return kLeastWork + rows * (kWorkPerPivot + rows);
}

}  // namespace

double equivalent_rows(const Problem& problem) {
  return problem.leader_rows +
         1.0 * problem.scenario_count() * (problem.core.row_count() - problem.leader_rows);
}

Patience::Patience(const Task& task)
    : next_review_(task.options.engine == "auto" ? equivalent_work(task.problem) / 2 : kInfinity) {}

bool Patience::exhausted(long work, double gap) {
  constexpr double kFastClosing = 10;
  if (static_cast<double>(work) < next_review_) return false;
  next_review_ = 2 * static_cast<double>(work);
  const bool gives_way = reviewed_ && !(gap * kFastClosing < last_gap_);
  last_gap_ = gap;
  reviewed_ = true;
  return gives_way;
}

SearchResult give_up(const Run& run, std::string_view reason, double bound) {
  if (run.stop.requested()) return {Termination::Stopped, bound};
  log::info("The decomposition gives up, since {}.", reason);
  return {Termination::Failed, bound};
}

}  // namespace twostage::benders
