#include "search/progress.h"

#include "util/log.h"

namespace twostage {

void Progress::report(double bound, long nodes, long cuts) {
  const std::lock_guard lock(mutex_);
  bound_ = std::max(bound_, bound);
  statistics_.nodes = std::max(statistics_.nodes, earlier_nodes_ + nodes);
  statistics_.cuts = std::max(statistics_.cuts, earlier_cuts_ + cuts);
  update(false);
}

void Progress::report_incumbent(double value) {
  const std::lock_guard lock(mutex_);
  incumbent_ = std::min(incumbent_, value);
  update(false);
}

void Progress::count_subproblems(long count, double seconds) {
  subproblems_ += count;
  subproblem_seconds_ += seconds;
  if (original_ != nullptr) original_->count_subproblems(count, seconds);
}

void Progress::name_engine(std::string_view engine) {
  if (original_ != nullptr) return original_->name_engine(engine);
  const std::lock_guard lock(mutex_);
  statistics_.engine = engine;
}

void Progress::begin_turn(std::string_view engine) {
  name_engine(engine);
  const std::lock_guard lock(mutex_);
  earlier_nodes_ = statistics_.nodes;
  earlier_cuts_ = statistics_.cuts;
}

void Progress::restart() {
  const std::lock_guard lock(mutex_);
  bound_ = -kInfinity;
  incumbent_ = kInfinity;
  statistics_.trace.clear();
  if (original_ != nullptr && !relaxation_) original_->restart();
}

void Progress::finish() {
  const std::lock_guard lock(mutex_);
  update(true);
}

double Progress::user_value(double value) const {
  if (original_ == nullptr) return problem_.user_objective(value);
  return original_->user_value((relaxation_ ? relaxation_->unit : unit_) * value + offset_);
}

double Progress::bound() const {
  const std::lock_guard lock(mutex_);
  return std::min(bound_, incumbent_);
}

Statistics Progress::statistics() const {
  if (original_ != nullptr) return original_->statistics();
  const std::lock_guard lock(mutex_);
  Statistics statistics = statistics_;
  statistics.subproblems = subproblems_;
  statistics.seconds = stop_.elapsed();
  return statistics;
}

void Progress::update(bool force) {
  constexpr double kTraceGrowth = 1.01;  // keeps the trace logarithmic in the run's length
  constexpr int kLinesPerHeading = 25;
  if (relaxation_)
    return original_->report(relaxation_->unit * std::min(bound_, incumbent_), statistics_.nodes,
                             statistics_.cuts);
  if (original_ != nullptr) {
    original_->report_incumbent(unit_ * incumbent_ + offset_);
    original_->report(unit_ * bound_ + offset_, statistics_.nodes, statistics_.cuts);
    if (force) original_->finish();
    return;
  }
  const double now = stop_.elapsed();
  const double bound = std::min(bound_, incumbent_);
  auto& trace = statistics_.trace;
  if (force || trace.empty() || trace.back().incumbent != incumbent_ ||
      (trace.back().bound != bound && now > kTraceGrowth * trace.back().seconds)) {
    trace.push_back({now, bound, incumbent_});
  }
  if (!force && now < next_line_) return;
  next_line_ = now + std::clamp(now / 2, 0.5, 10.0);
  const bool heading_due = lines_ % kLinesPerHeading == 0;
  ++lines_;
  if (heading_due) {
    log::info("{:>10} {:>15} {:>15} {:>9} {:>9} {:>12} {:>8}", "nodes", "bound", "incumbent", "gap", "cuts",
              "subproblems", "seconds");
  }
  const auto shown = [&](double value) {
    return std::isinf(value) ? "-" : fmt::format("{:.9g}", problem_.user_objective(value));
  };
  const double gap = (incumbent_ - bound) / std::max(1.0, std::abs(problem_.user_objective(incumbent_)));
  log::info("{:>10} {:>15} {:>15} {:>9} {:>9} {:>12} {:>8.2f}", statistics_.nodes, shown(bound),
            shown(incumbent_), std::isfinite(gap) ? fmt::format("{:.2f}%", 100 * gap) : "-", statistics_.cuts,
            subproblems_.load(), now);
}

}  // namespace twostage
