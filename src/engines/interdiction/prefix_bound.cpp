#include "engines/interdiction/prefix_bound.h"

namespace twostage::interdiction {
namespace {

/// Columns: the share of each item that is left, then two that pay for missing the weight.
/// Rows: the weight left, and the price of what is left.
Milp prefix_program(const KnapsackGame& game) {
  constexpr double kPenalty = 4;  // times the largest profit, for a unit of weight
  Milp milp{{}, {Row{}, Row{}}};
  double largest = 0;
  double weight = game.capacity;
  for (const Item& item : game.items) {
    const int j = milp.add_column({0, 1, static_cast<double>(item.profit)});
    if (item.weight > 0) milp.rows[0].entries.push_back({j, static_cast<double>(item.weight)});
    milp.rows[1].entries.push_back({j, static_cast<double>(item.price)});
    largest = std::max<double>(largest, item.profit);
    weight += item.weight;
  }
  for (const double sign : {-1, 1})
    milp.rows[0].entries.push_back({milp.add_column({0, weight, kPenalty * largest}), sign});
  milp.rows[0].lower = milp.rows[0].upper = milp.rows[1].lower = 0;
  return milp;
}

}  // namespace

PrefixBound::PrefixBound(const KnapsackGame& game, const Stop& stop)
    : game_(game), lp_(make_lp(prefix_program(game), stop)), count_(static_cast<int>(game.items.size())) {}

Plane PrefixBound::tightest(int count, int room, int budget) {
  for (; count_ < count; ++count_) lp_->set_bounds(count_, 0, 1);
  for (; count_ > count; --count_) lp_->set_bounds(count_ - 1, 0, 0);
  const std::span<const Item> prefix = std::span(game_.items).first(count);
  double price = 0;
  for (const Item& item : prefix) price += item.price;
  const int weight_row = lp_->columns();
  lp_->set_bounds(weight_row, game_.capacity - room, game_.capacity - room);
  lp_->set_bounds(weight_row + 1, price - (game_.budget - budget), kInfinity);
  const LpStatus status = lp_->solve();
  if (status != LpStatus::Optimal) return {};

  Plane plane{lp_->reduced_costs()[weight_row], std::max(0.0, lp_->reduced_costs()[weight_row + 1])};
  plane.height = plane.weight_rate * game_.capacity - plane.budget_rate * game_.budget;
  double size = std::abs(plane.weight_rate) * game_.capacity + plane.budget_rate * game_.budget;
  for (const Item& item : prefix) {
    plane.height += plane.term(item);
    size += std::abs(plane.term(item));
  }
  plane.height -= slack(size, tolerance::kRoundoff);
  return plane;
}

bool PrefixBound::rules_out_overflow(int limit) {
  long weight = 0;
  for (const Item& item : game_.items) weight += item.weight;
  Plane plane;
  for (int misfit = static_cast<int>(game_.items.size()) - 1; weight > game_.capacity; --misfit) {
    const Item& item = game_.items[misfit];
    const auto suffices = [&] { return std::min(plane.at(0, 0), plane.at(item.weight - 1, 0)) > limit - 1; };
    weight -= item.weight;
    plane.drop(item);
    if (!suffices()) plane = tightest(misfit, item.weight - 1, 0);
    if (!suffices()) return false;
  }
  return true;
}

}  // namespace twostage::interdiction
