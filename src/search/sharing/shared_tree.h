#pragma once

#include "search/sharing/load_balancer.h"

namespace twostage::sharing {

/// A branch-and-bound tree whose nodes are spread over the run's replicas, if it has any. All of them must
/// make the same calls, and get the same results. They then pass the tree's limits by a few rounds.
///
/// If the group falls apart, the first replica searches the whole tree again.
class SharedTree final : Subtrees {
 public:
  SharedTree(Replica replica, Tree& tree, Handler& handler)
      : replica_(std::move(replica)), tree_(tree), handler_(handler) {}

  /// As Tree::solve() and Tree::resume().
  SearchResult solve();
  SearchResult resume();

 private:
  Load load() const override;
  Bytes give() override;
  void take(Bytes subtrees) override;
  Bytes lessons() override;
  void learn(const Bytes& lessons) override;

  long work_before_split() const;
  bool ramp_up();
  void split();
  void share_rounds();
  void search_within(long nodes, long work, Progress* progress);

  Replica replica_;
  Tree& tree_;
  Handler& handler_;
  std::optional<LoadBalancer> balancer_;
  SearchResult own_;
  SearchResult replayed_;  ///< What a later replica has only repeated of the first one's search.
};

}  // namespace twostage::sharing
