// What an engine and the branch-and-bound tree see of each other.
#pragma once

#include <array>

#include "backend/lp.h"
#include "util/cluster.h"

namespace twostage {

/// Narrows a variable, numbered as in Lp: a column, or the activity of one of the model's own rows.
struct BoundChange {
  int variable = 0;
  double lower = -kInfinity;
  double upper = kInfinity;
};

/// Applies `change` to the model itself.
inline void narrow(Milp& milp, const BoundChange& change) {
  const auto apply = [&](auto& item) {
    item.lower = std::max(item.lower, change.lower);
    item.upper = std::min(item.upper, change.upper);
  };
  const int row = change.variable - milp.column_count();
  row < 0 ? apply(milp.columns[change.variable]) : apply(milp.rows[row]);
}

/// One part of a disjunction.
struct Child {
  std::vector<BoundChange> bounds;
  std::vector<Row> rows;
};

enum class Scope {
  Global,  ///< Pooled. It may leave the LP while slack, and returns when violated.
  Local,   ///< For this node and those below. It may be dropped while slack, so it must be separable again.
};

/// The node at hand. Bounds are by variable, and include what propagation found.
class Node {
 public:
  virtual int depth() const = 0;
  /// How often the LP has been solved at this node, less one.
  virtual int round() const = 0;
  /// The best lower bound known for the node.
  virtual double bound() const = 0;
  virtual std::span<const double> lower() const = 0;
  virtual std::span<const double> upper() const = 0;
  /// What the columns' bounds alone allow a variable to be. A row knows the end that faces a finite side of
  /// the model, and both ends if it has none.
  virtual Interval activity(int variable) const = 0;
  /// The LP's columns; in enforce(), with the integer ones rounded.
  virtual std::span<const double> point() const = 0;
  /// For reading and express(). The model's rows come first, then the cuts.
  virtual Lp& lp() = 0;

  /// After an LP: about how far its value would rise under `change`. Infinite where that part of the node is
  /// proven to be of no use, which the tree then has on record.
  virtual double look_ahead(const BoundChange& change) = 0;
  /// In separate(): the rises that the tree expects from its own best branching, down and up.
  virtual std::array<double, 2> expected_rises() const = 0;

  /// These take effect when the handler returns, so the LP and the bounds stay as they are until then.
  virtual void tighten(const BoundChange& change) = 0;
  virtual void add_cut(Row cut, Scope scope) = 0;
  /// Records a bound proven by other means. The node is pruned if it reaches the cutoff.
  virtual void raise_bound(double bound) = 0;
  /// Replaces the node by `children`, the first being visited first.
  virtual void branch(std::vector<Child> children) = 0;
  /// Splits an unfixed column of `columns`, all integer, so that point() ends on the edge of a smaller box.
  /// False where all are fixed.
  virtual bool branch_to_fix(std::span<const int> columns) = 0;

 protected:
  ~Node() = default;
};

enum class Verdict {
  /// Go on with what was asked of the node. If nothing was, the tree branches on a fractional column or,
  /// in enforce(), on any unfixed integer one; failing that the node stays unresolved.
  Continue,
  /// The node holds nothing below Handler::cutoff() that has not been recorded.
  Close,
  /// Nothing could be decided. The node's bound stays in the result, which is then not Complete.
  Unresolved,
  /// The problem itself has no floor; ends the search.
  Unbounded,
};

/// The rules by which an engine turns the tree's MILP into its own problem.
class Handler {
 public:
  virtual ~Handler() = default;

  /// Nodes whose bound reaches this are pruned. It never rises.
  virtual double cutoff() const = 0;
  /// Before a node's first LP; point() is not to be read. Called again while it tightens bounds.
  virtual Verdict prepare(Node& /*node*/) { return Verdict::Continue; }
  /// The LP's optimum is fractional. Cuts and tightenings lead to another round, and the handler limits them.
  virtual Verdict separate(Node& /*node*/) { return Verdict::Continue; }
  /// The LP's optimum is integral, and meets the model's rows when rounded.
  virtual Verdict enforce(Node& node) = 0;
  /// The node's LP has no floor; point() is not to be read.
  virtual Verdict unbounded(Node& /*node*/) { return Verdict::Unresolved; }
  /// The node's LP could not be solved; point() is not to be read.
  virtual Verdict failed(Node& /*node*/) { return Verdict::Continue; }
  /// What it has spent beside the tree, as Lp::work(). It counts towards the tree's work limit.
  virtual long extra_work() const { return 0; }
  /// What it has found since the last call that is of use all over the tree, for the handlers of replicas.
  virtual Bytes lessons() { return {}; }
  virtual void learn(const Bytes& /*lessons*/) {}
};

}  // namespace twostage
