#pragma once

#include "io/text/spelling.h"

namespace twostage {

/// The time file: implicit where it can be, and with LO and OS lines unless this is a recourse problem.
std::string time_text(const Spelling& spelling);

/// The stoch file, as a SCENARIOS section. Throws InputError for a change that the format cannot state.
std::string stoch_text(const Spelling& spelling);

}  // namespace twostage
