#pragma once

#include <optional>

#include "backend/lp.h"
#include "engines/benders/cut_pool.h"

namespace twostage::benders {

/// One stage's LP, plus a weighted sum of the models of what follows it.
///
/// The terms of that sum are dealt to a few *estimates*, each a column. An estimate gets a row, the mean of
/// its terms' highest cuts, only when the LP's point violates it, and loses rows that have long been slack.
class MasterLp {
 public:
  struct Term {
    const CostModel* model = nullptr;
    double weight = 0;
  };

  /// `state` has the columns of `stage` that make up the models' state.
  MasterLp(const Milp& stage, std::vector<int> state, std::vector<Term> terms, int estimates,
           const Stop& stop, LpKind kind = LpKind::Sparse);

  /// Where the cuts leave the LP without a floor, the state is confined to a box from then on.
  LpStatus solve();
  /// After Optimal: whether the value bounds the stage's cost, since every term has a cut and the box is
  /// idle.
  bool proves_bound() const;
  /// False if there is no box, or it is too wide to trust already.
  bool widen_box();
  /// After Optimal.
  bool leans_on_box() const;
  bool has_box() const { return radius_ > 0; }
  /// A box, if one is ever needed, will reach well beyond `size`.
  void expect_values_of(double size) { expected_size_ = std::max(expected_size_, size); }
  /// No term lies below `floor`. To be called before the first solve.
  void set_floor(double floor) { floor_ = floor; }
  /// Any other valid row. It is dropped like a cut, and does not come back.
  void add_row(const Row& row);
  /// Drops the rows that have been slack in more than so many solves.
  void drop_idle_rows(int solves);
  /// The LP as it stands, with `columns` for the stage's.
  Milp with_columns(std::span<const Column> columns) const;
  /// Its rows after the stage's own.
  std::vector<Row> cut_rows() const;
  /// The same problem with the integrality of `columns`. A bound needs proves_bound() of an earlier solve().
  MilpResult solve_integer(std::span<const Column> columns, double gap);

  Lp& lp() { return *lp_; }
  std::span<const double> point() const { return lp_->values().first(columns_); }
  std::vector<double> state_at(std::span<const double> point) const;
  std::span<const int> state_columns() const { return state_; }
  /// The weighted sum of the highest cuts; −∞ while a term has none.
  Affine support(std::span<const double> state) const;
  /// The feasibility cut that `state` violates most, if any.
  std::optional<Affine> worst_violation(std::span<const double> state) const;
  /// Over all terms. It grows whenever a solve might give something new.
  long known_cuts() const;
  long work() const { return lp_->work() + work_; }

 private:
  struct CutRow {
    std::uint64_t key = 0;
    int idle_solves = 0;
  };

  Affine sum_of_highest(std::span<const Term> terms, std::span<const double> state, std::uint64_t& key) const;
  std::span<const Term> terms_of(int estimate) const;
  bool separate(std::span<const double> values);
  bool add_cut(const Affine& cut, int estimate, std::uint64_t key);
  bool is_slack(int cut_row) const {
    return lp_->basis()[lp_->columns() + rows_ + cut_row] == Position::Basic;
  }
  void age_rows();
  void place_first_box();
  void place_box(double radius);
  bool box_is_to_blame() const;

  const Stop& stop_;
  int columns_;
  int rows_;
  std::vector<int> state_;
  std::vector<Term> terms_;
  int estimates_;
  int estimates_without_cut_;
  std::vector<double> estimate_weights_;  ///< The sums of their terms' weights.
  std::unique_ptr<Lp> lp_;
  std::vector<CutRow> cut_rows_;
  std::vector<std::pair<int, Interval>> boxed_;  ///< The columns in the box, with their own bounds.
  double floor_ = -kInfinity;
  double radius_ = 0;
  double expected_size_ = 0;
  int widenings_ = 0;
  mutable long work_ = 0;
};

}  // namespace twostage::benders
