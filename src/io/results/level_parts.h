#pragma once

#include <string>

#include "model/lower_levels.h"

namespace twostage {

/// What a result says of one decision maker, where there are more than two.
struct LevelPart {
  int number = 0;  ///< The leader's is 1.
  double objective = 0;
  /// Both are empty for the last level where it decides in each scenario.
  std::vector<std::string> names;
  std::vector<double> values;
};

std::vector<LevelPart> level_parts(const Problem& problem, const Solution& solution);

}  // namespace twostage
