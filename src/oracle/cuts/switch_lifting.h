// Lifting an L-shaped cut over switches. A switch is a row whose one leader column x_j is binary, such as a
// capacity that x_j opens. Price all other rows by their duals, which gives the costs c̃, and solve the
// switch's row for both values of x_j:
//
//     v(t) = min { c̃·y : the row holds with x_j = t, y within its bounds }.
//
// Then v(0) + (v(1) − v(0))·x_j may replace what the row and its columns add to the cut, and is never lower.
// The bounds include those that rows with no leader column imply, and no two switches share a follower
// column. Valid wherever the cut was, for binary x_j.
#pragma once

#include "oracle/functions/stage_lp.h"

namespace twostage {

class SwitchLifter {
 public:
  /// `first_stage` holds the leader's columns, and perhaps more.
  SwitchLifter(const StageLp& lp, std::span<const Column> first_stage);

  /// The lifted cut of a dual solution of `lp` at `leader`.
  Piece lift(const StageLp& lp, const DualSolution& solution, std::span<const double> leader);

 private:
  /// A column's move away from its cheapest bound.
  struct Move {
    double price = 0;  ///< For each unit of the row's activity.
    double length = 0;
  };

  void imply_bounds(const StageLp& lp);
  void lift_row(const StageLp& lp, int row, const DualSolution& solution, std::span<const double> leader,
                Piece& piece);
  static double cost_of_moving(std::vector<Move>& moves, double distance);

  std::vector<int> switches_;
  std::vector<int> plain_rows_;  ///< With no leader column.
  Box bounds_;                   ///< Of the follower's columns.
  std::vector<Move> ups_;
  std::vector<Move> downs_;
};

}  // namespace twostage
