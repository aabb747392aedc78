#pragma once

#include "search/packing/conflict_graph.h"

namespace twostage::packing {

/// Walks among independent sets: it takes the vertex that gains most, and drops those in its way, which may
/// not come back for a while. Side rows only decide which sets count as solutions.
class TabuSearch {
 public:
  explicit TabuSearch(const ConflictGraph& graph, std::uint64_t seed = 0);

  /// Goes on for about `work`. Returns the best solution met with more profit than `floor`, or none.
  std::optional<std::vector<int>> walk(long work, double floor);

 private:
  int best_move();
  void toggle(int vertex, double sign);
  std::uint64_t draw();

  const ConflictGraph& graph_;
  std::vector<int> taken_;
  std::vector<double> gains_;     ///< By vertex: its profit, less that of the taken ones in its way.
  std::vector<long> tabu_until_;  ///< By vertex; for ever while it is taken.
  long step_ = 0;
  std::uint64_t random_;
};

}  // namespace twostage::packing
