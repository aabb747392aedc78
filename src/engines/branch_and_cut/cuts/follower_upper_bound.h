// The follower upper bound (Fischetti, Ljubić, Monaci and Sinnl 2017). Local.
//
// A reply ŷ that is open under the worst tenders of the node gives  d·y ≤ d·ŷ.  It is an improving solution
// with one term.
#pragma once

#include "engines/branch_and_cut/plugin.h"

namespace twostage::branch_and_cut {

class FollowerUpperBound final : public Separator {
 public:
  using Separator::Separator;

  void propagate(Node& node) override {
    block_.replies.look(node);
    block_.replies.propagate(node);
  }

  bool separate(const Turn& turn) override {
    const auto seek = [&] {
      const double cost = block_.follower.objective.at(turn.node.lp().values());
      return block_.learn(block_.finder.open_up_to(block_.replies.most_tenders(), cost), turn.node);
    };
    if (block_.improving.size() != 1 && turn.node.round() == 0) turn.spend(seek);
    return block_.improving.size() == 1 && turn.selector.use(block_.improving);
  }
};

inline const SeparatorPlugin kFollowerUpperBound{{"follower-upper-bound", Technique::Kind::Bound},
                                                 SeparatorPlugin::Phase::Disjunctions,
                                                 for_every_block<FollowerUpperBound>,
                                                 {0.05, 0.8},
                                                 Budget::Policy{0.05, 0.8}};

}  // namespace twostage::branch_and_cut
