// Two knapsacks in which every profit is the same multiple of its weight, so that the follower only fills its
// room. The tables are weakest there: their leader sees the room, and dodges the one item that would fill it.
//
// Here the leader decides the lightest items first, and the follower uses their survivors last. A room is
// *good* if those can fill enough of it. The other items are played in turns, and the leader needs the budget
//
//     B(i, c) = min{ v_i + B(i+1, c), max{ B(i+1, c), B(i+1, c − w_i) } },
//     B(n, c) = ∞ if c is good, else 0,
//
// to keep the follower from a good room. That is at most what it needs without seeing the room. A few
// survivors make many rooms good, so the search stays shallow.
#pragma once

#include <functional>

#include "engines/interdiction/knapsack_game.h"

namespace twostage::interdiction {

inline const Technique kSubsetSum{"subset-sum", Technique::Kind::Search};

class SubsetSumSearch {
 public:
  /// Whether profits go with weights, and a table of items by rooms is quick to fill.
  static bool applies(const KnapsackGame& game);

  /// `may_go_on` is asked at each node.
  SubsetSumSearch(const KnapsackGame& game, std::function<bool()> may_go_on);

  /// The most, up to `limit`, that the follower is sure of if all items are played in turns.
  int root_bound(int limit);
  /// A decision that leaves the follower less than `limit`. Nothing where there is none, or it may not go on.
  std::optional<Blocking> find(int limit);

 private:
  using Rooms = std::vector<char>;  ///< By room: whether it is good.

  Rooms rooms_that_reach(int limit) const;
  int needed_budget(int undecided, const Rooms& good);
  bool search(int undecided, int budget, const Rooms& good);

  const KnapsackGame& game_;
  std::function<bool()> may_go_on_;
  std::vector<int> order_;  ///< The heaviest first, and among equals the dearest.
  Blocking blocking_;
  std::vector<int> layer_;
  std::vector<int> next_layer_;
};

}  // namespace twostage::interdiction
