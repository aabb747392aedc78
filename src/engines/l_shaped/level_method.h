#pragma once

#include "engines/l_shaped/hand_over.h"

namespace twostage::l_shaped {

/// The level method (Lemaréchal, Nemirovskii and Nesterov) on the cheap lower estimates of SecondStage. Each
/// time that it has nearly minimised them, all scenarios are solved at its centre, which sharpens them.
Ending run_level_method(Run& run);

}  // namespace twostage::l_shaped
