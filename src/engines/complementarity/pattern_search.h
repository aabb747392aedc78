// Local search for a linear bilevel problem. A *pattern* says of each pair whether its side is tight or its
// multiplier is 0. That leaves one LP, all of whose points are solutions. At its optimum more sides are tight
// than the multipliers need, so other multipliers may release a side that holds the leader back.
// Routes and integer blocks are held to one reply, and the LP then finds the best prices that keep it.
#pragma once

#include <random>

#include "engines/complementarity/conditions.h"

namespace twostage::complementarity {

Obstacle needs_an_optimist(const Task& task);

inline const Technique kPatternSearch{"pattern-search", Technique::Kind::Heuristic, needs_an_optimist};

class PatternSearch {
 public:
  PatternSearch(Run& run, Conditions& conditions);

  /// Descends from the leader's part of `point`, or from near the incumbent. True if the incumbent improved.
  bool improve(std::span<const double> point);
  /// The same from the decision `start` itself.
  bool descend_from(std::span<const double> start);
  /// As Lp::work(), without the oracle's.
  long work() const { return lp_->work() + work_; }

 private:
  using Pattern = std::vector<bool>;  ///< By pair: whether its side is held tight.

  std::span<const Column> leader_box() const {
    return std::span(model_.milp.columns).first(run_.problem.leader_columns);
  }
  double shaken(int column, double value, double share);
  std::vector<double> starting_decision(std::span<const double> point);
  bool hold_replies(std::span<const double> decision, std::vector<double>& values);
  bool begin_at(std::span<const double> decision);
  Pattern tight_sides(std::span<const double> values) const;
  bool solve(const Pattern& pattern);
  bool solve_with_reply_cuts();
  bool solve_for_support();
  bool release_a_side();

  Run& run_;
  Conditions& conditions_;
  const SingleLevel& model_;
  std::unique_ptr<Lp> lp_;
  std::vector<Interval> bounds_;  ///< By variable, before any pattern.
  Pattern pattern_;               ///< The one that the LP holds.
  std::vector<double> best_;      ///< The best point of this descent.
  double value_ = kInfinity;
  std::mt19937_64 random_;
  long descents_ = 0;
  long work_ = 0;
};

}  // namespace twostage::complementarity
