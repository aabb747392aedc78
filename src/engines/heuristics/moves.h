#pragma once

#include <random>

#include "model/problem.h"
#include "search/domain.h"

namespace twostage::heuristics {

/// Makes leader decisions that lie near a given one, by fixing column after column and propagating the rows.
/// So a flip that breaks a budget or an equation becomes a swap.
class Moves {
 public:
  Moves(const Problem& problem, std::uint64_t seed);

  void reseed(std::uint64_t seed) { random_.seed(seed); }
  /// Whether the leader has an integer column to move.
  bool possible() const { return !movable_.empty(); }
  /// Moves one column of `decision`, often one of `favoured`, by one unit. Empty where the rows forbid it.
  std::vector<double> neighbour(std::span<const double> decision, std::span<const Entry> favoured);
  /// Rounds a point of a relaxation, the columns that are nearest to rounding up first. May be empty.
  std::vector<double> rounded(std::span<const double> point);
  long work() const { return work_ + domain_.work(); }

 private:
  std::size_t draw(std::size_t count) { return random_() % count; }
  bool narrow_to(const BoundChange& change);
  bool fix_near(int column, double value);
  std::vector<double> complete(std::span<const double> decision, std::span<const int> first);

  Milp rows_;  ///< The leader's own, and those of the second stage if there is just one scenario.
  int leader_columns_;
  Domain domain_;
  std::size_t root_ = 0;
  std::vector<int> movable_;
  std::mt19937_64 random_;
  long work_ = 0;
};

}  // namespace twostage::heuristics
