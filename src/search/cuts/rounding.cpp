// Complemented mixed integer rounding (Marchand and Wolsey 2001). Divide Σ aⱼxⱼ − s ≤ b by some δ > 0, and
// let f and fⱼ be the fractional parts of b and aⱼ. For whole x ≥ 0 and s ≥ 0,
//
//     Σ (⌊aⱼ⌋ + (fⱼ − f)⁺ / (1 − f))·xⱼ − s / (1 − f) ≤ ⌊b⌋.
//
// The search is over δ, and over which items are measured from their upper bound. Global.
#include <functional>

#include "search/cuts/knapsack.h"
#include "util/tolerances.h"

namespace twostage::cuts {
namespace {

constexpr double kLeastSideFraction = 0.005;
constexpr double kLargestQuotient = 1e7;
constexpr std::size_t kMostDivisors = 8;
constexpr std::size_t kMostComplements = 10;

double rounded(double weight, double fraction) {
  const double whole = std::floor(weight + tolerance::kRoundoff);
  return whole + std::max(0.0, weight - whole - fraction) / (1 - fraction);
}

/// Whether moving the item, within its bounds, can lessen the violation of a cut.
bool can_relieve(const Knapsack::Item& item, double coefficient) {
  return (coefficient > 0 ? item.value : item.range - item.value) > tolerance::kFeasibility;
}

double rounding_depth(const Knapsack& knapsack, double divisor) {
  const double side = knapsack.capacity / divisor;
  const double fraction = side - std::floor(side);
  if (fraction < kLeastSideFraction || fraction > 1 - kLeastSideFraction ||
      std::abs(side) > kLargestQuotient) {
    return 0;
  }
  const double overflow_factor = 1 / (divisor * (1 - fraction));
  double violation = -std::floor(side) - overflow_factor * knapsack.overflow;
  double square_norm = overflow_factor * overflow_factor * knapsack.overflow_square_norm;
  for (const Knapsack::Item& item : knapsack.items) {
    if (item.value == 0 && item.weight > 0) continue;
    const double coefficient = rounded(item.weight / divisor, fraction);
    violation += coefficient * item.value;
    if (can_relieve(item, coefficient)) square_norm += coefficient * coefficient;
  }
  return violation > tolerance::kCutViolation ? violation / std::sqrt(square_norm + tolerance::kEquality) : 0;
}

void complement(Knapsack& knapsack, int k) {
  Knapsack::Item& item = knapsack.items[k];
  knapsack.capacity -= item.weight * item.range;
  item = {-item.weight, item.range - item.value, item.range};
}

/// The items that lie between their bounds, the most central first.
std::vector<int> inner_items(const Knapsack& knapsack) {
  std::vector<int> inner;
  for (int k = 0; k < std::ssize(knapsack.items); ++k) {
    if (knapsack.items[k].value > tolerance::kFeasibility) inner.push_back(k);
  }
  std::ranges::sort(inner, std::greater(), [&](int k) { return std::pair(knapsack.items[k].value, k); });
  return inner;
}

std::vector<double> divisors(const Knapsack& knapsack, const std::vector<int>& inner) {
  std::vector<double> result{1};
  for (const int k : inner) {
    const double weight = std::abs(knapsack.items[k].weight);
    const auto same = [&](double other) { return std::abs(other - weight) <= tolerance::kEquality * weight; };
    if (weight > tolerance::kFeasibility && std::none_of(result.begin(), result.end(), same))
      result.push_back(weight);
    if (result.size() > kMostDivisors) break;
  }
  return result;
}

}  // namespace

double depth(const Knapsack& knapsack, const KnapsackCut& cut) {
  double violation = -cut.upper - cut.overflow_factor * knapsack.overflow;
  double square_norm = cut.overflow_factor * cut.overflow_factor * knapsack.overflow_square_norm;
  for (std::size_t k = 0; k < knapsack.items.size(); ++k) {
    violation += cut.coefficients[k] * knapsack.items[k].value;
    if (can_relieve(knapsack.items[k], cut.coefficients[k]))
      square_norm += cut.coefficients[k] * cut.coefficients[k];
  }
  return violation / std::sqrt(square_norm + tolerance::kEquality);
}

std::optional<KnapsackCut> rounding_cut(Knapsack knapsack) {
  std::vector<int> inner = inner_items(knapsack);
  double divisor = 0;
  double best = 0;
  const auto improves = [&](double trial) {
    const double reached = rounding_depth(knapsack, trial);
    if (reached <= best + slack(best)) return false;
    best = reached;
    divisor = trial;
    return true;
  };
  for (const double trial : divisors(knapsack, inner)) improves(trial);
  if (divisor == 0) return {};
  for (const double trial : {divisor / 2, divisor / 4, divisor / 8}) improves(trial);

  std::vector<int> complemented;
  inner.resize(std::min(inner.size(), kMostComplements));
  for (const int k : inner) {
    if (knapsack.items[k].range > kLargestQuotient) continue;
    const auto before = std::pair(knapsack.capacity, knapsack.items[k]);
    complement(knapsack, k);
    const bool deeper = improves(divisor);
    if (deeper) {
      complemented.push_back(k);
    } else {
      knapsack.capacity = before.first;
      knapsack.items[k] = before.second;
    }
  }

  KnapsackCut cut{.upper = std::floor(knapsack.capacity / divisor)};
  const double fraction = knapsack.capacity / divisor - cut.upper;
  cut.overflow_factor = 1 / (divisor * (1 - fraction));
  for (const Knapsack::Item& item : knapsack.items)
    cut.coefficients.push_back(rounded(item.weight / divisor, fraction));
  for (const int k : complemented) {
    cut.upper -= cut.coefficients[k] * knapsack.items[k].range;
    cut.coefficients[k] = -cut.coefficients[k];
  }
  return cut;
}

}  // namespace twostage::cuts
