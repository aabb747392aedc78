// A second stage in which no cost is negative, and each side of a row pushes at most one column up, has a
// least feasible point, which is optimal (Cottle and Veinott 1972). Raising the columns from their lower
// bounds finds it, and the rows that did the raising carry the duals. Longest paths, project schedules and
// most reliable routes have this form.
#pragma once

#include <optional>
#include <unordered_map>

#include "oracle/relaxation/stage_data.h"
#include "util/hash.h"

namespace twostage {

class LeastElement {
 public:
  /// Nothing where the rows do not have the form.
  static std::optional<LeastElement> recognise(const StageData& stage);

  /// `stage` may differ from the recognised one in all but its follower coefficients and which sides are
  /// finite. False where it finds no optimum that its duals prove; the simplex method must then decide.
  bool solve(const StageData& stage, std::span<const double> leader);
  /// Its values are the optimal point.
  DualSolution dual_solution() const { return {objective_, multipliers_, values_}; }
  long work() const { return work_; }

 private:
  /// One side of a row, as  y[head] ≥ factor · (side − leader part) + Σ gain · y[tail].
  struct Push {
    int row = 0;
    int head = -1;  ///< With none, the left side is 0.
    double factor = 1;
    int first_tail = 0;
    int last_tail = 0;
  };

  /// It does not depend on the costs, so scenarios often share one.
  struct LeastPoint {
    std::vector<double> values;  ///< Empty where none was found.
    std::vector<int> reasons;    ///< The push that raised each column last, the latest first.
  };

  bool add_push(int row, const SparseVector& entries, double sign);
  std::span<const Entry> tails(const Push& push) const;
  double demand(int push, std::span<const double> values) const;
  LeastPoint raise_columns();
  bool price(const StageData& stage, const LeastPoint& point);

  std::vector<Push> pushes_;
  SparseVector tails_;                     ///< Columns and their gains.
  std::vector<std::vector<int>> readers_;  ///< By column: the pushes that have it as a tail.
  std::vector<double> constants_;          ///< By push, and then the columns' lower bounds.
  std::unordered_map<std::vector<double>, LeastPoint, PointHash> points_;  ///< By constants.
  double objective_ = 0;
  std::vector<double> multipliers_;
  std::span<const double> values_;
  long work_ = 0;
};

}  // namespace twostage
