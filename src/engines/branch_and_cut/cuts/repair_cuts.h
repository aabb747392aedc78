// The cuts d·y ≤ (a bound on φ from a repaired reply). Valid everywhere, but added as local cuts: the pool
// here holds only their leader's part, and is far cheaper to search than the tree's.
#pragma once

#include "engines/branch_and_cut/cuts/reply_repair.h"
#include "engines/branch_and_cut/reply_finder.h"

namespace twostage::branch_and_cut {

class RepairCuts {
 public:
  /// `columns` are the relaxation's. Its effort is added to `work`.
  RepairCuts(const FollowerBlock& follower, std::span<const Column> columns, const Stop& stop, long& work)
      : follower_(follower), repair_(follower, columns, stop, work), work_(work) {}

  bool applies() const { return !repair_.columns().empty(); }
  /// The pool's most violated cut, if one is clearly so.
  std::optional<Row> from_pool(Node& node);
  /// Rounds the LP's decision, and pools the bound from the reply to that. Returns it as a cut if violated.
  std::optional<Row> from_rounding(Node& node, ReplyFinder& finder);
  /// The bounds that from_rounding() has pooled since the last call.
  std::vector<ValueBound> fresh();
  void adopt(ValueBound bound) { add(std::move(bound)); }

 private:
  struct Pooled {
    ValueBound bound;
    long used = 0;
    bool fresh = false;
  };

  std::optional<Row> most_violated(std::span<Pooled> candidates, Node& node);
  bool add(ValueBound bound);

  const FollowerBlock& follower_;
  ReplyRepair repair_;
  long& work_;
  std::vector<Pooled> pool_;
  long clock_ = 0;
  long roundings_ = 0;
};

}  // namespace twostage::branch_and_cut
