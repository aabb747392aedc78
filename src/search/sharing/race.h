#pragma once

#include "search/sharing/shared_tree.h"

namespace twostage::sharing {

/// Two replicas, and two trees over one problem that would else take turns. A split tree is larger than the
/// serial one, often twice as large while better solutions are still to be found, and two replicas cannot
/// make up for that. So each takes one tree, and they tell each other only of solutions. They split the trees
/// once that is seen to pay.
class Race {
 public:
  /// There is no race without `first`, or with another number of replicas.
  Race(Replica replica, SharedTree* first);

  /// For a tree that has not begun.
  void enter(SharedTree& second);
  /// To be called between turns. The result where a race has ended the search, and else the turns go on.
  std::optional<SearchResult> run_if_due();

 private:
  std::optional<SearchResult> run();
  void end(int owner_of_second);

  Replica replica_;
  SharedTree* first_;  ///< Null once there is no race to come.
  SharedTree* second_ = nullptr;
};

}  // namespace twostage::sharing
