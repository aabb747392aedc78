#include "oracle/lane_set.h"

#include <bit>

#include "util/parallel.h"

namespace twostage {
namespace {

constexpr int kMostTiers = 6;
/// The least number that a lane needs to repay its set-up, and to stay warm.
constexpr int kScenariosPerLane = 25;
/// A guess, since the work is known only afterwards.
constexpr long kWorkPerOrder = 40'000;

int tier_count(int scenarios, int threads) {
  if (threads == 1) return 1;
  const unsigned smallest_lanes = scenarios / threads / kScenariosPerLane;
  return std::clamp<int>(std::bit_width(smallest_lanes), 1, kMostTiers);
}

}  // namespace

LaneSet::LaneSet(const OracleSetting& setting, int threads, int ranks) : stop_(setting.stop), ranks_(ranks) {
  const int scenarios = (setting.problem.scenario_count() + ranks - 1) / ranks;
  threads_ = std::max(1, threads);
  width_ = std::clamp(scenarios, 1, threads_);
  tiers_ = tier_count(scenarios, width_);
  for (int tier = 0; tier < tiers_; ++tier) {
    const double share = 1.0 / (1 << std::min(tier + 1, tiers_ - 1));
    for (int k = 0; k < width_; ++k) lanes_.push_back(std::make_unique<Lane>(setting, share));
  }
}

int LaneSet::lane_index(int scenario) const {
  const int own = scenario / ranks_;
  const int tier = std::min<int>(tiers_ - 1, std::countr_one<unsigned>(own / width_));
  return tier * width_ + own % width_;
}

std::vector<Finding> LaneSet::answer(const Query& query, std::span<const Order> orders) {
  std::vector<std::vector<std::size_t>> queues(lanes_.size());
  for (std::size_t k = 0; k < orders.size(); ++k) queues[lane_index(orders[k].scenario)].push_back(k);
  std::erase_if(queues, [](const auto& queue) { return queue.empty(); });
  std::vector<Finding> findings(orders.size());
  // Many small batches repay the start of the threads as well as one large batch.
  const bool due = query.kind == Query::Kind::Reply ||
                   threads_for(work_ + kWorkPerOrder * std::ssize(orders), threads_) > 1;
  parallel_for(due ? threads_ : 1, static_cast<int>(queues.size()), [&](int queue) {
    for (const std::size_t k : queues[queue]) {
      if (stop_.requested()) return;
      findings[k] = lane(orders[k].scenario).answer(query, orders[k]);
      if (findings[k].outcome == Outcome::Infeasible && query.kind != Query::Kind::Relaxation) return;
    }
  });
  for (const Finding& finding : findings) work_ += finding.work;
  return findings;
}

bool LaneSet::met_unbounded_follower() const {
  return std::any_of(lanes_.begin(), lanes_.end(),
                     [](const auto& lane) { return lane->met_unbounded_follower(); });
}

}  // namespace twostage
