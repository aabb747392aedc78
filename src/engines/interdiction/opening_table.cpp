#include "engines/interdiction/opening_table.h"

namespace twostage::interdiction {
namespace {

using State = OpeningTable::State;

/// Tests states against a few planes of the prefix bound. A state that passes is now and then given its own
/// best plane, more often while that succeeds in ruling states out.
class StateFilter {
 public:
  StateFilter(PrefixBound& prefix, int limit) : prefix_(prefix), most_profit_(limit - 1) {}

  /// Moves to the prefix that ends before `item`.
  void drop(const Item& item) {
    for (Plane& plane : planes_) plane.drop(item);
  }

  bool keeps(int count, const State& state) {
    for (auto plane = planes_.begin(); plane != planes_.end(); ++plane) {
      if (!rules_out(*plane, state)) continue;
      std::rotate(planes_.begin(), plane, plane + 1);
      return false;
    }
    ++kept_;
    if (kept_ < interval_) return true;
    kept_ = 0;
    const Plane plane = prefix_.tightest(count, state.room, state.budget);
    const bool useful = rules_out(plane, state);
    interval_ = std::clamp(useful ? interval_ / 2 : interval_ * 2, kShortestInterval, kLongestInterval);
    if (planes_.size() == kMostPlanes) planes_.pop_back();
    planes_.insert(planes_.begin(), plane);
    return !useful;
  }

 private:
  static constexpr std::size_t kMostPlanes = 12;
  static constexpr int kShortestInterval = 256;
  static constexpr int kLongestInterval = 4096;

  bool rules_out(const Plane& plane, const State& state) const {
    return plane.at(state.room, state.budget) + state.profit > most_profit_;
  }

  PrefixBound& prefix_;
  double most_profit_;
  std::vector<Plane> planes_;  ///< The last to rule a state out comes first.
  int interval_ = kShortestInterval;
  int kept_ = kShortestInterval;
};

/// The states in which packing item `index` leads into the endgame.
void add_entries(const KnapsackGame& game, const EndgameTable& endgame, int index,
                 std::vector<State>& states) {
  const Item& item = game.items[index];
  const int most_budget = endgame.entry_budget(index + 1);
  if (most_budget < 0) return;
  for (int room = endgame.reach() + 1; room <= std::min(game.capacity, endgame.reach() + item.weight);
       ++room) {
    for (const auto [budget, profit] : endgame.steps(index + 1, room - item.weight)) {
      if (budget <= most_budget) states.push_back({room, budget, profit + item.profit});
    }
  }
}

}  // namespace

std::optional<OpeningTable> OpeningTable::build(const KnapsackGame& game, PrefixBound& prefix,
                                                const EndgameTable& endgame, int limit, long most_bytes,
                                                const Stop& stop) {
  constexpr long kBufferLayers = 10;  // the lists below and the layer to come, in layers like the last
  OpeningTable table;
  table.layers_.resize(game.items.size() + 1);
  StateFilter filter(prefix, limit);
  std::vector<State> packed;
  std::vector<State> blocked;
  std::vector<State> merged;
  for (int i = static_cast<int>(game.items.size()) - 1; i >= 0; --i) {
    const Item& item = game.items[i];
    const std::vector<State>& next = table.layers_[i + 1];
    if (table.bytes_ + kBufferLayers * std::ssize(next) * long{sizeof(State)} > most_bytes) return {};
    filter.drop(item);
    packed.clear();
    blocked.clear();
    add_entries(game, endgame, i, packed);
    if (packed.empty() && next.empty()) continue;
    if (stop.requested()) return {};
    for (const auto& [room, budget, profit] : next) {
      if (room + item.weight <= game.capacity)
        packed.push_back({room + item.weight, budget, profit + item.profit});
      if (budget + item.price <= game.budget) blocked.push_back({room, budget + item.price, profit});
    }
    merged.resize(packed.size() + blocked.size());
    std::merge(packed.begin(), packed.end(), blocked.begin(), blocked.end(), merged.begin());
    auto end = merged.begin();
    State record;
    for (const State state : merged) {
      if (state.room == record.room && state.profit >= record.profit) continue;
      record = state;
      const bool kept = filter.keeps(i, state);
      if (kept) *end++ = state;
    }
    table.layers_[i].assign(merged.begin(), end);
    table.bytes_ += (end - merged.begin()) * long{sizeof(State)};
  }
  return table;
}

int OpeningTable::value(int item, int budget, int room) const {
  const std::vector<State>& layer = layers_[item];
  const auto after = std::upper_bound(layer.begin(), layer.end(), State{room, budget, kHopeless});
  return after != layer.begin() && after[-1].room == room ? after[-1].profit : kHopeless;
}

}  // namespace twostage::interdiction
