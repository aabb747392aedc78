#pragma once

#include "backend/lp.h"
#include "engines/l_shaped/cut_pool.h"

namespace twostage::l_shaped {

/// One stage's LP, plus a weighted sum of the models of what follows it.
///
/// The terms of that sum are dealt to a few *estimates*, each a column. An estimate gets a row, the sum of
/// its terms' highest cuts, only when the LP's point violates it, and loses rows that have long been slack.
class Master {
 public:
  struct Term {
    const CostModel* model = nullptr;
    double weight = 0;
  };

  /// `state` has the columns of `stage` that make up the models' state.
  Master(const Milp& stage, std::vector<int> state, std::vector<Term> terms, int estimates, LpKind kind,
         const Stop& stop);

  /// Where the cuts leave the LP without a floor, the state is confined to a box from then on.
  LpStatus solve();
  /// After Optimal: whether the value bounds the stage's cost, since every term has a cut and the box is
  /// idle.
  bool proves_bound() const;
  /// False if there is no box, or it is too wide to trust already.
  bool widen_box();
  /// The same problem with the integrality of `columns`. A bound needs proves_bound() of an earlier solve().
  MilpResult solve_integer(std::span<const Column> columns, double gap);

  Lp& lp() { return *lp_; }
  std::span<const double> point() const { return lp_->values().first(columns_); }
  std::vector<double> state_at(std::span<const double> point) const;
  std::span<const int> state_columns() const { return state_; }
  /// The weighted sum of the highest cuts; −∞ while a term has none.
  Affine support(std::span<const double> state) const;
  /// The feasibility cut that `state` violates most, if any.
  const Affine* worst_violation(std::span<const double> state) const;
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
  bool add_row(const Affine& cut, int estimate, std::uint64_t key);
  void drop_idle_rows();
  void place_box(double radius);
  bool leans_on_box(std::span<const double> multipliers) const;

  const Stop& stop_;
  int columns_;
  int rows_;
  std::vector<int> state_;
  std::vector<Term> terms_;
  int estimates_;
  int estimates_without_cut_;
  std::unique_ptr<Lp> lp_;
  std::vector<CutRow> cut_rows_;
  std::vector<std::pair<int, Interval>> boxed_;  ///< The columns in the box, with their own bounds.
  double radius_ = 0;
  int widenings_ = 0;
  mutable long work_ = 0;
};

/// The least value of a ray over the LP's bounds, which is what proves the LP infeasible.
double infeasibility(const Lp& lp);

}  // namespace twostage::l_shaped
