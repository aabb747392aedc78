// Lifted cover cuts for Σ aⱼxⱼ − s ≤ b with binary x and, after complementing, a > 0. A cover C has the
// excess λ = Σ_C aⱼ − b > 0. Both liftings are superadditive, so no order of the items matters. Global.
//
// Without s (Letchford and Souli 2019): cap the cover's weights at the level where they sum to b, and let
// S(h) be the sum of the h largest. An item with S(h) < aⱼ gets the coefficient h, one of the cover at least
// 1, and the right side is |C| − 1.
//
// With s (Marchand and Wolsey 1999): Σ_C min(aⱼ, λ)·(xⱼ − 1) + Σ φ(aⱼ)·xⱼ + λ ≤ s. Here φ climbs by λ over
// the last λ before each sum of the largest weights of the cover that exceed λ, and keeps climbing past the
// last.
#include <numeric>

#include "search/cuts/knapsack.h"
#include "util/tolerances.h"

namespace twostage::cuts {
namespace {

struct Cover {
  std::vector<double> weights;  ///< Of all items, complemented to be positive.
  std::vector<char> member;
  std::vector<double> falling;  ///< The members' weights.
  double excess = 0;
};

/// Takes the items that the vertex uses most, until they no longer fit.
std::optional<Cover> find_cover(const Knapsack& knapsack) {
  Cover cover{.member = std::vector<char>(knapsack.items.size()), .excess = -knapsack.capacity};
  std::vector<std::pair<double, int>> used;
  for (const auto& [weight, value, range] : knapsack.items) {
    if (range != 1) return {};
    const double share = weight < 0 ? 1 - value : value;
    if (share > tolerance::kFeasibility) used.emplace_back(share, cover.weights.size());
    cover.weights.push_back(std::abs(weight));
    cover.excess += std::min(weight, 0.0);
  }
  if (cover.excess >= 0) return {};
  const auto merit = [&](const std::pair<double, int>& item) {
    return std::pair(
        item.first > 1 - tolerance::kFeasibility ? kInfinity : item.first * cover.weights[item.second],
        item.second);
  };
  std::sort(used.begin(), used.end(), [&](const auto& a, const auto& b) { return merit(a) > merit(b); });
  const double least_excess = slack(cover.excess, tolerance::kCutViolation);
  for (const auto& [share, k] : used) {
    cover.member[k] = 1;
    cover.falling.push_back(cover.weights[k]);
    cover.excess += cover.weights[k];
    if (cover.excess <= least_excess) continue;
    std::sort(cover.falling.begin(), cover.falling.end(), std::greater<>());
    return cover;
  }
  return {};
}

KnapsackCut lift_pure(const Cover& cover) {
  std::vector<double> sums = cover.falling;
  double level = 0;
  double capped = -cover.excess;
  for (std::size_t count = 1; count <= sums.size(); ++count) {
    capped += sums[count - 1];
    level = capped / static_cast<double>(count);
    if (count == sums.size() || level >= sums[count]) break;
  }
  for (double& weight : sums) weight = std::min(weight, level);
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  const double margin = slack(sums.back(), tolerance::kCutViolation);
  KnapsackCut cut{.upper = static_cast<double>(sums.size()) - 1};
  for (std::size_t k = 0; k < cover.weights.size(); ++k) {
    const auto outweighed =
        std::lower_bound(sums.begin(), sums.end(), cover.weights[k] - margin) - sums.begin();
    cut.coefficients.push_back(static_cast<double>(std::max<long>(outweighed, cover.member[k])));
  }
  return cut;
}

std::optional<KnapsackCut> lift_mixed(const Cover& cover) {
  const double excess = cover.excess;
  std::vector<double> sums = cover.falling;
  std::erase_if(sums, [&](double weight) { return weight <= excess; });
  if (sums.empty()) return {};
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  KnapsackCut cut{.overflow_factor = 1, .upper = -excess};
  for (std::size_t k = 0; k < cover.weights.size(); ++k) {
    const double weight = cover.weights[k];
    if (cover.member[k] != 0) {
      cut.coefficients.push_back(std::min(weight, excess));
      cut.upper += cut.coefficients.back();
    } else {
      const auto next = std::lower_bound(sums.begin(), sums.end() - 1, weight);
      cut.coefficients.push_back(static_cast<double>(next - sums.begin()) * excess +
                                 std::max(0.0, weight - (*next - excess)));
    }
  }
  return cut;
}

}  // namespace

std::optional<KnapsackCut> cover_cut(const Knapsack& knapsack) {
  const std::optional<Cover> cover = find_cover(knapsack);
  if (!cover) return {};
  std::optional<KnapsackCut> cut = knapsack.has_overflow ? lift_mixed(*cover) : lift_pure(*cover);
  for (std::size_t k = 0; cut && k < knapsack.items.size(); ++k) {
    if (knapsack.items[k].weight >= 0) continue;
    cut->upper -= cut->coefficients[k];
    cut->coefficients[k] = -cut->coefficients[k];
  }
  return cut;
}

}  // namespace twostage::cuts
