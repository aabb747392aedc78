// Nested Benders decomposition, for stochastic programs of three or more periods.
#pragma once

#include "engines/engine.h"

namespace twostage::nested {

const Engine& engine();

}  // namespace twostage::nested
