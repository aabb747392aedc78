#include "engines/benders/cut_pool.h"

#include "oracle/functions/dense.h"
#include "util/vector_instructions.h"

namespace twostage::benders {
namespace {

/// The cut counts within the panels.
TWOSTAGE_WIDE_VECTORS CutPool::Highest highest_in_panels(std::span<const double> panels,
                                                         std::span<const double> state) {
  const std::size_t width = state.size();
  using Half =
      double __attribute__((vector_size(kLanes / 2 * sizeof(double)), aligned(sizeof(double)), may_alias));
  CutPool::Highest best;
  const auto* panel = reinterpret_cast<const Half*>(panels.data());
  for (std::size_t first = 0; first * (width + 1) < panels.size();
       first += kLanes, panel += 2 * (width + 1)) {
    Half low = panel[0];
    Half high = panel[1];
    for (std::size_t j = 0; j < width; ++j) {
      low += panel[2 * j + 2] * state[j];
      high += panel[2 * j + 3] * state[j];
    }
    const auto above = (low > best.value) | (high > best.value);
    if ((above[0] | above[1] | above[2] | above[3]) == 0) continue;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const double value = lane < kLanes / 2 ? low[lane] : high[lane - kLanes / 2];
      if (value > best.value) best = {static_cast<int>(first + lane), value};
    }
  }
  return best;
}

}  // namespace

double cut_noise(double constant, double value) {
  return tolerance::kRoundoff * std::abs(value) + tolerance::kCancellation * std::abs(constant);
}

double PooledCut::at(std::span<const double> state) const {
  return constant + dot(slope, state);
}

void PooledCut::add_to(Affine& sum, double factor) const {
  sum.constant += factor * constant;
  for (const auto& [j, value] : slope) sum.slope[j] += factor * value;
}

CutPool::Highest CutPool::highest(std::span<const double> state) const {
  Highest best = highest_in_panels(panels_, state);
  if (best.cut >= 0) best.cut = in_panels_[best.cut];
  for (const int k : outside_panels_) {
    const double value = cuts_[k].at(state);
    if (value > best.value) best = {k, value};
  }
  return best;
}

void CutPool::add_to_panels(const Affine& cut) {
  const std::size_t lane = in_panels_.size() % kLanes;
  if (lane == 0) {
    panels_.insert(panels_.end(), kLanes, -kInfinity);
    panels_.insert(panels_.end(), kLanes * cut.slope.size(), 0);
  }
  const std::span<double> panel = std::span(panels_).last(kLanes * (1 + cut.slope.size()));
  panel[lane] = cut.constant;
  for (std::size_t j = 0; j < cut.slope.size(); ++j) panel[kLanes * (1 + j) + lane] = cut.slope[j];
  in_panels_.push_back(size());
}

void CutPool::add(const Affine& cut) {
  constexpr std::size_t kEntriesOfOverhead = 6;
  constexpr std::size_t kFewestCuts = 2;
  constexpr std::size_t kMostCuts = 64;
  constexpr std::size_t kDenseFromOneIn = 4;
  PooledCut added{cut.constant, sparse(cut.slope), ++clock_};
  added.slope.shrink_to_fit();
  const std::size_t most =
      std::clamp(room_ / (added.slope.size() + kEntriesOfOverhead), kFewestCuts, kMostCuts);
  if (room_ == kUnlimited || cuts_.size() < most) {
    const bool dense = kDenseFromOneIn * added.slope.size() >= cut.slope.size();
    if (room_ == kUnlimited && dense) {
      add_to_panels(cut);
    } else {
      outside_panels_.push_back(size());
    }
    cuts_.push_back(std::move(added));
  } else {
    *std::ranges::min_element(cuts_, {}, &PooledCut::last_use) = std::move(added);
  }
}

bool CutPool::raise(std::span<const double> state, double value, std::vector<double> slope) {
  double largest = 0;
  for (const double rate : slope) largest = std::max(largest, std::abs(rate));
  for (double& rate : slope) {
    if (std::abs(rate) <= tolerance::kCancellation * largest) rate = 0;
  }
  const Affine cut{value - inner(slope, state), std::move(slope)};
  if (highest(state).value >= value - cut_noise(cut.constant, value)) return false;
  add(cut);
  return true;
}

}  // namespace twostage::benders
