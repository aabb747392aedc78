#include "engines/stage_parts.h"

#include "util/disjoint_sets.h"

namespace twostage {

std::vector<StagePart> split_stage(const Stage& stage, PartsOf scenarios) {
  const int columns = static_cast<int>(stage.columns().size());
  const int rows = static_cast<int>(stage.all_rows().size());
  DisjointSets sets(columns + rows);
  for (int i = 0; i < rows; ++i) {
    for (const auto& [j, value] : stage.all_rows()[i].follower) {
      if (value != 0 || scenarios == PartsOf::AllScenarios) sets.join(columns + i, j);
    }
  }
  std::vector<StagePart> parts(columns + rows);
  for (int j = 0; j < columns; ++j) parts[sets.find(j)].columns.push_back(j);
  for (int i = 0; i < rows; ++i) parts[sets.find(columns + i)].rows.push_back(i);
  std::erase_if(parts, [](const StagePart& part) { return part.columns.empty() && part.rows.empty(); });
  return parts;
}

}  // namespace twostage
