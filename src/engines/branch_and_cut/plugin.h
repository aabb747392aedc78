// How a cut, a disjunction to branch on, or a heuristic joins branch and cut. plugins.cpp lists them.
#pragma once

#include "engines/branch_and_cut/disjunction_selector.h"
#include "engines/branch_and_cut/known_replies.h"
#include "engines/branch_and_cut/reply_finder.h"
#include "engines/refiner.h"
#include "model/packer.h"

namespace twostage::branch_and_cut {

/// One block of the follower, with what all its separators share.
struct BlockSearch {
  const FollowerBlock& follower;
  std::span<const Column> columns;  ///< The relaxation's.
  const Stop& stop;
  long& work;  ///< Separators add their effort, as Lp::work().
  KnownReplies replies;
  ReplyFinder finder;
  /// The disjunction of the known reply that cuts off the LP's optimum most deeply; may be empty.
  Disjunction improving;

  /// Takes in a reply that the finder has returned. False if there was none.
  bool learn(const std::vector<double>& reply, Node& node) {
    if (reply.empty()) return false;
    replies.add(reply);
    improving = replies.deepest(node);
    return true;
  }
};

/// A separator's turn at one optimum of a node's LP.
struct Turn {
  Node& node;
  DisjunctionSelector& selector;  ///< Takes disjunctions, and makes each a bound, a cut or a branching.
  Budget& budget;                 ///< The plug-in's, over all blocks.
  const std::function<long()>& clock;
  bool served;  ///< Whether an earlier separator of this block and phase has asked the node for something.

  /// Runs `attempt` if the budget allows it or it is `forced`, and returns whether it paid.
  bool spend(auto attempt, bool forced = false) const { return budget.spend(clock, attempt, forced); }
  /// False if there is no cut.
  bool add(std::optional<Row> cut, Scope scope) const {
    if (cut) node.add_cut(std::move(*cut), scope);
    return cut.has_value();
  }
};

/// Removes points whose reply in one block is not the follower's best.
class Separator {
 public:
  explicit Separator(BlockSearch& block) : block_(block) {}
  virtual ~Separator() = default;
  /// True if it has asked the node for something.
  virtual bool separate(const Turn& turn) = 0;
  /// Before a node's first LP.
  virtual void propagate(Node& /*node*/) {}
  /// As Handler::lessons() and learn().
  virtual void teach(messages::Packer& /*out*/) {}
  virtual void learn(messages::Unpacker& /*in*/) {}

 protected:
  BlockSearch& block_;
};

struct SeparatorPlugin {
  /// Disjunctions are sought only where no block has a linear cut.
  enum class Phase { LinearCuts, Disjunctions };

  Technique technique;
  Phase phase;
  /// Null for a block that fails an assumption.
  std::unique_ptr<Separator> (*make)(BlockSearch& block);
  Budget::Policy policy;
  /// In the tree that branches widely, which does without the plug-in if there is none.
  std::optional<Budget::Policy> wide_policy;
};

template <typename Rule>
std::unique_ptr<Separator> for_every_block(BlockSearch& block) {
  return std::make_unique<Rule>(block);
}

/// Removes an integer point whose linking values have been refined.
struct DecisionCutPlugin {
  Technique technique;
  /// Local. `columns` are the relaxation's.
  std::optional<Row> (*cut)(const Structure& structure, std::span<const Column> columns, Node& node);
};

/// Looks for good decisions, and passes them to the refiner. It keeps to a budget of its own.
class Heuristic {
 public:
  virtual ~Heuristic() = default;
  /// At an optimum of a node's LP. False where it has found the problem to have no floor.
  virtual bool seek(Node& node, bool integral, long total_work) = 0;
  /// As Lp::work(), without what the tree and the oracle have counted.
  virtual long work() const { return 0; }
};

struct HeuristicPlugin {
  const Technique& technique;
  std::unique_ptr<Heuristic> (*make)(const Run& run, const Milp& relaxation, Refiner& refiner,
                                     std::uint64_t seed);
};

/// Each list is in the order of its turns.
struct Plugins {
  std::vector<const SeparatorPlugin*> separators;
  std::vector<const DecisionCutPlugin*> decision_cuts;
  std::vector<const HeuristicPlugin*> heuristics;
};

const Plugins& plugins();

/// The precondition of several cuts.
inline Obstacle needs_binary_links(const Task& task) {
  if (task.structure.binary_linking) return std::nullopt;
  return "a linking column is not binary";
}

}  // namespace twostage::branch_and_cut
