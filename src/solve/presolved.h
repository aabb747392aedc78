// Runs an engine on the reduced problem, while the caller sees only the problem that it gave.
#pragma once

#include "presolve/presolve.h"
#include "solve/solve.h"

namespace twostage {

using EngineRunner = Result (*)(const Problem&, const Options&, const Stop&, const Observer&);

/// As run(problem, …), with a progress in `observer`. Falls back on `problem` itself where the engine refuses
/// the reduced one, or where the best solution of that does not hold once it is restored.
Result run_presolved(EngineRunner run, const Problem& problem, const Options& options, const Stop& stop,
                     const Observer& observer);

/// `options` as they apply to the reduced problem.
Options reduced_options(const Problem& original, const reduction::Reduced& reduced, Options options);

}  // namespace twostage
