#include "engines/branch_and_cut/cuts/improving_direction.h"

namespace twostage::branch_and_cut {
namespace {

LinearForm column_form(const FollowerBlock& follower, int j, double sign) {
  return {follower.column(j), sign, 0, follower.block.milp.columns[j].integer ? 1.0 : 0.0};
}

/// That moving column j by `length` would take it past its bound.
Term bound_term(const FollowerBlock& follower, int j, double length) {
  const LinearForm form = column_form(follower, j, length > 0 ? 1 : -1);
  const double bound =
      length > 0 ? follower.block.milp.columns[j].upper : -follower.block.milp.columns[j].lower;
  return {form, form.next_above(bound - std::abs(length), tolerance::kIntegrality)};
}

class DirectionSeparator final : public Separator {
 public:
  explicit DirectionSeparator(BlockSearch& block)
      : Separator(block), directions_(block.follower, block.work) {}

  /// An integer point that nothing else has removed is worth a try whatever the budget says.
  bool separate(const Turn& turn) override {
    if (turn.selector.tightened()) return false;
    const auto attempt = [&] {
      const std::optional<Disjunction> stuck = directions_.deepest(turn.node);
      return stuck && turn.selector.use(*stuck);
    };
    return turn.spend(attempt, turn.selector.rules().integral && !turn.served);
  }

 private:
  ImprovingDirections directions_;
};

}  // namespace

const SeparatorPlugin kImprovingDirection{{"improving-direction", Technique::Kind::Cut},
                                          SeparatorPlugin::Phase::Disjunctions,
                                          for_every_block<DirectionSeparator>,
                                          {0.03, 0.3}};

ImprovingDirections::ImprovingDirections(const FollowerBlock& follower, long& work)
    : follower_(follower), work_(work), units_(follower.limits.size()), room_(units_), safe_(units_) {
  // Short, so that only rows that are all but tight can block it.
  constexpr double kContinuousLength = tolerance::kTinyShare;
  for (int j = 0; j < std::ssize(follower.block.milp.columns); ++j) {
    const double length = follower.block.milp.columns[j].integer ? 1 : kContinuousLength;
    for (const double sign : {1.0, -1.0})
      moves_.push_back({j, sign * length, sign * length * follower.block.milp.columns[j].cost});
  }
  for (int k = 0; k < std::ssize(follower.limits); ++k) {
    units_[k] = follower.limits[k].unit;
    for (const auto& [j, value] : follower.limits[k].follower) {
      units_[k] = std::max(units_[k], std::abs(value));
      for (Move* move : {&moves_[2 * j], &moves_[2 * j + 1]})
        move->loads.push_back({k, value * move->length});
    }
  }
  std::ranges::stable_sort(moves_, {}, &Move::cost);
}

void ImprovingDirections::look(Node& node) {
  const std::span<const double> values = node.lp().values();
  for (std::size_t k = 0; k < room_.size(); ++k) {
    const Limit& limit = follower_.limits[k];
    const double broken = limit.breaking_value(limit.activity, 0);
    room_[k] = broken - limit.activity.at(values) - kClearShareOfStep * limit.activity.step - limit.forgiven;
    safe_[k] = std::max(0.0, broken - std::min(limit.limit, limit.activity.most(node)) - limit.activity.step);
  }
  work_ += 30 * std::ssize(room_);
}

/// Infinite where the LP's optimum meets the term, and 0 where the node rules it out.
double ImprovingDirections::nearness_of_bound(const Move& move, Node& node) const {
  const Term term = bound_term(follower_, move.column, move.length);
  if (!reaches(term.form.most(node), term.threshold)) return 0;
  const double distance = term.threshold - term.form.at(node.point());
  return distance > kClearShareOfStep ? 1 / distance : kInfinity;
}

/// Sums over the limits that the moves load, which both list in rising order. It ends once it is infinite.
double ImprovingDirections::nearness(const Move& first, const Move* second) {
  auto one = first.loads.begin();
  auto other = second != nullptr ? second->loads.begin() : first.loads.end();
  const auto other_end = second != nullptr ? second->loads.end() : first.loads.end();
  double sum = 0;
  while (sum < kInfinity && (one != first.loads.end() || other != other_end)) {
    const bool from_one = one != first.loads.end() && (other == other_end || one->index <= other->index);
    const bool from_other = other != other_end && (!from_one || one->index == other->index);
    const int k = from_one ? one->index : other->index;
    const double load = (from_one ? one->value : 0) + (from_other ? other->value : 0);
    if (load > safe_[k]) sum += load < room_[k] ? units_[k] / (room_[k] - load) : kInfinity;
    if (from_one) ++one;
    if (from_other) ++other;
    ++work_;
  }
  return sum;
}

std::optional<Disjunction> ImprovingDirections::deepest(Node& node) {
  constexpr long kMostPairs = 2000;
  look(node);
  std::vector<Entry> possible;
  for (int m = 0; m < std::ssize(moves_); ++m) {
    const double near = nearness_of_bound(moves_[m], node);
    if (near < kInfinity) possible.push_back({m, near});
  }
  work_ += 15 * std::ssize(moves_);
  double least = kInfinity;
  SparseVector direction;
  long pairs = 0;
  for (auto one = possible.begin(); one != possible.end() && moves_[one->index].cost < 0 && least > 0;
       ++one) {
    const Move& first = moves_[one->index];
    if (one->value >= least) continue;
    if (const double near = one->value + nearness(first, nullptr); near < least) {
      least = near;
      direction = {{first.column, first.length}};
    }
    for (auto two = one + 1; two != possible.end() && pairs < kMostPairs; ++two) {
      const Move& second = moves_[two->index];
      if (first.cost + second.cost > tolerance::kFeasibility * first.cost) break;
      if (one->value + two->value >= least || std::abs(first.length) != 1 || std::abs(second.length) != 1)
        continue;
      ++pairs;
      if (const double near = one->value + two->value + nearness(first, &second); near < least) {
        least = near;
        direction = {{first.column, first.length}, {second.column, second.length}};
      }
    }
  }
  if (direction.empty()) return std::nullopt;
  return disjunction_of(direction, node);
}

Disjunction ImprovingDirections::disjunction_of(const SparseVector& direction, const Node& node) {
  Disjunction disjunction;
  const auto add_if_open = [&](const Term& term) {
    if (std::isfinite(term.threshold) && reaches(term.form.most(node), term.threshold))
      disjunction.push_back(term);
  };
  std::vector<double> dense(follower_.block.milp.columns.size());
  for (const auto& [j, length] : direction) {
    dense[j] = length;
    add_if_open(bound_term(follower_, j, length));
  }
  for (const Limit& limit : follower_.limits) {
    const double load = dot(limit.follower, dense);
    work_ += std::ssize(limit.follower);
    if (load > tolerance::kRoundoff * limit.forgiven)
      add_if_open({limit.activity, limit.breaking_value(limit.activity, load)});
  }
  return disjunction;
}

}  // namespace twostage::branch_and_cut
