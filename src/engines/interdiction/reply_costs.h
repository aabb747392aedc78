// What a reply that gains γ costs a leader with weights of its own. Global.
//
// The cost floor knows only the columns' bounds. The LP  min c·y,  over the block's sides and gain(y) ≥ γ,
// also knows which items are blocked, and how few fit. Its value is convex in x and γ, so its duals give a
// cut on θ.
#pragma once

#include "backend/lp.h"
#include "engines/interdiction/mended_reply.h"
#include "model/technique.h"

namespace twostage::interdiction {

inline const Technique kReplyCosts{"reply-costs", Technique::Kind::Cut};

class ReplyCosts {
 public:
  /// cost ≥ rest(x) + rate·γ.
  struct Bound {
    GainBound rest;
    double rate = 0;
  };

  ReplyCosts(const GainBlock& block, int leader_columns, const Stop& stop);
  /// The highest at `point` and `gain`; nothing where the LP has no optimum.
  std::optional<Bound> best_at(std::span<const double> point, double gain);
  long work() const { return lp_->work(); }

 private:
  const GainBlock& block_;
  int leaders_;
  /// Its columns are the leader's, the items and a shortfall. Its last row is the gain.
  std::unique_ptr<Lp> lp_;
};

}  // namespace twostage::interdiction
