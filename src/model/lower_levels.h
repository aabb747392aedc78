// More than two decision makers: how the follower of a Problem splits into levels. The leader is level 0.
#pragma once

#include <string_view>

#include "model/problem.h"
#include "model/result.h"

namespace twostage {

struct LowerLevels {
  struct Objective {
    std::vector<double> cost;  ///< By follower column, minimised; 0 for the columns of higher levels.
    bool maximises = false;
  };

  std::vector<int> column_levels;  ///< By follower column.
  std::vector<int> row_levels;     ///< By follower row.
  /// From level 1 down. The first repeats Problem::follower_cost.
  std::vector<Objective> objectives;
};

/// The number of decision makers, a plain follower counting as one.
int level_count(const Problem& problem);
/// By the core's indices.
int column_level(const Problem& problem, int column);
int row_level(const Problem& problem, int row);

/// What `level` makes of `solution`, in its own sense; with scenarios, the expectation.
/// The problem has lower levels.
double level_objective(const Problem& problem, const Solution& solution, int level);

/// Throws InputError, naming `feature`, where the problem has lower levels.
void require_two_levels(const Problem& problem, std::string_view feature);

}  // namespace twostage
