#pragma once

#include "engines/engine.h"

namespace twostage::extensive {

/// Without it, CBC solves the MILP.
inline const Technique kOwnTree{"own-tree", Technique::Kind::Search};
inline const Technique kMilpCuts{"milp-cuts", Technique::Kind::Cut};
inline const Technique kHeuristics{"heuristics", Technique::Kind::Heuristic};

/// Solves a recourse problem or a single-stage problem as one MILP.
/// Ends after the root, as at a node limit, if the bound there is below Options::rival_bound.
SearchResult solve_single_milp(Run& run);

/// Whether the checker's incumbent is as good as a solution that a reformulation valued at `value`.
bool incumbent_attains(const Run& run, double value);

}  // namespace twostage::extensive
