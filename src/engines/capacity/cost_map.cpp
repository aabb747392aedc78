#include "engines/capacity/cost_map.h"

#include <queue>
#include <utility>

namespace twostage::capacity {

CostMap::CostMap(Group group) : group_(std::move(group)), halves_(1) {
  for (int k = 0; k < group_.size(); ++k) whole_.upper[k] = static_cast<int>(group_.levels[k].size()) - 1;
  cells_.emplace_back(group_, whole_, std::exchange(group_.options, {}), 0);
}

double CostMap::cost(const Levels& levels) const {
  int cell = 0;
  while (halves_[cell] != 0) cell = halves_[cell] + (cells_[cell].in_upper_half(levels) ? 1 : 0);
  return cells_[cell].cost(levels);
}

double CostMap::price(const Prices& prices, const Levels& levels) const {
  double sum = 0;
  for (int k = 0; k < group_.size(); ++k) sum += prices[k] * group_.levels[k][levels[k]];
  return sum;
}

CostMap::Minimum CostMap::minimise(const Prices& prices, const Box& box, double accuracy, const Stop& stop) {
  constexpr long kWorkPerCell = 300;
  constexpr long kWorkPerSplit = 10'000;
  struct Open {
    Point least;
    int cell = 0;
    bool operator<(const Open& other) const { return least.cost > other.least.cost; }
  };
  std::priority_queue<Open> open;
  Minimum minimum;
  double record = kInfinity;
  const auto consider = [&](int cell) {
    work_ += kWorkPerCell;
    const Point least = cells_[cell].minimise(group_, prices, box);
    if (least.cost < record) open.push({least, cell});
  };
  for (consider(0); !open.empty() && open.top().least.cost < record - accuracy;) {
    const auto [least, cell] = open.top();
    if (halves_[cell] == 0) {
      const Point point{least.levels, cells_[cell].cost(least.levels)};
      if (point.cost + price(prices, point.levels) < record) {
        record = point.cost + price(prices, point.levels);
        minimum.point = point;
      }
      if (cells_[cell].exact() || least.cost >= record - accuracy || stop.requested()) break;
      work_ += kWorkPerSplit;
      auto [below, above] = cells_[cell].split(group_);
      halves_[cell] = static_cast<int>(cells_.size());
      cells_.push_back(std::move(below));
      cells_.push_back(std::move(above));
      halves_.resize(cells_.size());
    }
    open.pop();
    consider(halves_[cell]);
    consider(halves_[cell] + 1);
  }
  minimum.bound = open.empty() ? record : std::min(record, open.top().least.cost);
  return minimum;
}

}  // namespace twostage::capacity
