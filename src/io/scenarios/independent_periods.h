// Whether a problem of more than two periods is kept period by period, and its laws by period.
#pragma once

#include "io/scenarios/stoch_reader.h"

namespace twostage {

/// The period of each block, and then of each law. Nothing where the problem is to be a tree: its periods'
/// laws depend on each other, or the tree is small enough for `apart`. Throws InputError where they
/// must be apart, and cannot.
std::optional<std::vector<int>> periods_to_keep(const FileModel& model, const Split& split,
                                                const StochFile& stoch, PeriodsApart apart);

/// Deals the blocks and laws to `periods`, as periods_to_keep() gave them.
std::vector<Distribution> laws_by_period(Distribution distribution, std::span<const int> periods, int count);

}  // namespace twostage
