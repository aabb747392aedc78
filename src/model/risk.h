#pragma once

#include <span>

#include "model/problem.h"

namespace twostage {

/// How the leader sums up the scenarios' costs.
struct Risk {
  enum class Kind { Expectation, WorstCase, Cvar };
  Kind kind = Kind::Expectation;
  double alpha = 0.95;  ///< CVaR is the mean of the worst 1 − alpha of the outcomes; 0 ≤ alpha < 1.

  /// Weights w with w·costs = measure(costs), and w·other ≤ measure(other) for any other costs.
  std::vector<double> weights(const ScenarioSet& scenarios, std::span<const double> costs) const;
  /// Rises with every cost. A cost of −∞ counts only where it has weight.
  double measure(const ScenarioSet& scenarios, std::span<const double> costs) const;
};

}  // namespace twostage
