#include "engines/branch_and_cut/cuts/repair_cuts.h"

#include <numbers>

#include "engines/branch_and_cut/cuts/reply_repair.h"

namespace twostage::branch_and_cut {
namespace {

class RepairCuts final : public Separator {
 public:
  explicit RepairCuts(BlockSearch& block)
      : Separator(block), repair_(block.follower, block.columns, block.stop, block.work) {}

  bool applies() const { return !follower_.capped && !repair_.columns().empty(); }

  bool separate(const Turn& turn) override {
    const auto recall = [&] { return turn.add(most_violated(pool_, turn.node), Scope::Local); };
    const bool recalled = recalls_.spend(turn.clock, recall);
    return recalled || turn.spend([&] { return turn.add(from_rounding(turn.node), Scope::Local); });
  }

  void teach(messages::Packer& out) override {
    std::vector<ValueBound> bounds;
    for (Pooled& pooled : pool_) {
      if (pooled.fresh) bounds.push_back(pooled.bound);
      pooled.fresh = false;
    }
    out(bounds);
  }

  void learn(messages::Unpacker& in) override {
    for (ValueBound& bound : in.next<std::vector<ValueBound>>()) add(std::move(bound));
  }

 private:
  struct Pooled {
    ValueBound bound;
    long used = 0;
    bool fresh = false;
  };

  std::optional<Row> most_violated(std::span<Pooled> candidates, Node& node);
  std::optional<Row> from_rounding(Node& node);
  bool add(ValueBound bound);

  const FollowerBlock& follower_ = block_.follower;
  ReplyRepair repair_;
  std::vector<Pooled> pool_;
  Budget recalls_{Budget::Policy{0.02, 0.3}};
  long clock_ = 0;
  long roundings_ = 0;
};

std::optional<Row> RepairCuts::most_violated(std::span<Pooled> candidates, Node& node) {
  constexpr double kLeastViolation = 0.01;  // of the steepest slope
  const std::vector<int>& columns = repair_.columns();
  SparseVector point;
  for (int i = 0; i < std::ssize(columns); ++i) {
    if (node.point()[columns[i]] != 0) point.push_back({i, node.point()[columns[i]]});
  }
  const double cost = follower_.objective.at(node.lp().values());
  double least = cost - slack(cost, tolerance::kCutViolation);
  Pooled* best = nullptr;
  for (Pooled& pooled : candidates) {
    const double value = pooled.bound.constant + dot(point, pooled.bound.slopes);
    if (value >= least) continue;
    least = value;
    best = &pooled;
  }
  block_.work += std::ssize(columns) + std::ssize(candidates) * (3 + std::ssize(point));
  if (best == nullptr) return std::nullopt;
  Row cut{{}, -kInfinity, best->bound.constant};
  double steepest = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (best->bound.slopes[i] != 0) cut.entries.push_back({columns[i], -best->bound.slopes[i]});
    if (node.lower()[columns[i]] < node.upper()[columns[i]])
      steepest = std::max(steepest, std::abs(best->bound.slopes[i]));
  }
  if (cost - least < kLeastViolation * steepest) return std::nullopt;
  for (int j = 0; j < follower_.block.milp.column_count(); ++j) {
    if (const double own = follower_.block.milp.columns[j].cost; own != 0)
      cut.entries.push_back({follower_.column(j), own});
  }
  best->used = ++clock_;
  return cut;
}

/// Puts a new bound last in the pool, in place of the one that was unused for longest if the pool is full.
bool RepairCuts::add(ValueBound bound) {
  constexpr std::size_t kMostBounds = 1000;
  const auto same = [&](const Pooled& pooled) {
    return pooled.bound.constant == bound.constant && pooled.bound.slopes == bound.slopes;
  };
  block_.work += 3 * std::ssize(pool_);
  if (std::ranges::any_of(pool_, same)) return false;
  if (pool_.size() >= kMostBounds) pool_.erase(std::ranges::min_element(pool_, {}, &Pooled::used));
  pool_.push_back({std::move(bound), ++clock_});
  return true;
}

/// Rounds the LP's decision, and pools the bound from the reply to that. Returns it as a cut if violated.
std::optional<Row> RepairCuts::from_rounding(Node& node) {
  // Multiples of the golden ratio spread the thresholds evenly over the middle of the unit interval.
  constexpr double kMargin = 0.2;
  const double share = std::fmod(static_cast<double>(++roundings_) * std::numbers::phi, 1.0);
  const double threshold = kMargin + (1 - 2 * kMargin) * share;
  std::vector<double> decision(repair_.columns().back() + 1);
  for (const int j : repair_.columns()) decision[j] = node.point()[j] > threshold ? 1 : 0;
  std::vector<double> tenders;
  for (const Limit& limit : follower_.limits)
    tenders.push_back(limit.tender.constant + dot(limit.leader, decision));
  const std::vector<double> reply = block_.finder.open_up_to(tenders, kInfinity);
  if (reply.empty()) return std::nullopt;
  std::optional<ValueBound> bound = repair_.bound(decision, reply, node.point());
  if (!bound) return std::nullopt;
  const bool added = add(std::move(*bound));
  if (!added) return std::nullopt;
  pool_.back().fresh = true;
  return most_violated(std::span(pool_).last(1), node);
}

std::unique_ptr<Separator> make_repair_cuts(BlockSearch& block) {
  auto cuts = std::make_unique<RepairCuts>(block);
  return cuts->applies() ? std::move(cuts) : nullptr;
}

}  // namespace

const SeparatorPlugin kReplyRepair{{"reply-repair", Technique::Kind::Cut},
                                   SeparatorPlugin::Phase::LinearCuts,
                                   make_repair_cuts,
                                   {0.03, 0.6}};

}  // namespace twostage::branch_and_cut
