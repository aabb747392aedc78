// The techniques of the Benders method that lie in this folder. docs/methods/benders.md describes them.
#pragma once

#include "model/technique.h"

namespace twostage::benders {

Obstacle needs_binary_linking(const Task& task);
Obstacle needs_recourse(const Task& task);
Obstacle needs_integer_decisions(const Task& task);

inline const Technique kLevelMethod{"level-method", Technique::Kind::Search};
inline const Technique kPartialPasses{"partial-passes", Technique::Kind::Search};
inline const Technique kLightMaster{"light-master", Technique::Kind::Reduction, needs_integer_decisions};
inline const Technique kBundles{"bundles", Technique::Kind::Reduction, needs_integer_decisions};
inline const Technique kScenarioRows{"scenario-rows", Technique::Kind::Bound};
inline const Technique kDualFunctions{"dual-functions", Technique::Kind::Bound};
inline const Technique kIntegerCuts{"integer-l-shaped", Technique::Kind::Cut, needs_binary_linking};
inline const Technique kMasterCuts{"master-cuts", Technique::Kind::Cut, needs_integer_decisions};
inline const Technique kRoundingCuts{"rounding-cuts", Technique::Kind::Cut, needs_recourse};
inline const Technique kStepCuts{"step-cuts", Technique::Kind::Cut, needs_integer_decisions};
inline const Technique kTabulatedParts{"tabulated-parts", Technique::Kind::Bound, needs_binary_linking};
inline const Technique kScouting{"scouting", Technique::Kind::Heuristic, needs_recourse};
inline const Technique kRoundingHeuristic{"rounding-heuristic", Technique::Kind::Heuristic,
                                          needs_integer_decisions};
inline const Technique kNeighbourhoodSearch{"neighbourhood-search", Technique::Kind::Heuristic,
                                            needs_integer_decisions};

}  // namespace twostage::benders
