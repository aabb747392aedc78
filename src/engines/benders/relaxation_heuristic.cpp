#include "engines/benders/relaxation_heuristic.h"

#include "engines/benders/discrete_handler.h"
#include "engines/benders/point_branching.h"

namespace twostage::benders {
namespace {

class RelaxationHandler final : public DiscreteHandler {
 public:
  RelaxationHandler(const Decomposition& decomposition, int levels)
      : DiscreteHandler(decomposition, levels) {}

  double cutoff() const override {
    constexpr double kHeuristicGap = 1e-3;
    return value_ - slack(value_, kHeuristicGap);
  }

  Verdict enforce(Node& node) override {
    PointBound& known = point_bound(node);
    if (bound_by_lps(node, known)) return Verdict::Continue;
    if (known.bound == -kInfinity) return Verdict::Unresolved;
    if (known.bound < target(node)) {
      value_ = master_.first_stage_cost(node.point()) + known.bound;
      best_.assign(node.point().begin(), node.point().begin() + master_.theta(0));
    }
    if (node.bound() >= cutoff()) return Verdict::Close;
    if (!linking_is_exact(node, master_.linking())) return Verdict::Continue;
    return node.branch_to_fix(master_.linking()) ? Verdict::Continue : Verdict::Close;
  }

  Verdict unbounded(Node& /*node*/) override { return Verdict::Unresolved; }
  std::span<const double> incumbent() const override { return best_; }

 private:
  std::vector<double> best_;
  double value_ = kInfinity;
};

/// A decision that is best, or nearly, for the coarsest `levels` of the hierarchy. Empty if none was found.
std::vector<double> solve_relaxation(const Decomposition& decomposition, int levels, SearchResult& search) {
  constexpr long kHeuristicNodes = 500;
  const Run& run = decomposition.run;
  RelaxationHandler handler(decomposition, levels);
  // Under a node limit, most nodes are kept for the search proper.
  const long nodes = std::min(kHeuristicNodes, run.options.node_limit / 4);
  const Master& master = decomposition.master;
  const SearchResult found = Tree(master.model(), {.node_limit = nodes}, run.stop).solve(handler);
  search.bound = std::max(search.bound, std::min(found.bound, handler.cutoff()));
  search.nodes += found.nodes;
  search.cuts += found.cuts;
  return {handler.incumbent().begin(), handler.incumbent().end()};
}

}  // namespace

SearchResult find_incumbent_by_lps(const Decomposition& decomposition) {
  AggregationHierarchy& hierarchy = decomposition.hierarchy;
  SearchResult search;
  std::vector<double> best = solve_relaxation(decomposition, 1, search);
  if (best.empty()) return search;
  hierarchy.add_bundles(best);
  if (hierarchy.size() > 2) {
    std::vector<double> better = solve_relaxation(decomposition, hierarchy.size() - 1, search);
    if (!better.empty()) best = std::move(better);
  }
  decomposition.run.progress.report(search.bound, search.nodes, search.cuts);
  decomposition.run.checker.offer(best);
  return search;
}

}  // namespace twostage::benders
