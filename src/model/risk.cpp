#include "model/risk.h"

#include <numeric>

namespace twostage {

std::vector<double> Risk::weights(const ScenarioSet& scenarios, std::span<const double> costs) const {
  std::vector<double> result(scenarios.size());
  if (kind == Kind::Expectation) {
    for (int s = 0; s < std::ssize(result); ++s) result[s] = scenarios.probability(s);
  } else if (kind == Kind::WorstCase) {
    result[std::max_element(costs.begin(), costs.end()) - costs.begin()] = 1;
  } else {
    std::vector<int> worst_first(scenarios.size());
    std::iota(worst_first.begin(), worst_first.end(), 0);
    std::stable_sort(worst_first.begin(), worst_first.end(),
                     [&](int a, int b) { return costs[a] > costs[b]; });
    double left = 1;
    for (const int s : worst_first) {
      if (left <= tolerance::kRoundoff) break;
      result[s] = std::min(left, scenarios.probability(s) / (1 - alpha));
      left -= result[s];
    }
  }
  return result;
}

double Risk::measure(const ScenarioSet& scenarios, std::span<const double> costs) const {
  const std::vector<double> weight = weights(scenarios, costs);
  long double sum = 0;
  for (std::size_t s = 0; s < costs.size(); ++s) {
    if (costs[s] == kInfinity) return kInfinity;
    if (weight[s] > 0) sum += static_cast<long double>(weight[s]) * costs[s];
  }
  return static_cast<double>(sum);
}

}  // namespace twostage
