#include "engines/complementarity/refill.h"

#include "engines/complementarity/lp_block.h"

namespace twostage::complementarity {

std::optional<Refill> Refill::of(const PricedBlock& block, SingleLevel& model) {
  if (!block.is_choice_of_binaries() || block.sides.size() != 1) return std::nullopt;
  const std::vector<int> columns = copy_of(block, model).columns;
  std::vector<Item> items(columns.size());
  for (const auto& [j, weight] : block.sides.front().follower)
    items[j] = {j, columns[j], weight, block.milp.columns[j].cost};
  if (std::ranges::any_of(items, [](const Item& item) { return item.weight <= 0; })) return std::nullopt;
  for (const auto& [price, j, rate] : block.products) {
    const Entry product = model.product(price, columns[j], true);
    items[j].unpaid.insert(items[j].unpaid.end(), {{price, rate}, {product.index, -rate * product.value}});
  }
  Refill refill;
  for (const Item& item : items) {
    if (!item.unpaid.empty()) refill.priced_.push_back(item);
    const bool may_fill = item.unpaid.empty() && item.cost < 0 && block.milp.columns[item.number].upper == 1;
    if (may_fill) refill.fillers_.push_back(item);
  }
  std::ranges::stable_sort(refill.fillers_, {}, [](const Item& item) { return item.cost / item.weight; });
  return refill;
}

void Refill::strengthen(Row& cut, std::span<const double> reply, std::span<const double> point) const {
  std::vector<const Item*> packed;
  for (const Item& item : priced_) {
    if (reply[item.number] > 0) packed.push_back(&item);
  }
  // The item that the point lacks most gets the best fillers.
  std::ranges::stable_sort(packed, {}, [&](const Item* item) { return point[item->column]; });
  std::vector<bool> taken(reply.begin(), reply.end());
  for (const Item* item : packed) {
    double room = item->weight;
    double filling = 0;
    for (const Item& filler : fillers_) {
      if (taken[filler.number] || filler.weight > room) continue;
      taken[filler.number] = true;
      room -= filler.weight;
      filling += filler.cost;
    }
    const double saving = item->cost - filling;
    const double gain = saving * (1 - point[item->column]) + dot(item->unpaid, point);
    if (filling == 0 || gain < -tolerance::kLpError) continue;
    cut.entries.insert(cut.entries.end(), item->unpaid.begin(), item->unpaid.end());
    cut.entries.push_back({item->column, -saving});
    cut.upper -= saving;
  }
  cut.entries = collected(std::move(cut.entries));
}

}  // namespace twostage::complementarity
