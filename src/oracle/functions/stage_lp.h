// The linear relaxation of the second stage, and the bounds in x that its duals prove.
#pragma once

#include "backend/lp.h"
#include "model/follower_fixing.h"
#include "model/stage.h"
#include "model/structure.h"
#include "oracle/functions/affine.h"

namespace twostage {

/// What one dual solution proves for every leader decision x and every ceiling u on the follower's cost:
/// the LP's value is at least affine(x) + ceiling_slope·u or, for a ray, it is infeasible where that is
/// positive.
struct Piece {
  Affine affine;
  double ceiling_slope = 0;  ///< Never positive.
  bool ray = false;

  /// The ceiling's term.
  double shift(double ceiling) const { return ceiling_slope == 0 ? 0 : ceiling_slope * ceiling; }
  double at(std::span<const double> leader, double ceiling) const {
    return affine.at(leader) + shift(ceiling);
  }
  Affine given(double ceiling) const { return {affine.constant + shift(ceiling), affine.slope}; }
};

/// After Infeasible: the least value of the ray's form within the bounds of the variables.
double ray_height(const Lp& lp);

/// Whose problem the second stage is taken as.
enum class Player {
  Follower,  ///< min d·y over the follower's rows: the value function.
  Leader,  ///< min d¹·y over all rows and d·y ≤ ceiling: the reaction function, where the ceiling is φ(x).
};

/// Follows `stage` through its scenarios. In a recourse problem the leader's LP has no ceiling.
class StageLp {
 public:
  StageLp(const Stage& stage, const Structure& structure, std::span<const Fixing> fixings, Player player,
          const Stop& stop);

  /// Sets the rows for a leader decision.
  void place(std::span<const double> leader, double ceiling = kInfinity);
  /// Sets other sides than any decision gives, so that piece() has no meaning until the next place().
  void set_sides(int row, double lower, double upper) { lp_->set_bounds(lp_->columns() + row, lower, upper); }
  /// Takes on the stage's scenario, and undoes narrow().
  void reset();
  void narrow(int column, double lower, double upper);

  /// After Optimal.
  Piece piece() const;
  /// After Infeasible.
  Piece ray() const;
  /// The LP's solution with the integer columns rounded, if that meets the rows; else empty.
  std::vector<double> rounded_solution() const;
  /// The relaxed MILP with the leader's columns before the follower's, at no cost.
  Milp joined(const Milp& first_stage) const;

  Lp& lp() { return *lp_; }
  const Lp& lp() const { return *lp_; }
  const std::vector<Column>& columns() const { return columns_; }
  std::span<const StageRow> rows() const {
    return player_ == Player::Leader ? stage_.all_rows() : stage_.follower_rows();
  }
  long work() const { return past_work_ + lp_->work(); }

 private:
  void load_columns();
  void build();
  void load_scenario();
  Piece piece_from(std::span<const double> multipliers, double height) const;

  const Stage& stage_;
  const Structure& structure_;
  std::span<const Fixing> fixings_;
  Player player_;
  const Stop& stop_;
  bool has_ceiling_;
  int scenario_;
  std::vector<Column> columns_;
  std::unique_ptr<Lp> lp_;
  long past_work_ = 0;
  std::vector<int> narrowed_;
  std::vector<double> leader_;
  double ceiling_ = kInfinity;
};

}  // namespace twostage
