// A scenario's follower as its blocks, for the techniques that bound the leader's cost block by block.
#pragma once

#include "model/links.h"

namespace twostage {

inline std::vector<LinkedBlock> linked_blocks(const Stage& stage, const Problem& problem) {
  const Milp follower = stage.follower_problem(std::vector<double>(problem.leader_columns));
  return linked_blocks(stage, follower, problem.core.columns);
}

/// What the fixed columns, which are in no block, cost the leader.
inline double fixed_cost(const Stage& stage) {
  double cost = 0;
  for (const Column& column : stage.columns())
    cost += column.lower >= column.upper ? column.cost * column.lower : 0;
  return cost;
}

inline std::vector<Column> with_leader_costs(const LinkedBlock& block, const Stage& stage) {
  std::vector<Column> columns;
  columns.reserve(block.columns.size());
  for (const int j : block.columns) columns.push_back(stage.columns()[j]);
  return columns;
}

}  // namespace twostage
