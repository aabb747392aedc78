#pragma once

#include "model/stage.h"

namespace twostage {

/// Some of a second stage, which shares no row with the rest. A row with no follower column is a part of its
/// own.
struct StagePart {
  std::vector<int> columns;  ///< Of the follower, rising.
  std::vector<int> rows;     ///< Of the stage, rising.
};

/// Entries that are zero in the stage's scenario may be none in another.
enum class PartsOf { ThisScenario, AllScenarios };

std::vector<StagePart> split_stage(const Stage& stage, PartsOf scenarios);

}  // namespace twostage
