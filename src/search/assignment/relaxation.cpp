#include "search/assignment/relaxation.h"

#include "search/assignment/prices.h"

namespace twostage::assignment {
namespace {

constexpr double kDualAccuracy = 0.005;
/// How far an item's dual lies from its least price towards the second.
constexpr double kRise = 0.3;

}  // namespace

Relaxation::Relaxation(Form form) : form_(std::move(form)) {
  double largest = 0;
  for (const Item& item : form_.items) {
    for (const Option& option : item.options) largest = std::max(largest, std::abs(option.price.guide));
  }
  closing_price_ = 2 * largest;
}

bool Relaxation::solve(const Milp& milp) {
  work_ += 6L * milp.column_count();
  const Instance::State state = instance_.load(form_, milp, Instance::Amounts::Fractional);
  if (state != Instance::State::Ready) return false;
  Prices prices = resource_prices(instance_, kDualAccuracy, work_);
  if (!prices.converged) return false;
  prices.by_resource.resize(form_.resources.size());
  objective_ = 0;
  reduced_costs_.assign(milp.columns.size() + milp.rows.size(), 0);
  values_.assign(milp.columns.size(), 0);
  for (std::size_t j = 0; j < form_.resources.size(); ++j) {
    const Resource& resource = form_.resources[j];
    const double room = capacity_of(resource, milp);
    double& price = prices.by_resource[j];
    if (room <= 0) price = resource.overflow_column == kNone ? closing_price_ : resource.penalty.guide;
    if (price == 0) continue;
    objective_ -= price * room;
    reduced_costs_[milp.column_count() + resource.row] = -price / resource.unit;
  }
  for (const Item& item : form_.items) price_item(item, milp, prices.by_resource);
  for (std::size_t j = 0; j < form_.resources.size(); ++j) {
    const Resource& resource = form_.resources[j];
    if (resource.overflow_column == kNone) continue;
    reduced_costs_[resource.overflow_column] =
        (resource.penalty.guide - prices.by_resource[j]) / resource.overflow_unit;
  }
  return true;
}

void Relaxation::price_item(const Item& item, const Milp& milp, std::span<const double> prices) {
  const auto [fewest, most] = amount_range(item, milp);
  if (most == 0) return;
  auto [least, second] = two_cheapest(item.options, prices);
  if (fewest < most) second = std::min(second, 0.0);
  // Between the two, the cut says something both of closing the item's resource and of opening another.
  const double between = least + kRise * std::min(second - least, std::abs(least));
  const double dual = item.rows.empty() ? 0 : std::min(second, between);
  objective_ += dual * most;
  for (const Option& option : item.options) {
    const double reduced = priced(option, prices) - dual;
    reduced_costs_[option.column] = reduced;
    if (reduced >= 0) continue;
    values_[option.column] = most;
    objective_ += reduced * most;
  }
}

}  // namespace twostage::assignment
