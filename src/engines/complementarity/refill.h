// A stronger reply cut for a knapsack. Where the follower's own reply y lacks a priced item j of the other
// reply ŷ, that one may drop j too, and fill its room with unpriced items K that it has left out. So the term
// (cⱼ + tⱼ) of the cut becomes (cⱼ + tⱼ)·yⱼ + c(K)·(1 − yⱼ), which is linear in the MILP's columns. No item
// is in two of the sets K. Global.
#pragma once

#include "engines/complementarity/single_level.h"
#include "model/technique.h"
#include "oracle/priced_follower.h"

namespace twostage::complementarity {

inline const Technique kRefill{"refill", Technique::Kind::Cut};

class Refill {
 public:
  /// Nothing unless `block` is a choice of binaries under one limit, of which each takes some.
  static std::optional<Refill> of(const PricedBlock& block, SingleLevel& model);

  /// Changes those terms in the `cut` of `reply` that leave it no weaker at `point`.
  void strengthen(Row& cut, std::span<const double> reply, std::span<const double> point) const;

 private:
  struct Item {
    int number = 0;  ///< In the block.
    int column = 0;  ///< The MILP's.
    double weight = 0;
    double cost = 0;
    /// Σ rate·(t − t·y) over its prices t, in the MILP's columns.
    SparseVector unpaid;
  };

  std::vector<Item> priced_;
  std::vector<Item> fillers_;  ///< The unpriced ones that gain, the most for their weight first.
};

}  // namespace twostage::complementarity
