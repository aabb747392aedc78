#pragma once

#include "engines/branch_and_cut/relaxation.h"

namespace twostage::branch_and_cut {

/// No one strategy suits all problems. If the default is not done soon, a second search with wide branching
/// joins it. They share the incumbent, the one with the better bound gets most of the time, and the first to
/// finish ends the run.
SearchResult solve_portfolio(Run& run, const Relaxation& relaxation);

}  // namespace twostage::branch_and_cut
