// Cuts for a zero-sum game with a monotone follower (Fischetti, Ljubić, Monaci and Sinnl 2019). All are
// global.
//
// What is left of a reply ŷ stays feasible, so with p the leader's costs and θ its cost of the reaction
//
//     θ ≥ Σ_j p_j·ŷ_j·(1 − x_j),     x_j being the sum of the columns that block j.
//
// Where the binary column a is in ŷ and b is not, and b is no heavier in any row, b can stand in for a. That
// lifts the cut by (p_b − p_a)·(1 − x_b), or by p_b·(x_a − x_b), for each of any disjoint pairs.
#pragma once

#include <optional>

#include "engines/interdiction/game.h"

namespace twostage::interdiction {

/// Points and rows are over the game's leader columns, then θ.
class InterdictionCuts {
 public:
  InterdictionCuts(const Game& game, bool lifting);

  /// A reply that is greedy for the profits that `point` leaves. Nothing unless the follower
  /// packs.
  std::optional<std::vector<double>> greedy_reply(std::span<const double> point) const;
  /// The cut of a feasible reply, made maximal and lifted to suit `point`.
  Row cut(std::vector<double> reply, std::span<const double> point) const;
  /// x_s ≤ x_i where i is no dearer to block, no heavier and no less profitable than s. Some optimum meets
  /// them all.
  std::vector<Row> dominance_rows() const;
  /// The sum of the columns that block `item`.
  double blocked(int item, std::span<const double> point) const;

 private:
  double profit(int item) const { return game_.follower.columns[item].cost; }
  bool is_simple(int item) const;
  void fill(std::span<const int> order, std::vector<double>& reply) const;
  void lift(std::span<const double> reply, std::span<const double> point, std::vector<double>& slopes,
            double& constant) const;

  const Game& game_;
  bool lifting_;
  bool packing_;
  std::vector<SparseVector> weights_;  ///< By item, in each row.
  std::vector<double> density_;     ///< Profit per weight, with each row's weights relative to its capacity.
  std::vector<int> densest_first_;  ///< The profitable items.
};

}  // namespace twostage::interdiction
