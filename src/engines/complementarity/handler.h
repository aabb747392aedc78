// Turns the tree's MILP into the bilevel problem: cuts first, then branching on pairs, and on products last.
#pragma once

#include "engines/complementarity/pair_branching.h"
#include "engines/complementarity/pattern_search.h"
#include "engines/complementarity/toll_annealing.h"
#include "model/budget.h"

namespace twostage::complementarity {

class ConditionHandler final : public Handler {
 public:
  ConditionHandler(Run& run, Conditions& conditions, std::vector<DetachedDual> duals = {});

  double cutoff() const override { return run_.checker.cutoff(); }
  long extra_work() const override;
  Verdict prepare(Node& node) override;
  Verdict separate(Node& node) override;
  Verdict enforce(Node& node) override;
  Verdict unbounded(Node& node) override;

 private:
  ReplyCuts add_reply_cuts(Node& node, Separation effort);
  bool rank_replies(Node& node);
  void seek_solutions(Node& node);
  bool anneal_tolls(std::span<const double> point);
  bool attains(double objective, double bound) const;

  Run& run_;
  Conditions& conditions_;
  const SingleLevel& model_;
  PairBranching branching_;
  bool has_knapsacks_;  ///< Whether there are integer blocks, and all are knapsacks.
  std::optional<PatternSearch> patterns_;
  std::optional<TollAnnealing> annealing_;
  Budget coolings_{kTollAnnealing, {0.08, 0.25, 0}};
  Budget descents_{kPatternSearch, {0.1, 0.5, 1}};
  Budget fractional_replies_{Budget::Policy{0.1, 0.5, 0}};
  Budget idle_rankings_{Budget::Policy{0.01, 0.5, 0}};
  long visits_ = 0;
};

}  // namespace twostage::complementarity
