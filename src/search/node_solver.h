#pragma once

#include "search/branching.h"
#include "search/debug_watch.h"
#include "search/root_cuts.h"
#include "search/tree.h"

namespace twostage {

/// Takes one node at a time from its bounds to its end: pruned, or replaced by its children.
class NodeSolver final : public Node {
 public:
  /// What the nodes so far have left behind.
  struct Tally {
    double discarded_bound = kInfinity;   ///< The least bound of all that was pruned.
    double unresolved_bound = kInfinity;  ///< The least bound of all that was given up.
    bool unbounded = false;
    long nodes = 0;
    long cuts = 0;
  };

  NodeSolver(const Milp& model, const TreeOptions& options, const Stop& stop);

  /// Forgets the last search, and returns the root of the next.
  OpenNode restart();
  void solve(OpenNode node, Handler& handler, NodeQueue& queue);
  const Tally& tally() const { return tally_; }
  Brancher& brancher() { return brancher_; }
  long work() const { return lp_->work() + domain_.work() + cuts_.work() + work_; }

  int depth() const override { return node_.path->length - 1; }
  int round() const override { return round_; }
  double bound() const override { return node_.bound; }
  std::span<const double> lower() const override { return domain_.lower(); }
  std::span<const double> upper() const override { return domain_.upper(); }
  Interval activity(int variable) const override { return domain_.activity(variable); }
  std::span<const double> point() const override { return point_; }
  Lp& lp() override { return *lp_; }
  double look_ahead(const BoundChange& change) override;
  std::array<double, 2> expected_rises() const override {
    return brancher_.expected_rises(point_, fractional_);
  }
  void tighten(const BoundChange& change) override { asked_bounds_.push_back(change); }
  void add_cut(Row cut, Scope scope) override;
  void raise_bound(double bound) override;
  void branch(std::vector<Child> children) override;
  bool branch_to_fix(std::span<const int> columns) override;

 private:
  /// Where a step leaves the node.
  enum class Next { Proceed, Again, Finished };
  struct Level {
    std::shared_ptr<const Path> path;
    std::size_t mark = 0;
  };

  bool enter();
  bool follow_path();

  Next solve_round();
  Next after_optimum();
  Next after_failure(LpStatus status);
  Next obey(Verdict verdict);
  Next apply_requests();
  bool add_root_cuts();
  void fix_by_reduced_costs();
  void find_fractional();
  bool rounding_holds();
  Next branch_on_fraction();
  Next branch_anywhere();
  void split(int column, double down_to, bool up_first);
  Next open_children();
  void record_dropped(double bound);
  bool stalls();
  Next discard(double bound, const char* reason);
  Next give_up();
  double rounded(double bound) const;
  double lp_cutoff() const;

  const Milp& model_;
  const TreeOptions& options_;
  const Stop& stop_;
  std::unique_ptr<Lp> lp_;
  Domain domain_;
  CutRows cuts_;
  Brancher brancher_;
  std::optional<RootCuts> root_cuts_;
  DebugWatch watch_;
  std::vector<int> integer_columns_;
  Tally tally_;
  long work_ = 0;

  std::vector<Level> levels_;                    ///< The path that the domain is on.
  std::shared_ptr<const WarmStart> live_start_;  ///< What the LP stands at, if it has not moved since.
  Handler* handler_ = nullptr;
  NodeQueue* queue_ = nullptr;
  OpenNode node_;
  bool watched_ = false;       ///< Whether the node holds the debug solution.
  bool lp_is_solved_ = false;  ///< Whether the LP stands at an optimum of this node.
  int round_ = 0;
  int flat_rounds_ = 0;     ///< Since the LP's value last rose.
  int unmoved_rounds_ = 0;  ///< Since its point last moved.
  double last_objective_ = 0;
  std::vector<BoundChange> changes_;  ///< The node's own, for its children.
  std::vector<double> point_;
  std::vector<int> fractional_;
  std::vector<BoundChange> asked_bounds_;
  std::vector<Cut> asked_cuts_;
  std::vector<OpenNode> asked_children_;
  bool asked_to_branch_ = false;
};

}  // namespace twostage
