// The test that a reply is the follower's best at the leader's prices, and that its shadow prices are duals.
//
// An optimal price makes the follower indifferent, and a search computes it only up to an LP's error. So the
// reply must be best at some prices within the feasibility tolerance of those stated. Integer prices are
// exact.
#pragma once

#include "oracle/priced_follower.h"

namespace twostage {

struct PriceVerdict {
  enum class Kind { Holds, BetterReply, NoFloor, WrongShadowPrices, Unknown };
  Kind kind = Kind::Unknown;
  std::vector<double> better_reply;  ///< By follower column.
};

class PriceCheck {
 public:
  /// With `by_cbc`, CBC solves the blocks that have integer columns.
  PriceCheck(const Problem& problem, const Stop& stop, bool by_cbc = false, const Workers& workers = {});

  /// `reply` meets the rows of `scenario`.
  PriceVerdict judge(int scenario, std::span<const double> decision, std::span<const double> reply);

 private:
  const Problem& problem_;
  const Stop& stop_;
  bool by_cbc_;
  Workers workers_;
  Stage stage_;
  int scenario_ = -1;
  std::vector<PricedBlock> blocks_;  ///< Of `scenario_`.
};

/// What the follower could gain by changing from one reply to another, were each continuous price off by the
/// tolerance. The replies are by the `right` columns of `products`, less `first`.
double gain_within_tolerance(const Problem& problem, std::span<const Product> products, int first,
                             std::span<const double> decision, std::span<const double> one,
                             std::span<const double> other);

}  // namespace twostage
