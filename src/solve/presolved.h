// Runs an engine on the reduced problem, while the caller sees only the problem that it gave.
#pragma once

#include "presolve/presolve.h"
#include "solve/solve.h"

namespace twostage {

using EngineRunner = Result (*)(const Problem&, const Options&, const Stop&, const Observer&);

/// The reduced problem, unless the engines refuse it or it has lost a structure that one of them looks for.
std::optional<reduction::Reduced> presolved(const Problem& problem, const Options& options, const Stop& stop);

/// As run(problem, …), with a progress in `observer`. Falls back on `problem` itself where the best solution
/// of the reduced problem does not hold once it is restored.
Result run_presolved(EngineRunner run, const Problem& problem, const Options& options, const Stop& stop,
                     const Observer& observer);

/// `options` as they apply to the reduced problem.
Options reduced_options(const Problem& original, const reduction::Reduced& reduced, Options options);

}  // namespace twostage
