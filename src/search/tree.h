// The branch-and-bound tree that every engine and the oracle share.
#pragma once

#include <functional>

#include "search/handler.h"

namespace twostage {

class Brancher;
class NodeQueue;
class Progress;

struct TreeOptions {
  long node_limit = std::numeric_limits<long>::max();
  /// For one solve(), as Lp::work(). Ends it as the node limit does.
  long work_limit = std::numeric_limits<long>::max();
  /// The spacing of the objective values that solutions can have, or 0. Bounds are rounded up to it.
  double objective_step = 0;
  /// By column, or empty. A fractional column of a higher priority is branched on first.
  std::vector<int> priority;
  /// Strong branching is used on a column until each side has been seen this often.
  int reliability = 2;
  /// Whether enforce() also gets the points that look integral, but break a row or cost more when rounded.
  bool judges_rounding = false;
  /// Rounds of general MILP cuts at the root. They use only the model's rows and integrality.
  int root_cut_rounds = 0;
  /// Depth first, with no bases stored: the least overhead, for small trees.
  bool depth_first = false;
  LpKind lp = LpKind::Automatic;
  Progress* progress = nullptr;
  /// A point, by column, that no cut or bound change may remove while it is below the cutoff.
  /// A breach throws std::logic_error.
  std::vector<double> debug_point;
};

enum class Termination {
  Complete,
  Unbounded,
  NodeLimit,
  Stopped,  ///< See Stop::reason().
  Failed,   ///< Some node stayed unresolved.
};

struct SearchResult {
  Termination termination = Termination::Failed;
  /// No solution lies below it, apart from those that the handler recorded. Infinite if there is none.
  double bound = -kInfinity;
  long nodes = 0;
  long cuts = 0;
};

/// It never applies a dual reduction, since the handler may reject any point of the MILP.
class Tree {
 public:
  Tree(Milp model, TreeOptions options, const Stop& stop);
  ~Tree();

  /// Searches from the root. The LP stays warm and the branching history is kept; cuts are dropped.
  SearchResult solve(Handler& handler);
  /// Goes on after a limit, with the limits that the options now hold. Counts include the earlier ones.
  SearchResult resume(Handler& handler);
  /// Forgets the last search, and leaves the root waiting for resume().
  void restart();
  /// The waiting nodes, which any tree over the same model can take up.
  NodeQueue& queue();
  /// Its pseudo-costs serve any such tree too.
  Brancher& brancher();
  /// Changes the model for the next solve().
  void set_row_bounds(int row, double lower, double upper);
  const Milp& model() const;
  TreeOptions& options();
  /// As Lp::work().
  long work() const;

 private:
  class Search;
  std::unique_ptr<Search> search_;
};

}  // namespace twostage
