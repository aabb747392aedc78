#pragma once

#include <vector>

#include "model/problem.h"

namespace twostage {

/// lower ≤ leader·x + follower·y ≤ upper. Follower indices count from the first follower column.
struct StageRow {
  SparseVector leader;
  SparseVector follower;
  double lower = -kInfinity;
  double upper = kInfinity;

  /// The row in y alone, for a fixed x.
  Row given(std::span<const double> leader_decisions) const;
  /// The row in x and y, with y starting at column `offset`.
  Row joined(int offset) const;
};

/// The second stage of one scenario at a time. Switching costs only the two scenarios' changes.
/// A coefficient that some scenario changes is present in every scenario, so entries may be zero.
class Stage {
 public:
  explicit Stage(const Problem& problem, int scenario = 0);

  void select(int scenario);
  int scenario() const { return scenario_; }

  /// The follower's columns, with what they cost the leader.
  const std::vector<Column>& columns() const { return columns_; }
  const std::vector<double>& follower_cost() const { return follower_cost_; }
  std::span<const StageRow> coupling_rows() const { return all_rows().first(problem_->coupling_rows); }
  std::span<const StageRow> follower_rows() const { return all_rows().subspan(problem_->coupling_rows); }
  /// The coupling rows, then the follower's.
  std::span<const StageRow> all_rows() const { return rows_; }

  /// What the follower solves, given x: its own rows, bounds and costs.
  Milp follower_problem(std::span<const double> leader_decisions) const;

 private:
  double& target(const Change& change);

  const Problem* problem_;
  int scenario_ = -1;
  std::vector<Column> columns_;
  std::vector<double> follower_cost_;
  std::vector<StageRow> rows_;
  std::vector<Change> replaced_;  ///< The current scenario's changes, with the values that they overwrote.
};

}  // namespace twostage
