#pragma once

#include "search/milp_handler.h"

namespace twostage::sharing {

/// As Tree::solve(), and adds the tree's work to `work`. If there are `replicas` and they are in step, they
/// share the tree, and end with the same incumbent and the same work, so that they stay in step.
SearchResult solve_in_step(Communicator* replicas, Tree& tree, MilpHandler& handler, const Stop& stop,
                           long& work);

}  // namespace twostage::sharing
