// The general search of one level: branch and bound on the high-point relaxation.
//
// Each integer point has its linking values refined, and is then split off by branching on the linking
// columns. A node in which they are all fixed holds nothing else, so the search is finite if they are
// bounded.
#pragma once

#include "engines/multilevel/recursion.h"

namespace twostage::multilevel {

SearchResult search_linking_tree(Recursion& recursion, const Subproblem& subproblem, Incumbent& incumbent,
                                 const Watch& watch);

}  // namespace twostage::multilevel
