#include "engines/interdiction/slack_rows.h"

namespace twostage::interdiction {
namespace {

/// The LP bound on the row's activity among replies that gain at most `cost`. A best reply needs no item
/// without a gain.
double heaviest_reply(SparseVector weights, std::span<const Column> columns, double cost) {
  std::erase_if(weights, [&](const Entry& entry) { return columns[entry.index].cost <= 0; });
  const auto density = [&](const Entry& entry) { return entry.value / columns[entry.index].cost; };
  std::ranges::sort(weights, std::greater(), density);
  double activity = 0;
  for (const auto& [j, weight] : weights) {
    const double amount = std::clamp(cost / columns[j].cost, 0.0, columns[j].upper);
    activity += amount * weight;
    cost -= amount * columns[j].cost;
  }
  return activity;
}

}  // namespace

std::vector<int> slack_sides(const GainBlock& block, double gain) {
  if (!block.packs() || !std::isfinite(gain)) return {};
  double largest = 0;
  for (const Column& item : block.items) largest = std::max(largest, item.cost);
  const double most_gain = std::max(0.0, gain - block.gain_at_rest) + largest;
  std::vector<int> slack_ones;
  for (int k = 0; k < std::ssize(block.sides); ++k) {
    const RowSide& side = block.sides[k];
    if (!side.links() &&
        heaviest_reply(side.follower, block.items, most_gain) <= side.limit - slack(side.limit))
      slack_ones.push_back(k);
  }
  return slack_ones;
}

}  // namespace twostage::interdiction
