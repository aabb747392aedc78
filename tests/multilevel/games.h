// Seeded games of three and more decision makers, and their solution by trying everything.
#pragma once

#include "model/lower_levels.h"

namespace twostage::testing {

struct GameShape {
  int depth = 3;
  int largest_value = 2;       ///< Of a column; 1 makes the integer ones binary.
  int continuous_columns = 0;  ///< Of the last level's two.
  int scenarios = 1;
  bool coupled = false;
  bool zero_sum = false;
};

/// Two columns and one or two rows on each level.
Problem random_game(const GameShape& shape, std::uint64_t seed);

/// A defender shields items, an attacker removes others, and the defender packs what is left. The seed also
/// picks how the shields and budgets are spelled, whether moves cost, and whether the game is zero-sum.
Problem random_fortification(int items, std::uint64_t seed);

/// The leader's optimum, or infinity. Coupling rows must hold integer columns alone.
double enumerate_levels(const Problem& problem);

}  // namespace twostage::testing
