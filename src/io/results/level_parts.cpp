#include "io/results/level_parts.h"

namespace twostage {

std::vector<LevelPart> level_parts(const Problem& problem, const Solution& solution) {
  std::vector<LevelPart> parts;
  parts.reserve(level_count(problem));
  for (int level = 0; level < level_count(problem); ++level)
    parts.push_back({level + 1, level_objective(problem, solution, level)});
  for (int j = 0; j < problem.core.column_count(); ++j) {
    LevelPart& part = parts[column_level(problem, j)];
    if (&part == &parts.back() && problem.stochastic()) continue;
    const int follower_column = j - problem.leader_columns;
    part.names.push_back(problem.column_names[j]);
    part.values.push_back(follower_column < 0 ? solution.leader[j]
                                              : solution.replies.front().decisions[follower_column]);
  }
  return parts;
}

}  // namespace twostage
