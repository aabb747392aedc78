// The random data of a problem as a stoch file states it, before it is enumerated or sampled.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "model/problem.h"

namespace twostage {

inline constexpr int kMostScenarios = 1'000'000;
/// Over all scenarios together.
inline constexpr long kMostChanges = 50'000'000;

/// The points from, from + step, … up to `to`.
struct Grid {
  double from = 0;
  double to = 0;
  double step = 1;
};

/// One random number, and the data that move with it.
struct Law {
  enum class Kind { Uniform, Normal };
  /// The change takes the value change.value + factor · draw.
  struct Target {
    Change change;
    double factor = 1;
  };

  Kind kind = Kind::Uniform;
  double first = 0;   ///< The lower end, or the mean.
  double second = 0;  ///< The upper end, or the variance.
  double step = 0;    ///< Where positive, a uniform law takes only the points of a Grid.
  std::vector<Target> targets;
};

/// All blocks and laws are independent, and no two of them change the same number.
struct Distribution {
  std::vector<RandomBlock> blocks;
  std::vector<Law> laws;

  /// The number of scenarios; infinite with a law.
  double count() const;
  /// Every scenario. Past kMostScenarios or kMostChanges it throws an InputError that points to --samples.
  ScenarioSet enumerate() const& { return Distribution(*this).enumerate(); }
  ScenarioSet enumerate() &&;
  /// `size` independent draws, of which equal ones are merged where there is no law. The same seed and
  /// stream give the same sample with every standard library; different streams are independent.
  std::vector<Scenario> sample(int size, std::uint64_t seed, std::uint64_t stream = 0) const;
};

/// MibS's sampling model: each right-hand side of the follower is uniform on one grid, and the coefficient of
/// each leader column in each follower row on another. Data without a grid keep the core's values.
/// Throws InputError for a grid without points.
Distribution grid_distribution(const Problem& problem, const std::optional<Grid>& right_hand_sides,
                               const std::optional<Grid>& leader_coefficients);

}  // namespace twostage
