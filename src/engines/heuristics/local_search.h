#pragma once

#include "engines/heuristics/moves.h"
#include "engines/refiner.h"

namespace twostage::heuristics {

/// Iterated local search on the leader's integer columns (Lourenço, Martin and Stützle 2003). It takes any
/// neighbour that is no worse. Where it is stuck, it goes back to the incumbent and takes a few at any price.
class LocalSearch {
 public:
  LocalSearch(const Run& run, Refiner& refiner, std::uint64_t seed);

  bool possible() const { return moves_.possible(); }
  /// Whether it has no decision to go on from, or has tried in vain for long.
  bool stuck() const;
  /// Goes on from `decision` if that is allowed, however bad it is.
  void jump_to(std::span<const double> decision);
  /// Goes on from the rounded point if that is no worse.
  void try_rounding(std::span<const double> point);
  /// Tries one neighbour. There must be an incumbent.
  void step();
  /// Without that of the oracle.
  long work() const { return work_ + moves_.work(); }

 private:
  struct Priced {
    std::vector<double> decision;
    double value = kInfinity;
    std::vector<double> costs;  ///< By scenario.
    std::vector<double> reply;  ///< In the last scenario.
  };

  bool visit(std::span<const double> decision, double limit);
  bool clearly_worse(const Priced& candidate, double own_cost) const;
  void find_closing_moves();

  const Run& run_;
  Refiner& refiner_;
  Moves moves_;
  Milp first_stage_;
  Priced current_;
  std::vector<Entry> closing_;  ///< The moves that would take the current reply from the follower.
  double best_seen_ = kInfinity;
  long failures_ = 0;
  int kicks_left_ = 0;
  int restarts_ = 0;
  long work_ = 0;
};

}  // namespace twostage::heuristics
