// Branching around a point x̂ whose linking columns are settled. The k-th part holds the decisions that agree
// with x̂ in the first k − 1 linking columns and differ in the k-th, so the parts hold all but x̂ (Murty 1968).
// Since the θs depend on the linking columns alone, no point of the node with x̂'s linking columns has a
// cheaper first stage than x̂.
#include "engines/benders/plugins/plugins.h"
#include "engines/benders/unbounded_master.h"

namespace twostage::benders {
namespace {

/// With many unfixed columns it splits just one. Close where all are fixed.
Verdict branch_around_point(Node& node, std::span<const int> linking) {
  if (!branches_at_once(node, linking))
    return node.branch_to_fix(linking) ? Verdict::Continue : Verdict::Close;
  const auto point = node.point();
  std::vector<int> order(linking.begin(), linking.end());
  std::stable_partition(order.begin(), order.end(), [&](int j) { return point[j] <= node.lower()[j]; });
  std::vector<Child> children;
  std::vector<BoundChange> agreed;
  for (const int j : order) {
    for (const BoundChange other : {BoundChange{j, -kInfinity, point[j] - 1}, {j, point[j] + 1, kInfinity}}) {
      if (other.upper < node.lower()[j] || other.lower > node.upper()[j]) continue;
      children.push_back({agreed});
      children.back().bounds.push_back(other);
    }
    if (node.lower()[j] < node.upper()[j]) agreed.push_back({j, point[j], point[j]});
  }
  if (children.empty()) return Verdict::Close;
  node.branch(std::move(children));
  return Verdict::Continue;
}

/// For a point that has been recorded, or shown to be of no use.
std::optional<Verdict> exclude_point(Search& search, Candidate& candidate) {
  Node& node = candidate.node;
  // Behind a big M, a point that is only nearly integral says nothing of the rounded one. The tree
  // branches.
  if (!linking_is_exact(node, search.master.linking())) return Verdict::Continue;
  if (search.cuts_hold_nonlinking) {
    const Verdict verdict = refine_linking(search.run, search.master, node.point());
    if (verdict != Verdict::Close) return verdict;
  }
  return branch_around_point(node, search.master.linking());
}

}  // namespace

bool linking_is_exact(Node& node, std::span<const int> linking) {
  constexpr double kNoiseOfAVertex = tolerance::kRoundoff / 10;
  const std::span<const double> values = node.lp().values();
  return std::all_of(linking.begin(), linking.end(), [&](int j) {
    return node.lower()[j] == node.upper()[j] || is_integral(values[j], kNoiseOfAVertex);
  });
}

bool branches_at_once(const Node& node, std::span<const int> linking) {
  constexpr int kMostUnfixed = 32;
  const auto unfixed = [&](int j) { return node.lower()[j] < node.upper()[j]; };
  return std::count_if(linking.begin(), linking.end(), unfixed) <= kMostUnfixed;
}

std::unique_ptr<Plugin> point_branching(Search& search) {
  if (search.regime != Regime::Discrete) return nullptr;
  return std::make_unique<StatelessPlugin>(search, exclude_point);
}

}  // namespace twostage::benders
