#pragma once

#include "engines/interdiction/interdiction_cuts.h"
#include "model/options.h"
#include "search/packing/tabu_search.h"

namespace twostage::interdiction {

/// Finds interdiction cuts without an exact solve: from the greedy reply and, where the follower is a
/// conflict graph, by tabu search on the profits that the point leaves.
class ReplyHeuristic {
 public:
  ReplyHeuristic(const Game& game, const InterdictionCuts& cuts, const Options& options);

  /// A cut that `point` violates. `thorough` tries much harder, for a point that would otherwise be solved.
  std::optional<Row> violated_cut(std::span<const double> point, bool thorough);
  long work() const { return work_; }

 private:
  std::optional<Row> cut_if_violated(std::vector<double> reply, std::span<const double> point) const;

  const Game& game_;
  const InterdictionCuts& cuts_;
  bool greedy_;
  std::optional<packing::ConflictGraph> graph_;
  long work_ = 0;
};

}  // namespace twostage::interdiction
