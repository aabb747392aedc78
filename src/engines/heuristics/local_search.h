#pragma once

#include "engines/heuristics/block_reactions.h"
#include "engines/heuristics/moves.h"
#include "engines/refiner.h"
#include "model/budget.h"

namespace twostage::heuristics {

inline const Technique kLocalSearch{"local-search", Technique::Kind::Heuristic};

/// Iterated local search on the leader's integer columns (Lourenço, Martin and Stützle 2003). It takes any
/// neighbour that is no worse. Where it is stuck, it goes back to the incumbent and takes a few at any price.
/// It passes what it finds to `refiner`, and asks that one's oracle. It costs nothing until its first turn.
class LocalSearch {
 public:
  /// Searches that run side by side take different `seed`s.
  LocalSearch(const Run& run, Refiner& refiner, std::uint64_t seed = 0);

  /// Takes a turn if one is due, and returns whether the incumbent improved. Cheap enough for every node.
  /// `total_work` is that of the whole search, and `relaxed` is empty or begins with an LP's leader columns.
  bool improve(long total_work, std::span<const double> relaxed = {});
  /// As Lp::work(), without what the oracle has counted.
  long work() const { return work_ + (moves_ ? moves_->work() : 0); }

 private:
  struct Priced {
    std::vector<double> decision;
    double value = kInfinity;
    std::vector<double> costs;  ///< By scenario.
    std::vector<double> reply;  ///< In the last scenario.
  };

  long spent() const { return work() + refiner_.oracle().work(); }
  void take_turn(long length, std::span<const double> relaxed);
  bool stuck() const;
  void step();
  bool visit(std::span<const double> decision, double limit);
  bool clearly_worse(const Priced& candidate, double own_cost) const;
  void find_closing_moves();

  const Run& run_;
  Refiner& refiner_;
  std::uint64_t seed_;
  int seeded_replica_ = 0;
  Budget budget_{kLocalSearch, {0.03, 0.25}};
  std::optional<Moves> moves_;
  std::optional<BlockReactions> blocks_;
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
