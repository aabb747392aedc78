#pragma once

#include "io/scenarios/stoch_reader.h"

namespace twostage {

/// Turns more than two periods into two. Each node of the second period becomes a scenario, whose second
/// stage is the deterministic equivalent of the tree below it: one copy of a period's columns and rows for
/// each of its nodes, with costs weighted by the node's conditional probability. The k-th copy of a column
/// or row of the third period or later is named NAME.k.
///
/// Returns where the nodes lie once the first stage's columns and rows are put before the others.
/// No row may hold a column of a later period. Throws InputError.
std::shared_ptr<const ScenarioTree> fold_later_periods(FileModel& model, Split& split, StochFile& stoch);

}  // namespace twostage
