// Iterated local search for a block of binaries. A step flips one column in the direction of its cost, mends
// the rows that this breaks, and then takes every flip that gains and breaks none. It finds most violated
// reply cuts in a hundredth of the time of a proof.
#pragma once

#include "model/milp.h"

namespace twostage::complementarity {

class FlipSearch {
 public:
  /// All columns of `milp` are binary.
  explicit FlipSearch(const Milp& milp);

  struct Walk {
    std::vector<double> best;
    long work = 0;  ///< As Lp::work().

    static void fields(auto& archive, auto& walk) { archive(walk.best, walk.work); }
  };

  /// Takes `steps` from the feasible `start`, under `costs`. No walk depends on an earlier one.
  Walk walk(std::span<const double> start, std::span<const double> costs, int steps, std::uint64_t seed);

 private:
  struct Level {
    double activity = 0;
    double lower = 0;
    double upper = 0;
  };

  double direction(int column) const { return 1 - 2 * point_[column]; }
  /// Of a row, if its activity moved by `change`.
  double violation(int row, double change = 0) const {
    const auto& [activity, lower, upper] = levels_[row];
    return std::max(0.0, std::max(lower - activity - change, activity + change - upper));
  }
  /// How much the rows' violations would grow.
  double harm_of(int column) const;
  bool may_flip(int column) const;
  void flip(int column);
  bool mend(int kept);
  void descend(int kept);

  std::vector<Row> rows_;
  std::vector<SparseVector> columns_;
  std::span<const double> costs_;
  std::vector<double> point_;
  std::vector<Level> levels_;  ///< By row.
  std::vector<int> by_gain_;   ///< The columns, the largest cost first.
  std::vector<int> flipped_;   ///< In this step.
  double value_ = 0;
  mutable long work_ = 0;
};

}  // namespace twostage::complementarity
