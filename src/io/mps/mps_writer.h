#pragma once

#include "io/text/spelling.h"

namespace twostage {

/// The core as an MPS file, in the user's sense. Every integer column has a bound line.
std::string mps_text(const Spelling& spelling);

}  // namespace twostage
