#pragma once

#include "engines/branch_and_cut/relaxation.h"
#include "engines/branch_and_cut/strategy.h"

namespace twostage::branch_and_cut {

/// One search, with a tree for each thread. The first tree begins alone. Later all work in rounds of equal
/// counted work, and exchange nodes and solutions only between rounds, so that a run repeats exactly.
class ParallelTree {
 public:
  ParallelTree(Run& run, const Relaxation& relaxation, const Strategy& strategy);
  ~ParallelTree();

  /// Works for one round, on `nodes` nodes at most.
  void advance(long nodes);
  /// NodeLimit stands for a search that has nodes left.
  const SearchResult& result() const { return result_; }
  /// The work that each tree has been given so far.
  long work() const { return work_; }

 private:
  struct Worker;

  void work_together(long nodes, long work);
  void sum_up();

  Run& run_;
  const Relaxation& relaxation_;
  Strategy strategy_;
  std::vector<std::unique_ptr<Worker>> workers_;
  SearchResult result_{Termination::NodeLimit};
  long rounds_ = 0;
  long work_ = 0;
};

}  // namespace twostage::branch_and_cut
