#include "engines/benders/scenario_cut_pool.h"

namespace twostage::benders {
namespace {

constexpr std::size_t kAllNumbers = 10'000'000;
constexpr std::size_t kLeastRoom = 2;
constexpr std::size_t kMostRoom = 64;

}  // namespace

ScenarioCutPool::ScenarioCutPool(int scenarios, int leader_columns)
    : stride_(leader_columns + 1),
      room_(std::clamp(kAllNumbers / stride_ / scenarios, kLeastRoom, kMostRoom)),
      pools_(scenarios) {}

void ScenarioCutPool::add(int scenario, const Affine& cut) {
  auto& [numbers, last_use] = pools_[scenario];
  if (last_use.size() < room_) {
    last_use.push_back(0);
    numbers.resize(numbers.size() + stride_);
  }
  const auto slot = std::min_element(last_use.begin(), last_use.end()) - last_use.begin();
  last_use[slot] = ++clock_;
  numbers[slot * stride_] = cut.constant;
  std::copy(cut.slope.begin(), cut.slope.end(), numbers.data() + slot * stride_ + 1);
}

double ScenarioCutPool::highest(int scenario, std::span<const double> leader, Affine& cut) {
  auto& [numbers, last_use] = pools_[scenario];
  double height = cut.constant = -kInfinity;
  if (last_use.empty()) return height;
  std::size_t best = 0;
  for (std::size_t slot = 0; slot < last_use.size(); ++slot) {
    const double* const stored = &numbers[slot * stride_];
    double value = stored[0];
    for (std::size_t j = 0; j < leader.size(); ++j) value += stored[j + 1] * leader[j];
    if (value <= height) continue;
    height = value;
    best = slot;
  }
  last_use[best] = ++clock_;
  const double* const stored = &numbers[best * stride_];
  cut.constant = stored[0];
  cut.slope.assign(stored + 1, stored + stride_);
  return height;
}

}  // namespace twostage::benders
