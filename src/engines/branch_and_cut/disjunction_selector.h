#pragma once

#include "engines/branch_and_cut/disjunction.h"

namespace twostage::branch_and_cut {

/// Puts the disjunctions found at one LP optimum to their best use: as a bound, a cut or a branching.
class DisjunctionSelector {
 public:
  struct Rules {
    bool integral = false;  ///< Whether the LP's optimum is, so that the tree has no branching of its own.
    bool may_cut = false;
    std::size_t widest_branching = 0;  ///< So many terms are branched on unweighed; 0 forbids all branching.
    double gap = kInfinity;            ///< From the LP's value to the cutoff.
    bool may_cut_linearly = false;     ///< With the cuts that need no disjunction.
  };

  DisjunctionSelector(Node& node, const Rules& rules) : node_(node), rules_(rules) {}

  /// Tries the terms of a short disjunction in the LP, and drops those that are of no use.
  /// True if what is left is a bound, or a better branching than the tree's own; it has then been used.
  bool strong_branch(Disjunction& disjunction);
  /// True if it has asked the node for something.
  bool apply(const Disjunction& disjunction);
  /// Whether a bound has been asked for, so that the LP should be solved again before more is done.
  bool tightened() const { return tightened_; }
  /// Branches on the best disjunction seen, if any.
  void finish();

 private:
  double growth(std::span<const double> rises) const;
  void propose(const Disjunction& disjunction, double growth);

  Node& node_;
  Rules rules_;
  bool tightened_ = false;
  Disjunction best_;
  double best_growth_ = kInfinity;
};

}  // namespace twostage::branch_and_cut
