#pragma once

#include "engines/branch_and_cut/reply_separator.h"
#include "engines/enumeration/enumeration.h"

namespace twostage::branch_and_cut {

/// The rules that keep only the follower's best replies in the tree.
///
/// Cuts and disjunctions only speed it up. What makes it exact and finite is that a node whose linking
/// columns are fixed is refined and closed, and that an integer point which stays is branched towards that.
class BilevelHandler final : public Handler {
 public:
  BilevelHandler(Run& run, const Relaxation& relaxation, bool wide, const Tree& tree, Oracle& oracle,
                 Refiner& refiner, enumeration::Enumeration& enumeration);

  double cutoff() const override { return refiner_.cutoff(); }
  Verdict prepare(Node& node) override;
  Verdict separate(Node& node) override;
  Verdict enforce(Node& node) override;
  Verdict unbounded(Node& node) override;
  long extra_work() const override { return work() - tree_.work(); }
  Bytes lessons() override { return replies_.lessons(); }
  void learn(const Bytes& lessons) override { replies_.learn(lessons); }

 private:
  long work() const;
  bool linking_fixed(const Node& node) const;
  bool linking_integral(const Node& node) const;
  Verdict settle(std::span<const double> point);
  Verdict settle_leaf(Node& node);
  Verdict try_settling(Node& node, bool forced);
  bool seek_solutions(Node& node, bool integral);
  bool linking_bounded(const Node& node) const;
  bool linking_overdue(const Node& node) const;

  DisjunctionSelector::Rules begin_round(Node& node, bool integral);
  bool cut_off_decision(Node& node);
  Verdict enforce_recourse(Node& node);

  Run& run_;
  const Relaxation& relaxation_;
  const Tree& tree_;
  Oracle& oracle_;
  Refiner& refiner_;
  enumeration::Enumeration& enumeration_;
  ReplySeparator replies_;
  std::vector<const DecisionCutPlugin*> decision_cuts_;
  std::vector<std::unique_ptr<Heuristic>> heuristics_;
  Budget refining_{Budget::Policy{0.05, 1}};
  std::size_t widest_branching_ = 0;
  bool endless_replies_ = false;  ///< Whether a follower's column lacks a bound.

  double round_objective_ = 0;
  int unbounded_nodes_ = 0;
};

}  // namespace twostage::branch_and_cut
