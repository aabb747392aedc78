#include "engines/interdiction/mended_reply.h"

namespace twostage::interdiction {
namespace {

/// Who triggers which sides, for one reply.
class Triggers {
 public:
  /// `rooms` are by side, under the loosest tenders.
  Triggers(const GainBlock& block, std::span<const double> reply, std::vector<double> rooms,
           std::span<const double> point)
      : block_(block),
        reply_(reply),
        rooms_(std::move(rooms)),
        reached_(reply.size()),
        triggered_by_drop_(reply.size()),
        side_visits_(block.sides.size(), -1),
        item_visits_(reply.size(), -1),
        holds_(block.sides.size(), kUnasked) {
    for (int k = 0; k < std::ssize(block.sides); ++k) serve_literals(k, point);
    std::sort(attacks_.begin(), attacks_.end());
    for (const auto& [literal, side] : attacks_) reach(side);
  }

  /// Calls `visit` with each literal that triggers a side, the items that it drops, and whether the sides
  /// hold. Its last argument is the number of sides that the literal triggers itself.
  void for_each_literal(auto visit) {
    std::vector<int> dropped;
    for (auto first = attacks_.begin(); first != attacks_.end();) {
      const Literal literal = first->first;
      for (; first != attacks_.end() && first->first == literal; ++first) waiting_.push_back(first->second);
      const int attacked = static_cast<int>(waiting_.size());
      const bool mended = follow(static_cast<int>(first - attacks_.begin()), dropped);
      visit(literal, dropped, mended, attacked);
    }
  }

  long work() const { return work_; }

 private:
  static constexpr signed char kUnasked = -1;

  bool is_dropped_by(const Entry& entry) const {
    return entry.value > 0 && reply_[entry.index] > 0 && block_.items[entry.index].lower == 0;
  }

  /// False where the side has too little left.
  bool take_room(int side, double load) {
    if (load > rooms_[side]) return false;
    rooms_[side] -= load;
    return true;
  }

  void serve_literals(int side, std::span<const double> point) {
    order_ = block_.sides[side].leader;
    if (order_.size() > 1 && !point.empty())
      std::ranges::stable_sort(order_, std::greater(),
                               [&](const Entry& e) { return Literal::attacking(e).at(point); });
    for (const Entry& entry : order_) {
      const bool served = take_room(side, std::abs(entry.value));
      if (!served) attacks_.emplace_back(Literal::attacking(entry), side);
    }
  }

  /// Finds all items that `first` can lead to dropping, and serves each in the sides that its drop loads.
  void reach(int first) {
    for (waiting_ = {first}; !waiting_.empty();) {
      const int side = waiting_.back();
      waiting_.pop_back();
      if (side_visits_[side] == 0) continue;
      side_visits_[side] = 0;
      work_ += 5 + std::ssize(block_.sides[side].follower);
      for (const Entry& entry : block_.sides[side].follower) {
        const int item = entry.index;
        if (!is_dropped_by(entry) || reached_[item]) continue;
        reached_[item] = true;
        for (const auto& [other, load] : block_.loads[item]) {
          const bool served = load > 0 || take_room(other, -load * reply_[item]);
          if (served) continue;
          triggered_by_drop_[item].push_back(other);
          waiting_.push_back(other);
        }
        work_ += std::ssize(block_.loads[item]);
      }
    }
  }

  /// Whether a triggered side holds under its tightest tender, even if all its negative entries that can be
  /// dropped are.
  bool holds(int side) {
    if (holds_[side] != kUnasked) return holds_[side] != 0;
    const RowSide& own = block_.sides[side];
    double load = 0;
    for (const auto& [item, value] : own.follower) load += reached_[item] ? 0 : value * reply_[item];
    const double size = std::abs(own.limit) + std::abs(own.range.upper) + std::abs(load);
    holds_[side] = load <= own.tightest_limit() + tolerance::kLastDigits * size ? 1 : 0;
    return holds_[side] != 0;
  }

  /// Lists what the waiting sides drop. `visit` is positive, and differs from call to call.
  bool follow(int visit, std::vector<int>& dropped) {
    dropped.clear();
    bool mended = true;
    while (mended && !waiting_.empty()) {
      const int side = waiting_.back();
      waiting_.pop_back();
      if (side_visits_[side] == visit) continue;
      side_visits_[side] = visit;
      mended = holds(side);
      work_ += 5 + std::ssize(block_.sides[side].follower);
      for (const Entry& entry : block_.sides[side].follower) {
        const int item = entry.index;
        if (!is_dropped_by(entry) || item_visits_[item] == visit) continue;
        item_visits_[item] = visit;
        dropped.push_back(item);
        waiting_.insert(waiting_.end(), triggered_by_drop_[item].begin(), triggered_by_drop_[item].end());
      }
    }
    waiting_.clear();
    return mended;
  }

  const GainBlock& block_;
  std::span<const double> reply_;
  std::vector<double> rooms_;
  std::vector<std::pair<Literal, int>> attacks_;  ///< Each literal with a side that it triggers.
  std::vector<bool> reached_;                     ///< By item: whether some literal drops it.
  std::vector<std::vector<int>> triggered_by_drop_;
  std::vector<int> side_visits_;
  std::vector<int> item_visits_;
  std::vector<signed char> holds_;
  std::vector<int> waiting_;
  SparseVector order_;
  long work_ = 0;
};

}  // namespace

double MendedReply::at(std::span<const double> point) const {
  double gain = lasting_gain;
  for (const Piece& piece : pieces) gain += piece.gain * std::max(0.0, 1 - sum_at(piece.droppers, point));
  return fatal.empty() ? gain : gain - fatal_loss * sum_at(fatal, point);
}

GainBound MendedReply::tangent(std::span<const double> point, int leader_columns) const {
  GainBound bound{lasting_gain, std::vector<double>(leader_columns)};
  for (const Piece& piece : pieces) {
    if (sum_at(piece.droppers, point) > 1 + tolerance::kIntegrality) continue;
    bound.constant += piece.gain;
    for (const Literal literal : piece.droppers) bound.add(literal, -piece.gain);
  }
  for (const Literal literal : fatal) bound.add(literal, -fatal_loss);
  return bound;
}

MendedReply mend(const GainBlock& block, std::span<const double> reply, std::span<const double> point,
                 long& work) {
  std::vector<double> rooms;
  for (const RowSide& side : block.sides) {
    const double load = dot(side.follower, reply);
    const double size = std::abs(side.limit) + std::abs(side.range.lower) + std::abs(load);
    rooms.push_back(side.loosest_limit() - load + tolerance::kLastDigits * size);
    work += 5 + std::ssize(side.follower);
  }
  Triggers triggers(block, reply, std::move(rooms), point);
  MendedReply mended{.lasting_gain = block.gain_at_rest};
  std::vector<std::vector<Literal>> droppers(reply.size());
  triggers.for_each_literal([&](Literal literal, std::span<const int> dropped, bool holds, int /*attacked*/) {
    if (!holds) return mended.fatal.push_back(literal);
    for (const int item : dropped) droppers[item].push_back(literal);
  });
  for (int j = 0; j < block.size(); ++j) {
    const double gain = block.gain(j) * reply[j];
    if (gain > 0 && !droppers[j].empty()) {
      mended.pieces.push_back({gain, std::move(droppers[j])});
    } else {
      mended.lasting_gain += gain;
    }
  }
  mended.fatal_loss = std::max(0.0, block.gain_of(reply) - block.least_gain);
  work += triggers.work() + 50L * block.size();
  return mended;
}

/// In the worst reply every item is up, and no side has room.
Mendability mendability(const GainBlock& block) {
  constexpr int kFewItems = 8;
  constexpr int kSmallPart = 4;
  const std::vector<double> worst(block.items.size(), 1);
  const auto has_one_attacker = [](const RowSide& side) { return side.leader.size() <= 1; };
  const bool classic = block.packs() && std::ranges::all_of(block.sides, has_one_attacker);
  const int most_dropped = classic ? block.size() : std::max(kFewItems, block.size() / kSmallPart);
  Mendability count;
  Triggers(block, worst, std::vector<double>(block.sides.size(), -1), {})
      .for_each_literal([&](Literal /*literal*/, std::span<const int> dropped, bool holds, int attacked) {
        ++count.literals;
        if (holds && !dropped.empty() && std::ssize(dropped) <= std::max(attacked, most_dropped))
          ++count.harmless;
      });
  return count;
}

}  // namespace twostage::interdiction
