// The checker solves every second stage to the end, which for one decision may outlast the whole run.
#pragma once

#include "engines/engine.h"

namespace twostage {

/// Whether a recourse problem's second stage is so large a MILP that it may be hard.
bool may_have_hard_replies(const Task& task);

/// For a recourse problem: the best replies to `decision`, if a short search proves each of them, and else
/// none. `hints` is empty, or has a reply for each scenario, one after another.
std::vector<Reply> brief_replies(const Run& run, std::span<const double> decision,
                                 std::span<const double> hints = {});

/// Offers a decision that the search can do without: not at all where its replies prove hard.
void offer_if_easy(const Run& run, std::span<const double> decision);

}  // namespace twostage
