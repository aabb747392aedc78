#pragma once

#include "model/problem.h"
#include "util/stop.h"

namespace twostage::nested {

/// A scenario tree in which subtrees that are equal, up to a factor on their costs, are one. Where the laws
/// are independent of the past, a period then has one node for each of its outcomes, and so shares its cuts.
struct NodeGraph {
  struct Branch {
    int node = 0;       ///< In the next period.
    double weight = 0;  ///< The factor on its costs.
  };
  struct Node {
    /// Its first columns are the incoming state, and the others its own.
    Milp lp;
    std::vector<Branch> children;  ///< As in the tree, so a node may be listed several times.
  };
  struct Period {
    /// The number of earlier columns that this period or a later one depends on.
    int incoming = 0;
    /// The columns of a node's LP that make up the next period's incoming state.
    std::vector<int> outgoing;
    std::vector<Node> nodes;
  };

  std::vector<Period> periods;  ///< The first has the root alone, whose children are the scenarios.
};

/// Whether the problem has a scenario tree that matches its core.
bool has_tree(const Problem& problem);

/// Incomplete if it is stopped.
NodeGraph build_graph(const Problem& problem, const Stop& stop);

}  // namespace twostage::nested
