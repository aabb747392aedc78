#pragma once

#include <functional>

#include "model/options.h"
#include "search/progress.h"

namespace twostage {

/// The best solution of a run so far, and what a bound proves about it. It checks nothing: whoever offers a
/// solution has had it checked.
class Incumbent {
 public:
  using Listener = std::function<void(const SharedSolution&)>;

  Incumbent(const Problem& problem, const Options& options, Progress& progress, Listener on_improvement)
      : problem_(problem),
        options_(options),
        progress_(progress),
        on_improvement_(std::move(on_improvement)) {}

  /// Keeps `solution` if it is better, and passes it on.
  void offer(const SharedSolution& solution);

  const SharedSolution& solution() const { return solution_; }
  double value() const { return solution_ ? solution_->objective : kInfinity; }
  /// What a solution must lie below to matter: value(), less the gap.
  double cutoff() const { return cutoff_; }

  /// The status once no decision that is still open lies below `bound`. Every search gets its `Optimal` here.
  Status status(double bound, Status unproven) const;

 private:
  const Problem& problem_;
  const Options& options_;
  Progress& progress_;
  Listener on_improvement_;
  SharedSolution solution_;
  double cutoff_ = kInfinity;
};

/// What a solution must lie below to improve on `value` by more than the gap.
double cutoff_below(double value, const Problem& problem, const Options& options);

}  // namespace twostage
