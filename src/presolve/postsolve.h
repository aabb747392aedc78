#pragma once

#include "model/problem.h"
#include "model/result.h"

namespace twostage::reduction {

/// A change, and the outcome that makes it. Outcomes are counted through all the blocks of a ScenarioSet.
struct OutcomeChange {
  int outcome = 0;
  Change change;
};

/// How a column gets its value back: as the v nearest to 0 within `bounds` for which `row`, with pivot·v
/// added, holds. Where the row holds the column itself, that entry stands for the value in the reduced
/// problem.
struct Definition {
  int column = 0;
  double pivot = 1;
  Row row;
  Interval bounds;
  std::vector<OutcomeChange> changes;  ///< To the row, by rising outcome.
};

/// The map between a problem's points and those of its reduced problem.
struct Postsolve {
  std::vector<Definition> definitions;  ///< In the order of the reductions, with the original indices.
  std::vector<int> kept_columns;        ///< By column of the reduced problem.

  /// Takes the leader's columns, which may be followed by the follower's for each scenario.
  std::vector<double> reduce(const Problem& original, std::span<const double> point) const;
  /// The decisions and the replies' costs. The objective is left to the caller.
  Solution restore(const Problem& original, const Solution& reduced) const;
};

}  // namespace twostage::reduction
