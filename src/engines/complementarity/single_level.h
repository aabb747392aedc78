// The MILP that the blocks write their optimality into.
#pragma once

#include <map>

#include "engines/duality/pairs.h"
#include "model/problem.h"

namespace twostage::complementarity {

/// What the leader makes of a column of the follower.
enum class Interest {
  None,
  OwnPrice,  ///< It earns or pays only a multiple of the price that the follower pays.
  Cost,      ///< It has some other cost, linear under a fixed decision.
  Coupled,   ///< It is in a coupling row, or in a product with another column of the second stage.
};

/// column = left · right, all three of the MILP.
struct ProductColumn {
  int column = 0;
  int left = 0;
  int right = 0;
  /// Whether a solution depends on it. One that only tightens the relaxation is never branched on.
  bool needed = false;
  /// Whether its block has given it a lower ceiling than the factors' bounds do.
  bool capped = false;
  /// Whether `left` may as well be at its upper bound while the binary `right` is 0.
  bool rests_high = false;
};

/// The leader's columns come first.
class SingleLevel {
 public:
  explicit SingleLevel(const Problem& problem);

  /// How the MILP holds a column of the core: as value times its column `index`, which is −1 where it does
  /// not.
  Entry place(int scenario, int column) const {
    return column < leaders_ ? Entry{column, 1} : places[scenario][column - leaders_];
  }
  /// The product of two of the MILP's columns, as a multiple of one. That is a factor itself if the other is
  /// fixed.
  Entry product(int left, int right, bool needed);
  /// Null where a factor is fixed.
  ProductColumn* find_product(int left, int right);
  /// Gives those of `columns` that lack a bound the one that the LP implies, where it implies any.
  void derive_bounds(std::vector<int> columns, const Stop& stop);

  Milp milp;
  std::vector<Pair> pairs;
  std::vector<Pair> row_pairs;  ///< Numbered by row, until the number of columns is known.
  std::vector<ProductColumn> products;
  std::vector<SparseVector> places;    ///< By scenario and follower column.
  std::vector<std::vector<int>> rows;  ///< By scenario and follower row: the MILP's, or −1.

 private:
  int leaders_;
  std::map<std::pair<int, int>, int> product_numbers_;
};

/// `terms` in rising order of index, each index once, with no zero.
SparseVector collected(SparseVector terms);

}  // namespace twostage::complementarity
