#include "engines/interdiction/survivors.h"

#include "engines/interdiction/endgame_table.h"

namespace twostage::interdiction {

Survivors::Survivors(const KnapsackGame& game, int reach) : game_(game), windows_(game.items.size() + 1) {
  windows_.front() = {-1, game.capacity, std::vector<int>(reach + 1, -kHopeless)};
  windows_.front().profit.front() = 0;
}

const Survivors::Window& Survivors::window(const Blocking& blocking, int count) {
  int left = 0;
  for (int i = 0; i < count; ++i) {
    if (blocking[i]) continue;
    ++left;
    if (left <= computed_ && windows_[left].item == i) continue;
    extend(windows_[left - 1], i, windows_[left]);
    computed_ = left;
  }
  return windows_[left];
}

void Survivors::extend(const Window& from, int index, Window& to) {
  const Item item = game_.items[index];
  const int size = static_cast<int>(from.profit.size());
  const int shift = std::min(from.least_room, item.weight);
  to.item = index;
  to.least_room = from.least_room - shift;
  to.profit.assign(shift, from.profit.front());
  to.profit.insert(to.profit.end(), from.profit.begin(), from.profit.end() - shift);
  const int skip = item.weight - shift;
  for (int k = 0; k + skip < size; ++k)
    to.profit[k] = std::max(to.profit[k], from.profit[k + skip] + item.profit);
  work_ += size;
}

}  // namespace twostage::interdiction
