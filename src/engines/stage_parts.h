#pragma once

#include "model/blocks.h"
#include "model/stage.h"

namespace twostage {

/// Its columns are the follower's, and its rows are numbered as in Stage::all_rows().
using StagePart = ConnectedPart;

/// Entries that are zero in the stage's scenario may be none in another.
enum class PartsOf { ThisScenario, AllScenarios };

inline std::vector<StagePart> split_stage(const Stage& stage, PartsOf scenarios) {
  const auto entries_of = [&](int i) -> const SparseVector& { return stage.all_rows()[i].follower; };
  return connected_parts(static_cast<int>(stage.columns().size()), static_cast<int>(stage.all_rows().size()),
                         entries_of, scenarios == PartsOf::AllScenarios);
}

}  // namespace twostage
