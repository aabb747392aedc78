#include "model/lower_levels.h"

#include "util/error.h"

namespace twostage {

int level_count(const Problem& problem) {
  return problem.lower_levels ? static_cast<int>(problem.lower_levels->objectives.size()) + 1 : 2;
}

int column_level(const Problem& problem, int column) {
  if (column < problem.leader_columns) return 0;
  return problem.lower_levels ? problem.lower_levels->column_levels[column - problem.leader_columns] : 1;
}

int row_level(const Problem& problem, int row) {
  if (row < problem.first_follower_row()) return 0;
  return problem.lower_levels ? problem.lower_levels->row_levels[row - problem.first_follower_row()] : 1;
}

double level_objective(const Problem& problem, const Solution& solution, int level) {
  if (level == 0) return problem.user_objective(solution.objective);
  const LowerLevels::Objective& objective = problem.lower_levels->objectives[level - 1];
  double value = 0;
  for (int s = 0; s < std::ssize(solution.replies); ++s) {
    value += problem.scenarios.probability(s) * dot(objective.cost, solution.replies[s].decisions);
  }
  return (objective.maximises ? -value : value) + 0.0;
}

void require_two_levels(const Problem& problem, std::string_view feature) {
  if (!problem.lower_levels) return;
  throw InputError(std::string(feature) + " is not supported with more than two decision makers");
}

}  // namespace twostage
