#pragma once

#include <optional>

#include "model/milp.h"

namespace twostage {

/// Rows read as the nodes of a graph, and columns as its arcs. One more node, the root, stands for the sum of
/// all.
struct Network {
  struct Arc {
    int tail = 0;
    int head = 0;
  };
  static constexpr int kRoot = 0;

  int nodes = 1;
  std::vector<Arc> arcs;           ///< By column. One that is in no row is a loop at the root.
  std::vector<Interval> supplies;  ///< By node but the root: what may leave it, less what enters.
  std::vector<double> factors;     ///< By row: what turns it into that flow.
};

/// Nothing unless the rows can be scaled so that each column has at most one 1, one −1 and nothing else.
std::optional<Network> as_network(std::span<const Row> rows, int columns);

}  // namespace twostage
