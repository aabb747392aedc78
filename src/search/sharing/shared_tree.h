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

  /// From now on it is not split, until it is released.
  void hold() { held_ = true; }
  /// Whether it would have been split by now.
  bool is_worth_splitting() const { return work_before_split() <= 0; }
  /// Works on this replica's own nodes.
  void search_round(long work) { search_within(std::numeric_limits<long>::max(), work, nullptr); }
  /// The nodes that the replica `owner` has come to are the ones to be split.
  void release_to(int owner) {
    held_ = false;
    owner_ = owner;
  }
  Load load() const override;

 private:
  Bytes give() override;
  void take(Bytes subtrees) override;
  Bytes lessons() override;
  void learn(const Bytes& lessons) override;

  long work_before_split() const;
  bool is_wide() const;
  bool ramp_up();
  void split();
  void share_rounds();
  void search_within(long nodes, long work, Progress* progress);

  Replica replica_;
  Tree& tree_;
  Handler& handler_;
  std::optional<LoadBalancer> balancer_;
  bool held_ = false;
  std::optional<int> owner_;  ///< Where the replicas have not come the same way.
  SearchResult own_;
  SearchResult replayed_;  ///< What this replica has only repeated of the owner's search.
};

}  // namespace twostage::sharing
