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

/// Starts from `slope` and tries up to `steps` slopes, by cutting planes in a box about it, for the cut that
/// is highest at `leader`. `joined` has the leader's columns first.
LagrangianCut lagrangian_cut(Milp joined, std::span<const double> leader, std::vector<double> slope,
                             int steps, const Stop& stop);

}  // namespace twostage
