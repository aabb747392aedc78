// The primal function: for the integer part ŷ of any reply,
//
//     φ(x) ≤ d·ŷ + φ_C(b − Ax − Bŷ),
//
// where φ_C is the LP over the continuous columns. The least over a pool of replies is exact wherever one
// of them is a best reply. Source: Bolusani, Coniglio, Ralphs and Tahernejad (2021).
#pragma once

#include "oracle/functions/stage_lp.h"

namespace twostage {

/// Of one scenario. Every call takes the follower's LP, with that scenario selected.
class PrimalFunction {
 public:
  /// Beyond `capacity` replies, the one that has been of no use for longest is dropped.
  explicit PrimalFunction(std::size_t capacity = std::numeric_limits<std::size_t>::max())
      : capacity_(capacity) {}

  void add(StageLp& follower, std::span<const double> reply);
  bool empty() const { return pool_.empty(); }

  /// Infinite where no reply of the pool can be completed.
  double at(StageLp& follower, std::span<const double> leader);
  /// A number above φ(x) for every x in `box` that has a reply. It completes only the latest useful reply.
  double over(StageLp& follower, const Box& box);

 private:
  struct Pooled {
    std::vector<double> reply;
    std::vector<double> activity;  ///< By row.
    double cost = 0;
  };

  /// The cheapest of the pool within the row sides `sides`, of which the first `completions` are
  /// re-optimised.
  double cheapest(StageLp& follower, const Box& sides, std::size_t completions);

  std::size_t capacity_;
  std::vector<Pooled> pool_;  ///< The latest to be of use comes first.
};

}  // namespace twostage
