#include "engines/benders/scenario_cut_pool.h"

namespace twostage::benders {
namespace {

constexpr std::size_t kAllPooledEntries = 6'000'000;
constexpr std::size_t kEntriesOfOverhead = 4;
constexpr std::size_t kLeastRoom = 2;
constexpr std::size_t kMostRoom = 64;

}  // namespace

ScenarioCutPool::ScenarioCutPool(int scenarios)
    : entries_per_scenario_(kAllPooledEntries / scenarios), pools_(scenarios) {}

void ScenarioCutPool::add(int scenario, const Affine& cut) {
  std::vector<PooledCut>& pool = pools_[scenario];
  PooledCut added{cut.constant, sparse(cut.slope), ++clock_};
  added.slope.shrink_to_fit();
  const std::size_t room =
      std::clamp(entries_per_scenario_ / (added.slope.size() + kEntriesOfOverhead), kLeastRoom, kMostRoom);
  if (pool.size() < room) {
    pool.push_back(std::move(added));
  } else {
    const auto staler = [](const PooledCut& a, const PooledCut& b) { return a.last_use < b.last_use; };
    *std::min_element(pool.begin(), pool.end(), staler) = std::move(added);
  }
}

double ScenarioCutPool::highest(int scenario, std::span<const double> leader, Affine& cut) {
  double height = cut.constant = -kInfinity;
  PooledCut* best = nullptr;
  for (PooledCut& pooled : pools_[scenario]) {
    const double value = pooled.constant + dot(pooled.slope, leader);
    if (value <= height) continue;
    height = value;
    best = &pooled;
  }
  if (best == nullptr) return height;
  best->last_use = ++clock_;
  cut.constant = best->constant;
  cut.slope.assign(leader.size(), 0);
  for (const auto& [j, value] : best->slope) cut.slope[j] = value;
  return height;
}

}  // namespace twostage::benders
