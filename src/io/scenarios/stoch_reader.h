#pragma once

#include "io/file_model.h"
#include "io/text/text_file.h"
#include "model/distribution.h"

namespace twostage {

/// A stoch file, in the indices and the sense of its model. It has Cost changes, but no FollowerCost ones.
struct StochFile {
  static constexpr int kUnstated = -1;

  std::string path;
  Distribution distribution;
  /// When each block and each law becomes known, or kUnstated.
  std::vector<int> block_periods;
  std::vector<int> law_periods;
  /// For a SCENARIOS section over more than two periods: each scenario's node of the tree in each period.
  std::vector<std::vector<int>> histories;
};

/// Reads SCENARIOS, INDEP and BLOCKS sections. Outcomes of probability 0 are dropped. `model` and `split`
/// may grow, as RandomData tells. Throws InputError.
StochFile read_stoch(const TextFile& file, FileModel& model, Split& split);

}  // namespace twostage
