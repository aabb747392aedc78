// The Lagrangian cut: for any slope π,
//
//     ρ(x) ≥ π·x + min { d¹·y − π·z : z a feasible first stage, (z, y) integer feasible in the scenario }.
//
// Global, and valid for every class since it drops only the follower's optimality. With the LP's slope it
// lies at or above the L-shaped cut; other slopes reach the convex hull. Source: Zou, Ahmed and Sun (2019).
#pragma once

#include "oracle/functions/affine.h"
#include "util/stop.h"

namespace twostage {

struct LagrangianCut {
  Affine cut;
  bool infeasible = false;  ///< No first stage has a reply.
  long work = 0;
};

struct SlopeSearch {
  int steps = 1;
  /// How far a slope may move, as a share of the mean size of the first one.
  double reach = 0.5;
  /// Whether a zero in the slope stays, so that the cut holds no column on which the second stage does not
  /// depend.
  bool keeps_zeros = true;
};

/// Starts from `slope` and tries others, by cutting planes in a box about it, for the cut that is highest at
/// `leader`. `joined` has the leader's columns first.
LagrangianCut lagrangian_cut(Milp joined, std::span<const double> leader, std::vector<double> slope,
                             const SlopeSearch& search, const Stop& stop);

}  // namespace twostage
