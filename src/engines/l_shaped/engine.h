// The L-shaped method for two-stage stochastic LPs, stabilised by the level method.
#pragma once

#include "engines/engine.h"

namespace twostage::l_shaped {

const Engine& engine();

/// Whether the deterministic equivalent falls into several parts, and is too large to be solved in a moment.
bool repays_decomposition(const Task& task);

/// What keeps a task from being an LP after its first stage, under the expectation.
std::optional<std::string> obstacle_to_linear_recourse(const Task& task);

}  // namespace twostage::l_shaped
