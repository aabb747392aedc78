// What stands between the user's problem and every search: the change to natural units on the way in, and the
// exact judge on the way out.
#pragma once

#include "model/units.h"
#include "solve/reformulation.h"

namespace twostage {

/// `problem` in `units`.
Reformulation in_units(const Problem& problem, const Options& options, Units units);

/// Runs `solver` in natural units, and has its solution judged in rationals on `problem` itself. Where the
/// run fails or the judge refutes it, it begins again with more care. The observer has a progress.
Result solve_and_judge(const Solver& solver, const Problem& problem, const Options& options, const Stop& stop,
                       const Observer& observer);

}  // namespace twostage
