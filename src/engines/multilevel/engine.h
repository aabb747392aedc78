// More than two decision makers, by recursion on the levels.
#pragma once

#include "engines/engine.h"

namespace twostage::multilevel {

/// It has no Engine::solve, since the evaluator and the checker of a Run know one follower alone.
/// solve_multilevel() runs it.
const Engine& engine();

}  // namespace twostage::multilevel
