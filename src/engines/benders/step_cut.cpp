#include "engines/benders/step_cut.h"

namespace twostage::benders {

/// Returns the floor, which the cuts themselves may raise.
double StepCutter::read_sources(std::span<const PooledCut> cuts, std::span<const double> leader) {
  sources_.clear();
  terms_.clear();
  double floor = floor_;
  for (const PooledCut& cut : cuts) {
    Source source{&cut, cut.constant, static_cast<int>(terms_.size())};
    double least = cut.constant;
    for (const auto& [j, slope] : cut.slope) {
      const Column& column = columns_[j];
      const double corner = slope > 0 ? column.upper : column.lower;
      source.peak += slope * corner;
      least += slope * (slope > 0 ? column.lower : column.upper);
      if (leader[j] != corner)
        terms_.push_back({std::abs(slope), std::abs(leader[j] - corner), column.integer});
    }
    source.last_term = static_cast<int>(terms_.size());
    floor = std::max(floor, least);
    if (std::isfinite(source.peak)) sources_.push_back(source);
    work_ += 4 * std::ssize(cut.slope);
  }
  std::erase_if(sources_, [&](const Source& source) {
    return source.peak <= floor + slack(floor, tolerance::kFeasibility) || share_left(source, floor) <= 0;
  });
  std::stable_sort(sources_.begin(), sources_.end(),
                   [](const Source& a, const Source& b) { return a.peak > b.peak; });
  return floor;
}

/// How much of a step that ends at `level` the source keeps at the decision.
double StepCutter::share_left(const Source& source, double level) const {
  const double scale = 1 / (source.peak - level);
  double left = 1;
  for (int t = source.first_term; t < source.last_term && left > 0; ++t) {
    const auto [weight, distance, integer] = terms_[t];
    left -= (integer ? std::min(1.0, weight * scale) : weight * scale) * distance;
  }
  return left;
}

void StepCutter::add_step(const Source& source, double top, double bottom, Affine& cut) const {
  cut.constant += top - bottom;
  for (const auto& [j, slope] : source.cut->slope) {
    const Column& column = columns_[j];
    const double share = std::abs(slope) / (source.peak - bottom);
    const double value =
        std::copysign((top - bottom) * (column.integer ? std::min(1.0, share) : share), slope);
    cut.slope[j] += value;
    cut.constant -= value * (slope > 0 ? column.upper : column.lower);
  }
}

double StepCutter::improve(std::span<const PooledCut> cuts, std::span<const double> leader, double height,
                           Affine& cut) {
  const double floor = read_sources(cuts, leader);
  const int count = static_cast<int>(sources_.size());
  if (count == 0 || floor == -kInfinity) return height;
  const auto level = [&](int k) { return k < count ? sources_[k].peak : floor; };
  // A longest path over the levels. A step may use any source that peaks at or above its top.
  steps_.assign(count + 1, {});
  for (int bottom = count; bottom > 0; --bottom) {
    double best_share = 0;
    int best_source = -1;
    for (int top = 0; top < bottom; ++top) {
      const double depth = level(top) - level(bottom);
      const double share = depth > slack(level(top)) ? share_left(sources_[top], level(bottom)) : 0;
      if (share > best_share) best_source = top;
      best_share = std::max(best_share, share);
      const double reached = depth * best_share + steps_[bottom].height;
      if (reached > steps_[top].height || steps_[top].bottom == 0)
        steps_[top] = {reached, bottom, best_source};
    }
  }
  work_ += count * (4L * count + std::ssize(terms_));
  if (floor + steps_[0].height <= height + slack(height, tolerance::kFeasibility)) return height;
  cut = {floor, std::vector<double>(leader.size())};
  for (int top = 0; top < count; top = steps_[top].bottom) {
    if (steps_[top].source >= 0)
      add_step(sources_[steps_[top].source], level(top), level(steps_[top].bottom), cut);
  }
  return cut.at(leader);
}

}  // namespace twostage::benders
