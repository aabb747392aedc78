// The nodes of a scenario tree, as results list them.
#pragma once

#include "model/problem.h"

namespace twostage {

/// Every scenario has the same nodes. Periods count from 1, and so do the nodes within their period.
struct TreeNode {
  int period = 2;
  int number = 1;
  int parent = 1;            ///< Its number in the period before.
  std::vector<int> columns;  ///< Of the core.
};

/// From the second period on, period by period. Empty where there is no tree.
std::vector<TreeNode> tree_nodes(const Problem& problem);
/// In the same order: the probability that the scenario happens and leads to the node.
std::vector<double> tree_node_probabilities(const Problem& problem, int scenario);

}  // namespace twostage
