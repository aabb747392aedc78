// The improving-solution disjunction (Fischetti, Ljubić, Monaci and Sinnl 2017). Local.
//
// For any ŷ within the follower's bounds:  d·y ≤ d·ŷ,  or ŷ is not open to the follower, which is to say
// A_i x > b_i − B_i ŷ for some row i. The strict inequality becomes a step where A_i x has one, and a weak
// inequality otherwise. Terms that the node rules out are dropped.
#pragma once

#include "engines/branch_and_cut/plugin.h"

namespace twostage::branch_and_cut {

class ImprovingSolution final : public Separator {
 public:
  using Separator::Separator;

  /// At an integer point the oracle's reply is known already.
  bool separate(const Turn& turn) override {
    if (turn.served) return false;
    if (block_.improving.empty() && !turn.selector.rules().integral)
      turn.spend([&] { return block_.learn(block_.finder.open_at_point(turn.node), turn.node); });
    return !block_.improving.empty() && turn.selector.use(block_.improving);
  }
};

inline const SeparatorPlugin kImprovingSolution{{"improving-solution", Technique::Kind::Cut},
                                                SeparatorPlugin::Phase::Disjunctions,
                                                for_every_block<ImprovingSolution>,
                                                {0.05, 0.4},
                                                Budget::Policy{0.3, 0.4}};

}  // namespace twostage::branch_and_cut
