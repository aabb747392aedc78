// A decision in binary columns, as a set of moves away from the cheapest one.
#pragma once

#include "engines/multilevel/column_set.h"
#include "engines/multilevel/hierarchy.h"

namespace twostage::multilevel {

/// Each column of a level rests at its cheaper value or, if it has no cost, at the value that spares the
/// budget. So no move lowers the level's own cost. Sets run over the columns of this level and those above;
/// a binary column above counts as moved where it is 1.
class Moves {
 public:
  Moves(const Hierarchy& hierarchy, int level);

  /// Puts every column at rest, under the higher levels' columns in `point`. Returns those that may move.
  ColumnSet reset(const Point& point);
  void toggle(int column);
  /// Removes from `open` what the budgets that `column` draws on no longer pay for.
  void close_unaffordable(int column, ColumnSet& open) const;
  /// The moves that would help a row which the decision breaks; null where it breaks none.
  const ColumnSet* remedies() const;
  /// The most moves that the budgets pay for, after reset().
  int most_moves(const ColumnSet& open) const;

  const Point& point() const { return point_; }
  const ColumnSet& moved() const { return moved_; }
  double cost() const { return cost_; }

 private:
  /// One side of one of the level's rows that holds no lower column, as Σ price·move ≤ spare.
  struct Limit {
    Row row;  ///< With an upper side alone.
    double spare = 0;
    ColumnSet remedies;  ///< The moves of negative price. Without any, the limit is a budget.
    /// Of a budget: the distinct prices, falling, and for each the moves that cost at least as much.
    std::vector<double> prices;
    std::vector<ColumnSet> dearer;
  };

  void choose_rest();
  void add_limit(const Row& row, double sign);
  static void close_beyond(const Limit& limit, ColumnSet& open);
  double direction(int column) const { return rest_[column] == 0 ? 1 : -1; }

  const std::vector<Column>& columns_;
  const Level& level_;
  std::vector<double> rest_;          ///< By column.
  std::vector<double> costs_;         ///< By column, of its move.
  std::vector<SparseVector> prices_;  ///< By column, of its move in each limit.
  std::vector<Limit> limits_;
  Point point_;
  ColumnSet moved_;
  double cost_ = 0;
};

}  // namespace twostage::multilevel
