// A follower column that its cost drives to a finite bound, and that no follower row holds back, lies at that
// bound in every best reply (Fischetti, Ljubić, Monaci and Sinnl 2017).
#pragma once

#include <cstdint>

#include "model/problem.h"

namespace twostage {

enum class Fixing : std::uint8_t { None, Lower, Upper };

/// By column of the follower's problem, whose sides may be any that are finite where the true ones are.
std::vector<Fixing> find_follower_fixings(const Milp& follower);
/// By follower column: the fixings that hold in every scenario.
std::vector<Fixing> find_follower_fixings(const Problem& problem);

/// Applies them to the follower's problem, for any leader decision.
void fix_follower_columns(Milp& follower);

/// `column` with its bounds rounded if it is integer, and fixed where `fixing` says.
Column with_fixing(Column column, Fixing fixing);

}  // namespace twostage
