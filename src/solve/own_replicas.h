#pragma once

#include "search/tree.h"
#include "solve/own_class.h"
#include "solve/replicas.h"

namespace twostage {

/// The replicas that share the tree of an own class. Each repeats the whole search up to here, so the first
/// should make this before its root, and drop it before any other method takes over.
class OwnReplicas {
 public:
  explicit OwnReplicas(const OwnRun& run);

  /// The run's, with the threads and ranks that are left to one replica.
  const Options& options() const { return started_ ? started_->options() : run_.options; }
  /// `try_decision` checks another replica's best decision, and offers it to the incumbent even if it gains
  /// less than the gap. Else the replicas' cutoffs differ, and the first must search the whole tree again.
  SearchResult search(Tree& tree, Handler& handler,
                      const std::function<void(const std::vector<double>&)>& try_decision) const;

 private:
  const OwnRun& run_;
  Structure structure_;  ///< Unread, since no engine runs.
  std::optional<Replicas> started_;
};

}  // namespace twostage
