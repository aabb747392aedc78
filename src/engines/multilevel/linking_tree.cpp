#include "engines/multilevel/linking_tree.h"

#include <unordered_set>

#include "search/sharing/shared_tree.h"
#include "util/log.h"

namespace twostage::multilevel {
namespace {

class LinkingHandler : public Handler {
 public:
  LinkingHandler(Recursion& recursion, const Subproblem& subproblem, Incumbent& incumbent)
      : recursion_(recursion),
        subproblem_(subproblem),
        incumbent_(incumbent),
        linking_(recursion.hierarchy().level(subproblem.follower).linking) {}

  double cutoff() const override { return incumbent_.cutoff; }
  /// Makes the tree report its progress after each refinement.
  long extra_work() const override { return kWorkPerRefinement * std::ssize(refined_); }

  Verdict separate(Node& node) override {
    if (linking_fixed(node)) return settle(node.lower());
    if (std::ranges::all_of(linking_, [&](int j) { return is_integral(node.point()[j]); }))
      node.branch_to_fix(linking_);
    return Verdict::Continue;
  }

  Verdict enforce(Node& node) override {
    const Verdict verdict = settle(node.point());
    if (verdict == Verdict::Unbounded || linking_fixed(node)) return verdict;
    node.branch_to_fix(linking_);
    return Verdict::Continue;
  }

  Verdict unbounded(Node& node) override {
    constexpr int kMostEndlessNodes = 2000;
    if (linking_fixed(node)) return settle(node.lower());
    const bool bounded =
        std::ranges::all_of(linking_, [&](int j) { return node.upper()[j] - node.lower()[j] < kInfinity; });
    if (!bounded) ++endless_nodes_;
    if (!bounded && endless_nodes_ >= kMostEndlessNodes) {
      if (endless_nodes_ == kMostEndlessNodes)
        log::warn("the relaxation has no floor that could be settled; give the linking columns bounds");
      return Verdict::Unresolved;
    }
    node.branch_to_fix(linking_);
    return Verdict::Continue;
  }

 private:
  static constexpr long kWorkPerRefinement = 2'000'000;

  bool linking_fixed(const Node& node) const {
    return std::ranges::all_of(linking_, [&](int j) { return node.lower()[j] == node.upper()[j]; });
  }

  /// The verdict on a node that holds only the linking values of `values`.
  Verdict settle(std::span<const double> values) {
    Point point(subproblem_.columns.size());
    std::vector<double> key;
    for (const int j : linking_) {
      point[j] = subproblem_.fixed(j) ? subproblem_.columns[j].lower : std::rint(values[j]);
      key.push_back(point[j]);
    }
    if (refined_.contains(key)) return Verdict::Close;
    const Termination ending = recursion_.refine(subproblem_, point, incumbent_);
    if (ending == Termination::Unbounded) return Verdict::Unbounded;
    if (ending != Termination::Complete) return Verdict::Unresolved;
    refined_.insert(std::move(key));
    return Verdict::Close;
  }

  Recursion& recursion_;
  const Subproblem& subproblem_;
  Incumbent& incumbent_;
  const std::vector<int>& linking_;
  std::unordered_set<std::vector<double>, PointHash> refined_;
  int endless_nodes_ = 0;
};

}  // namespace

SearchResult search_linking_tree(Recursion& recursion, const Subproblem& subproblem, Incumbent& incumbent,
                                 const Watch& watch) {
  Milp relaxation = subproblem.relaxation();
  TreeOptions options{.node_limit = watch.node_limit,
                      .objective_step = objective_step(relaxation.columns),
                      .priority = std::vector<int>(relaxation.columns.size()),
                      .progress = watch.progress};
  for (const int j : recursion.hierarchy().level(subproblem.follower).linking) options.priority[j] = 1;
  LinkingHandler handler(recursion, subproblem, incumbent);
  Tree tree(std::move(relaxation), std::move(options), recursion.stop());
  return sharing::SharedTree(recursion.replica(incumbent, watch), tree, handler).solve();
}

}  // namespace twostage::multilevel
