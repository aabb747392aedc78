// The master problem:  min c·x + Σ P_g θ_g  over the first stage, where θ_g lies above the mean cost of the
// scenarios in group g, and P_g is their probability. Under the worst case and CVaR there is one θ, above the
// risk measure: a measure is the greatest of its weighted sums, so each such sum of cuts is a cut.
#pragma once

#include "engines/benders/scenario_bounds.h"
#include "engines/engine.h"

namespace twostage::benders {

/// The leader columns on which the second stage depends and that are not fixed, rising.
std::vector<int> unfixed_linking_columns(const Task& task);

/// Then the search is mostly over the first stage's own rows, and cheap nodes beat strong cuts.
bool first_stage_dominates(const Problem& problem);

class Master {
 public:
  explicit Master(const Task& task);

  /// The leader's columns, and then the θs.
  const Milp& model() const { return model_; }
  std::span<const int> linking() const { return linking_; }
  bool integer_linking() const { return integer_linking_; }
  bool binary_linking() const { return binary_linking_; }
  /// Whether the linking columns are binary, and no second-stage row holds two of them.
  bool switched() const { return switched_; }
  /// Whether no column is integer.
  bool linear() const { return linear_; }
  /// A strong master is for a first stage with too many decisions to search through. It has many θs and is
  /// cut hard at the root. A light master has one θ and few cuts, and its nodes cost next to nothing.
  bool strong() const { return strong_; }
  /// No scenario costs less.
  double floor() const { return floor_; }
  int groups() const { return static_cast<int>(shares_.size()); }
  int first_scenario(int group) const { return static_cast<int>(1L * group * scenarios_ / groups()); }
  int theta(int group) const { return leader_columns_ + group; }

  bool holds_theta(const Row& row) const;

  double first_stage_cost(std::span<const double> point) const;
  /// Σ P_g θ_g.
  double second_stage_cost(std::span<const double> point) const;
  Box box(const Node& node) const;

  /// P_g θ_g ≥ cut, or for kAllGroups their sum.
  Row above(const Affine& cut, int group) const;
  /// limit ≤ 0.
  Row within(const Affine& limit) const;
  /// Whether `row`, which has an upper side alone, is violated enough to move the LP.
  static bool violates(std::span<const double> point, const Row& row);
  /// Adds `row` to the node if the LP's point violates it.
  static bool add_if_violated(Node& node, Row row, bool local);
  /// Adds the violated cuts of `scenario_bounds`. Those of bundles bound the sum of the θs.
  bool add_cuts(Node& node, const ScenarioBounds& scenario_bounds) const;
  /// The same as rows, for global cuts.
  std::vector<Row> violated_cuts(std::span<const double> point, const ScenarioBounds& scenario_bounds) const;
  /// L-shaped cuts at the middle of the first stage's box, which usually give the θs a floor.
  std::vector<Row> first_cuts(ScenarioBounds& scenario_bounds) const;
  /// All the cuts, violated or not, for a node that has no point yet.
  bool seed(Node& node, const ScenarioBounds& scenario_bounds) const;

  /// Options::debug_solution in the master's columns.
  std::vector<double> debug_point(const Task& task) const;

  static constexpr int kAllGroups = -1;

 private:
  int group_count(const Task& task) const;
  std::vector<std::pair<Row, bool>> rows_from(const ScenarioBounds& scenario_bounds) const;

  int leader_columns_;
  int scenarios_;
  Milp model_;
  std::vector<int> linking_;
  bool integer_linking_ = true;
  bool binary_linking_ = true;
  bool switched_ = false;
  bool linear_ = true;
  bool strong_ = false;
  double floor_;
  std::vector<double> shares_;
};

}  // namespace twostage::benders
