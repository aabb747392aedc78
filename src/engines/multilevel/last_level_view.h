// A problem with lower levels as its last level sees it: all the others are one leader.
#pragma once

#include "model/claim.h"
#include "model/problem.h"

namespace twostage::multilevel {

/// The rows of the middle levels become coupling rows. Names, scenarios and the leader's objective stay.
Problem last_level_view(const Problem& problem);

/// `claim`, which has replies, in the columns of that view.
Claim last_level_claim(const Problem& problem, const Claim& claim);

}  // namespace twostage::multilevel
