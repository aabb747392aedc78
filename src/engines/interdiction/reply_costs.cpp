#include "engines/interdiction/reply_costs.h"

#include <algorithm>

namespace twostage::interdiction {

ReplyCosts::ReplyCosts(const GainBlock& block, int leader_columns, const Stop& stop)
    : block_(block), leaders_(leader_columns) {
  constexpr std::size_t kMostOwnSides = 50;  // to leave one out only relaxes the LP
  constexpr double kShortfallPrice = 4;      // times the steepest ratio of cost to gain
  Milp milp{std::vector<Column>(leaders_, {0, 1})};
  Row gain;
  double steepest = 0;
  for (int j = 0; j < block.size(); ++j) {
    const int column = milp.add_column({block.items[j].lower, block.items[j].upper, block.leader_costs[j]});
    if (block.gain(j) == 0) continue;
    gain.entries.push_back({column, block.gain(j)});
    steepest = std::max(steepest, block.leader_costs[j] / block.gain(j));
  }
  gain.entries.push_back({milp.add_column({0, kInfinity, kShortfallPrice * steepest}), 1});
  std::vector<const RowSide*> sides;
  for (const RowSide& side : block.sides) sides.push_back(&side);
  std::ranges::stable_sort(sides, std::greater(), [](const RowSide* side) { return side->follower.size(); });
  for (std::size_t k = 0; k < sides.size(); ++k) {
    if (k >= kMostOwnSides && !sides[k]->links()) continue;
    Row row{sides[k]->leader, -kInfinity, sides[k]->limit};
    for (const auto& [j, load] : sides[k]->follower) row.entries.push_back({leaders_ + j, load});
    milp.add_row(std::move(row));
  }
  milp.add_row(std::move(gain));
  lp_ = make_lp(milp, stop);
}

std::optional<ReplyCosts::Bound> ReplyCosts::best_at(std::span<const double> point, double gain) {
  const int gain_row = lp_->variables() - 1;
  for (int j = 0; j < leaders_; ++j) lp_->set_bounds(j, point[j], point[j]);
  lp_->set_bounds(gain_row, gain - block_.gain_at_rest, kInfinity);
  const LpStatus status = lp_->solve();
  if (status != LpStatus::Optimal) return std::nullopt;
  const std::span<const double> prices = lp_->reduced_costs();
  Bound bound{{0, {prices.begin(), prices.begin() + leaders_}}, std::max(0.0, prices[gain_row])};
  const double cost = block_.cost_at_rest + lp_->objective();
  bound.rest.constant = cost - slack(cost, tolerance::kEquality) - bound.rate * gain - bound.rest.at(point);
  return bound;
}

}  // namespace twostage::interdiction
