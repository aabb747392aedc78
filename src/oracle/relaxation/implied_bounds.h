// Bounds within which a second stage has an optimal solution, whatever the leader decides. There are two
// sources.
//
// A row with no leader column bounds each of its columns, given the bounds of the others.
//
// Where rows conserve a flow, no arc has a negative cost, and every other row is relieved by less flow, some
// optimal flow has no cycle. No arc then carries more than the network's whole supply or demand. This gives
// the strong inequalities of network design and facility location to a model that leaves them out.
#pragma once

#include "oracle/functions/affine.h"
#include "oracle/relaxation/stage_data.h"

namespace twostage {

class ImpliedBounds {
 public:
  explicit ImpliedBounds(const StageData& stage);

  /// `stage` may differ from the constructor's in all but its follower coefficients and which sides are
  /// finite.
  Box find(const StageData& stage) const;

 private:
  /// A row that conserves flow.
  struct FlowNode {
    int row = 0;
    double factor = 1;  ///< Turns the row into outflow less inflow.
  };

  void find_networks(const StageData& stage);
  static void bound_flows(std::span<const FlowNode> network, const StageData& stage, Box& bounds);

  std::vector<int> plain_rows_;  ///< With no leader column.
  std::vector<std::vector<FlowNode>> networks_;
};

}  // namespace twostage
