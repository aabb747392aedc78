#pragma once

#include "search/covering/cover_search.h"

namespace twostage::covering {

/// Raises the bound while the hitting-set search runs, which as a depth-first search proves none before it
/// ends.
inline const Technique kBoundProbes{"bound-probes", Technique::Kind::Bound};

struct LeaderSearch {
  const Options& options;
  sharing::Replica replica;
  long node_limit = std::numeric_limits<long>::max();
  /// Whether a threat can hold for decisions other than those that add moves to its own.
  bool threats_carry = true;
  /// The share of the gap that the first bound probe tries to close.
  double first_stride = 0.5;
  /// Called now and then, with the work so far.
  std::function<void(long)> pause;
};

/// The hitting-set search of the top level, shared among the replicas, with a bound and reports of progress.
/// `point` has a value for every column that the opponent reads.
SearchResult search_leader(const Moves& moves, std::span<const double> point, Opponent& opponent,
                           const LeaderSearch& setting);

}  // namespace twostage::covering
