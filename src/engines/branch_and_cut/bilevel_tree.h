#pragma once

#include "engines/branch_and_cut/bilevel_handler.h"
#include "search/sharing/shared_tree.h"

namespace twostage::branch_and_cut {

inline const Technique kRootCuts{"root-cuts", Technique::Kind::Cut};

/// One search, in turns of counted work.
class BilevelTree {
 public:
  /// A narrow tree branches on short disjunctions only, and cuts with the others. In a `wide` one every
  /// improving solution splits the space of the tenders, even into many parts. That wins where the follower
  /// has few good replies, however large the leader is.
  BilevelTree(Run& run, const Relaxation& relaxation, enumeration::Enumeration& enumeration, bool wide);

  /// Works for one turn, on `nodes` nodes at most.
  void advance(long nodes);
  /// NodeLimit stands for a search that has nodes left.
  const SearchResult& result() const { return result_; }
  /// The work that it has been given so far.
  long work() const { return work_; }
  sharing::SharedTree& shared() { return shared_; }

 private:
  const Run& run_;
  Tree tree_;
  Refiner refiner_;
  BilevelHandler handler_;
  sharing::SharedTree shared_;
  SearchResult result_{Termination::NodeLimit};
  long work_ = 0;
};

}  // namespace twostage::branch_and_cut
