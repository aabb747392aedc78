// The leader decides the items in order, depth first. With K(c) the most that the follower makes of the
// survivors so far while keeping a room c, no completion leaves it less than max_c K(c) + ω(i, r, c).
#pragma once

#include "engines/interdiction/opening_table.h"
#include "engines/interdiction/survivors.h"

namespace twostage::interdiction {

struct Tables {
  EndgameTable endgame;
  OpeningTable opening;

  long bytes() const { return endgame.bytes() + opening.bytes(); }
};

/// A decision on the items before `item`.
struct Branch {
  Blocking blocking;
  int item = 0;
  int budget = 0;
  int room = 0;  ///< After packing all survivors; it and `profit` count only while it is beyond reach.
  int profit = 0;
  int bound = 0;
};

/// One thread's share of the search.
class Dive {
 public:
  struct Round {
    std::optional<Branch> found;  ///< With its value for a bound.
    bool failed = false;          ///< The follower's knapsack could not be solved.
    long nodes = 0;
    long work = 0;
  };

  Dive(const KnapsackGame& game, const Tables& tables, bool dominance, const Stop& stop);

  /// Searches for decisions that leave less than `limit`, until it finds one, its branches are done, or it
  /// has used up `work` or `nodes`.
  Round advance(int limit, long work, long nodes);
  Branch root();

  std::vector<Branch>& branches() { return branches_; }
  long work() const { return work_ + survivors_.work(); }

 private:
  bool in_opening(const Branch& branch) const { return branch.room > tables_.endgame.reach(); }
  void raise_bound(Branch& branch);
  bool dominated(const Branch& branch) const;
  void expand(Branch branch);

  const KnapsackGame& game_;
  const Tables& tables_;
  bool dominance_;
  const Stop& stop_;
  Survivors survivors_;
  int limit_ = kHopeless;
  std::vector<Branch> branches_;  ///< The last is the next.
  long work_ = 0;
};

}  // namespace twostage::interdiction
