// Every value of the integer linking columns that the leader's rows leave room for, one after another.
#pragma once

#include <span>

#include "model/milp.h"

namespace twostage::enumeration {

/// A decision is given by its *steps*: how far each column lies above its lower bound. The leader's other
/// columns are relaxed to their bounds, row by row, so some decisions may not be allowed after all.
class Decisions {
 public:
  /// `columns` are integer and bounded.
  Decisions(const Milp& leader, std::span<const int> columns);

  /// Goes on to the next. The first has no steps. False where all have been visited.
  bool advance();
  /// Whether the present one meets the rows. If not, it is only on the way to others.
  bool fits() const;
  /// Its indices are places among `columns`.
  const SparseVector& steps() const { return steps_; }
  /// About how many advance() visits in all; infinite beyond `most`. To be asked before the first call of
  /// that.
  double count(double most) const;
  /// As Lp::work().
  long work() const { return work_; }

 private:
  /// One side of a row, as Σ load·step ≤ room.
  struct Limit {
    std::vector<double> loads;
    std::vector<double> relief;  ///< By place: the most room that the columns after it can give back.
  };

  void add_limit(const Milp& leader, std::span<const int> columns, const Row& row, double sign);
  bool may_step(std::span<const double> rooms, const Entry& last, int place) const;
  bool raise(int place);
  int lower();

  std::vector<double> widths_;
  std::vector<Limit> limits_;
  SparseVector steps_;
  std::vector<double> rooms_;  ///< Those of all limits at the start, and again after each step.
  long work_ = 0;
};

}  // namespace twostage::enumeration
