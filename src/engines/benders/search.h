// The master's branch-and-bound tree. All that it does at a node is done by a list of plug-ins.
#pragma once

#include <unordered_map>

#include "engines/benders/decomposition.h"
#include "engines/enumeration/enumeration.h"
#include "util/hash.h"

namespace twostage::benders {

/// What makes a search exact at integral points.
enum class Regime {
  Convex,    ///< An LP recourse: L-shaped cuts alone.
  Discrete,  ///< Integer linking columns: each of their values is valued, and then excluded.
  Regions,   ///< Continuous linking columns and a cost that is not convex: branching on the dual functions.
  Scouting,  ///< As Discrete, but the second stage is taken as its LPs, so it only finds decisions.
};

/// What is known of one value of integer linking columns, which a search meets many times.
struct PointBound {
  int level = 0;              ///< Of the aggregation hierarchy: the next to ask.
  double bound = -kInfinity;  ///< On the second stage's cost.
};

/// An integral point, as it passes from one plug-in to the next.
struct Candidate {
  Node& node;
  PointBound& known;
  bool bounds_are_here = false;  ///< Whether the finest level has been moved to it.
  bool evaluated = false;        ///< Whether those bounds come from the second stage itself.
};

class Plugin {
 public:
  virtual ~Plugin() = default;
  /// At a fractional point. True where it has cut the point off, and the later plug-ins then wait.
  virtual bool separate(Node& /*node*/) { return false; }
  /// At an integral point. With no verdict, the next plug-in goes on.
  virtual std::optional<Verdict> enforce(Candidate& /*candidate*/) { return std::nullopt; }
};

class Search final : public Handler {
 public:
  /// `levels` of the hierarchy are used, from the coarsest on.
  Search(Decomposition& own_decomposition, Regime own_regime, DeferredChecker& own_checker, int own_levels);

  double cutoff() const override { return checker.cutoff(); }
  long extra_work() const override { return decomposition.hierarchy.work() + other_work; }
  Verdict prepare(Node& node) override;
  Verdict separate(Node& node) override;
  Verdict enforce(Node& node) override;
  Verdict unbounded(Node& node) override;

  // What follows is for the plug-ins.

  /// What the second stage must cost for the node's point to be of no use.
  double target(const Node& node) const { return cutoff() - master.first_stage_cost(node.point()); }
  long total_work(Node& node) const { return extra_work() + node.lp().work(); }
  /// The finest level, at the candidate.
  BlockBounds& bounds_at(Candidate& candidate);
  /// Adds the cuts of `bounds` if they raise the node's θs by a fair share of the way to the target.
  bool cut_if_worthwhile(Node& node, const BlockBounds& bounds) const;
  /// For a point that no cut moves, and whose θs should therefore be its true costs.
  Verdict offer_and_close(Node& node);

  Decomposition& decomposition;
  const Run& run;
  const Master& master;
  const Regime regime;
  DeferredChecker& checker;
  const int levels;
  long other_work = 0;  ///< Of the plug-ins themselves, and of all trees but the one that is running.
  bool in_neighbourhood = false;
  /// Whether cuts that bound the master may hold columns other than the linking columns.
  bool cuts_hold_nonlinking = false;

 private:
  PointBound& point_bound(const Node& node);

  std::vector<std::unique_ptr<Plugin>> plugins_;
  std::unordered_map<std::vector<double>, PointBound, PointHash> point_bounds_;
  enumeration::Enumeration enumeration_{run};
  bool seeded_ = false;
};

}  // namespace twostage::benders
