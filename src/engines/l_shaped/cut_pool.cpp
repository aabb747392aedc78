#include "engines/l_shaped/cut_pool.h"

#include "engines/l_shaped/dense.h"

namespace twostage::l_shaped {

constexpr double kLastDigits = 1e-13;

double cut_noise(const Affine& cut, double value) {
  return tolerance::kRoundoff * std::abs(value) + kLastDigits * std::abs(cut.constant);
}

CutPool::Highest CutPool::highest(std::span<const double> state) const {
  Highest best;
  for (int k = 0; k < size(); ++k) {
    const double value = cuts_[k].constant + inner(cuts_[k].slope, state);
    if (value > best.value) best = {k, value};
  }
  return best;
}

bool CutPool::raise(std::span<const double> state, double value, std::vector<double> slope) {
  double largest = 0;
  for (const double rate : slope) largest = std::max(largest, std::abs(rate));
  for (double& rate : slope) {
    if (std::abs(rate) <= kLastDigits * largest) rate = 0;
  }
  Affine cut{value - inner(slope, state), std::move(slope)};
  if (highest(state).value >= value - cut_noise(cut, value)) return false;
  cuts_.push_back(std::move(cut));
  return true;
}

}  // namespace twostage::l_shaped
