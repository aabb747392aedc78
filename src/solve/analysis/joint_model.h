#pragma once

#include "model/stage.h"

namespace twostage::analysis {

/// The first stage and some scenarios' second stages as one MILP, with the leader's costs. For a follower
/// with an objective of its own, this is the high-point relaxation.
class JointModel {
 public:
  /// The first stage alone, fixed at `leader` unless that is empty.
  explicit JointModel(const Problem& problem, std::span<const double> leader = {});

  /// Adds the scenario that `stage` is at, with its costs times `weight`.
  void add(const Stage& stage, double weight = 1);
  const Milp& milp() const { return milp_; }

  /// Where there are several scenarios, a second-stage name ends in @SCENARIO.
  std::string row_name(int row) const { return name(problem_->row_names, problem_->leader_rows, row); }
  std::string column_name(int column) const {
    return name(problem_->column_names, problem_->leader_columns, column);
  }

 private:
  std::string name(const std::vector<std::string>& names, int first_stage_count, int index) const;

  const Problem* problem_;
  Milp milp_;
  std::vector<int> scenarios_;
};

}  // namespace twostage::analysis
