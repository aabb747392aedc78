#pragma once

#include "model/scenario_tree.h"
#include "model/stage.h"

namespace twostage::horizon {

/// The numbers of some nodes of one period of a tree, for a risk measure that reads them.
class Siblings {
 public:
  Siblings(const Problem& tree, int period);

  /// `stage` stands at the node's scenario, and `probability` is the node's, given that scenario.
  void add(const Stage& stage, int node, double probability);
  /// A problem with a scenario for each node, which states all numbers of the node's own columns and rows.
  const Problem& as_scenarios() const { return listed_; }

 private:
  /// Of the node 0 that stands for the node to which `column` belongs.
  int first_copy(int column) const;

  const Problem& tree_;
  const ScenarioTree::Period& period_;
  Problem listed_;
};

}  // namespace twostage::horizon
