#pragma once

#include "search/sharing/load_balancer.h"

namespace twostage::sharing {

/// The decisions that move the `chosen` binary columns, and any of the `open` ones.
struct Subtree {
  std::vector<int> chosen;
  std::vector<int> open;

  static void fields(auto& archive, auto& subtree) { archive(subtree.chosen, subtree.open); }
};

/// Spreads a recursive depth-first search over the replicas, if there are any. When subtrees run short, the
/// recursion postpones every node that it comes to, and so unwinds into a queue.
///
/// If the group falls apart, the first replica searches the whole tree again.
class SharedDive final : Subtrees {
 public:
  struct Search {
    std::function<Termination(const Subtree&)> explore;
    std::function<long()> work;  ///< As Lp::work().
    std::function<long()> nodes;
    std::function<double()> cutoff;
    /// As in Subtrees.
    std::function<Bytes()> lessons = [] { return Bytes(); };
    std::function<void(const Bytes&)> learn;
  };

  SharedDive(Replica replica, Search search) : replica_(std::move(replica)), search_(std::move(search)) {}

  /// The result has no bound.
  SearchResult solve(const Subtree& root);
  /// To be asked on entering a node. If so, the node goes to postpone() instead of being searched.
  bool unwinds() { return replica_.group != nullptr && poll(); }
  /// Whether some node below the present one has been postponed.
  bool unwound() const { return !postponed_.empty(); }
  void postpone(Subtree subtree) { postponed_.push_back(std::move(subtree)); }

 private:
  Load load() const override;
  Bytes give() override;
  void take(Bytes subtrees) override;
  Bytes lessons() override { return search_.lessons(); }
  void learn(const Bytes& lessons) override { search_.learn(lessons); }

  bool poll();
  void explore(const Subtree& subtree);
  void explore_next();
  void end_round(LoadBalancer& balancer);

  Replica replica_;
  Search search_;
  std::optional<LoadBalancer> balancer_;
  std::vector<Subtree> waiting_;    ///< The next one is the last.
  std::vector<Subtree> postponed_;  ///< In the order of the search.
  Termination ending_ = Termination::Complete;
  long round_end_ = replica_.long_rounds ? kRampUp : 0;
  long replayed_nodes_ = 0;
  bool exploring_ = false;
  bool entered_ = false;  ///< Whether the first node of the present subtree has been entered.
  bool unwinding_ = false;
  bool over_ = false;
};

}  // namespace twostage::sharing
