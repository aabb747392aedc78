#pragma once

#include "engines/zero_sum/column_sets.h"
#include "model/milp.h"

namespace twostage::zero_sum {

/// A decision of a binary leader that grows one column at a time, and what the leader's rows still allow.
class Attack {
 public:
  /// Begins with the columns that their bounds hold at 1.
  explicit Attack(Milp leader);

  std::span<const double> point() const { return point_; }
  ColumnSet free_columns() const;
  void set(int column, bool attacked);
  bool allowed() const { return leader_.admits(point_); }

  /// Removes from `open` the columns that no row has room for. False if no choice among the rest meets the
  /// rows.
  bool narrow(ColumnSet& open) const;
  /// The least that the leader's own columns cost, whichever of `open` are added.
  double least_cost(SetView open) const;
  /// The most columns of `open` that the budget pays for.
  int most_added(SetView open) const;

  /// The budget is the packing row that allows the fewest columns. Without one, all prices are 0.
  double price(int column) const { return prices_[column]; }
  double spare() const { return budget_ < 0 ? kInfinity : room(budget_); }

 private:
  double room(int row) const { return leader_.rows[row].upper - activities_[row] + forgiven_[row]; }
  void take_as_budget(int row);

  Milp leader_;
  std::vector<SparseVector> entries_;  ///< By column.
  std::vector<double> forgiven_;
  std::vector<double> point_;
  std::vector<double> activities_;
  double cost_ = 0;
  std::vector<int> paying_columns_;  ///< Those with a negative cost.
  int budget_ = -1;
  std::vector<double> prices_;
  std::vector<int> by_price_;
};

}  // namespace twostage::zero_sum
