// Lifting an L-shaped cut over switches. A switch is a row whose leader part t is zero unless one binary x is
// 1, such as a capacity that x opens. Price all other rows by their duals, which gives the costs c̃, and let
//
//     v(t) = min { c̃·y : the row holds at t, y within its implied bounds },
//
// a continuous knapsack that is convex in t. With g its slope at some t₀,
//
//     v(0)·(1 − x) + v(t₀)·x + g·(t − t₀·x)
//
// may replace what the row and its columns add to the cut, and is never lower. No two switches share a
// follower column. Valid wherever the cut was, for binary x.
//
// Any duals will do, and the best are those of the LP in which each column of the row is at most x times its
// implied bound. These *perspective bounds* cost the LP no row.
#pragma once

#include "oracle/functions/affine.h"
#include "oracle/relaxation/stage_data.h"

namespace twostage {

class SwitchLifter {
 public:
  SwitchLifter(const StageData& stage, const Problem& problem);

  bool empty() const { return switches_.empty(); }
  /// The perspective bounds at `leader`, as columns and their upper bounds. The next duals are taken to come
  /// from an LP with these bounds, until clear_ceilings().
  const SparseVector& find_ceilings(const StageData& stage, const Box& bounds,
                                    std::span<const double> leader);
  void clear_ceilings();
  /// Lifts the cut of `solution`. It becomes −∞ where it rests on a perspective bound that cannot be lifted
  /// away.
  void lift(const StageData& stage, const Box& bounds, const DualSolution& solution,
            std::span<const double> leader, Affine& cut);

 private:
  /// A binary, and its value at which something is closed.
  struct Opener {
    int binary = -1;
    double closed = 0;

    double share(std::span<const double> leader) const { return std::abs(leader[binary] - closed); }
    bool operator==(const Opener&) const = default;
  };
  /// A continuous leader column that lies between 0 and `most` if its opener is open, and is 0 otherwise.
  struct Opened {
    Opener opener;
    double most = 0;
  };
  struct Switch {
    int row = 0;
    Opener opener;
    bool has_ceilings = false;
  };
  /// A column's move away from its cheapest bound.
  struct Move {
    double price = 0;  ///< For each unit of the row's activity.
    double length = 0;
  };
  /// What moves cost in all, and for their last unit.
  struct Expense {
    double total = 0;
    double price = 0;
  };

  void find_opened_columns(const Problem& problem);
  Opener opener_of(const StageRow& row, const Problem& problem) const;
  std::pair<double, double> closed_and_widest(const StageRow& row, const Opener& opener) const;
  bool lift_row(const StageData& stage, const Box& bounds, const Switch& lifted, const DualSolution& solution,
                std::span<const double> leader, Affine& cut);
  static Expense cost_of_moving(std::vector<Move>& moves, double distance);

  std::vector<Opened> opened_;  ///< By leader column.
  std::vector<Switch> switches_;
  SparseVector ceilings_;
  std::vector<Move> ups_;
  std::vector<Move> downs_;
};

}  // namespace twostage
