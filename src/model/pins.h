// A follower column that its cost drives to a finite bound, and that no follower row holds back, lies at that
// bound in every best reply (Fischetti, Ljubić, Monaci and Sinnl 2017).
#pragma once

#include <cstdint>

#include "model/problem.h"

namespace twostage {

enum class Pin : std::uint8_t { None, Lower, Upper };

/// By column of the follower's problem, whose sides may be any that are finite where the true ones are.
std::vector<Pin> find_pins(const Milp& follower);
/// By follower column: the pins that hold in every scenario.
std::vector<Pin> find_pins(const Problem& problem);

/// `column` with its bounds rounded if it is integer, and fixed where `pin` says.
Column pinned(Column column, Pin pin);

}  // namespace twostage
