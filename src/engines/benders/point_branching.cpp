#include "engines/benders/point_branching.h"

namespace twostage::benders {
namespace {

constexpr double kNoiseOfAVertex = tolerance::kRoundoff / 10;

}  // namespace

bool linking_is_exact(Node& node, std::span<const int> linking) {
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

}  // namespace twostage::benders
