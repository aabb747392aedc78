#pragma once

#include "engines/benders/aggregation_hierarchy.h"
#include "engines/benders/master.h"
#include "engines/deferred_checker.h"

namespace twostage::benders {

/// What all phases of the method share.
struct Decomposition {
  explicit Decomposition(const Run& own_run);

  /// Puts the global cuts that `bounds` holds into the models. Returns whether one of them rose at its
  /// decision.
  bool learn(const BlockBounds& bounds);

  const Run& run;
  const Master master;
  AggregationHierarchy hierarchy;
  /// For an LP recourse, whose decisions the LPs can value.
  DeferredChecker checker;
  /// By group: the cuts on its θ that the root and the level method have found.
  std::vector<CostModel> models;
  /// The global cuts with which each tree starts.
  std::vector<Row> root_cuts;
  /// By column of the decision, a step that is about as large as those of the others. Empty until it is
  /// known.
  std::vector<double> units;
  /// What the tables of the second stage's parts have proven of the optimum, once they have been tried.
  std::optional<double> table_bound;
};

}  // namespace twostage::benders
