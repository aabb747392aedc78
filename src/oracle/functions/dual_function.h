// The dual function of a branch-and-bound tree:
//
//     F(x, u) = min over the leaves t of  max over the pieces f on the path to t of  f(x, u),
//
// where a piece is the bound that one dual solution of a node's LP proves, and a ray counts as +∞ where it
// proves infeasibility. F lies below the MILP's value for every decision x and ceiling u, and meets it
// wherever the tree has been refined to the end. The tree uses no cut and no propagation, since they depend
// on x. Sources: Hassanzadeh and Ralphs (2014); for the ceiling, Bolusani and Ralphs (2022).
#pragma once

#include "oracle/functions/stage_lp.h"

namespace twostage {

/// Of one scenario and one player.
class DualFunction {
 public:
  struct Limits {
    double cutoff = kInfinity;  ///< Refinement ends once the function has reached it.
    long solves = std::numeric_limits<long>::max();
  };

  /// Grows the tree until it is exact at (`leader`, `ceiling`). No value at another point falls.
  /// The result's bound is the function's value there; `lp` must have this function's scenario selected.
  MilpResult refine(StageLp& lp, std::span<const double> leader, double ceiling, const Limits& limits);

  double at(std::span<const double> leader, double ceiling = kInfinity) const;

  /// Parts that cover the tree, each with the piece and the ray that are highest at `leader` on its path.
  /// A part is a leaf, or a subtree that is known to reach `height` at `leader`. Those that are infeasible in
  /// all of `box` are left out.
  std::vector<Region> regions(std::span<const double> leader, double ceiling, const Box& box,
                              double height) const;

  long piece_count() const { return piece_count_; }

 private:
  struct Node {
    int parent = -1;
    int first_child = -1;  ///< The second comes next to it.
    int column = -1;       ///< Which the branch to this node narrows.
    double lower = -kInfinity;
    double upper = kInfinity;
    std::vector<Piece> pieces;
  };
  struct Refinement;

  double node_bound(int node, std::span<const double> leader, double ceiling) const;
  void solve_leaf(Refinement& refinement, int node, double bound);
  void split(int node, int column, double value);

  std::vector<Node> nodes_{1};
  long piece_count_ = 0;
};

/// An affine function below the least of `regions` in `box`, as near to `height` at `leader` as it can be
/// made. It reaches `height` where `leader` is a corner of the box and every region is infeasible or that
/// high there.
Affine under_estimate(std::vector<Region> regions, std::span<const double> leader, const Box& box,
                      double height);

}  // namespace twostage
