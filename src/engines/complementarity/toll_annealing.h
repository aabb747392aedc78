// Simulated annealing on the prices of the routes. With all other prices fixed, each trip pays one price up
// to a threshold and then turns to another path, so the leader's gain is piecewise linear in that price. A
// step draws the price anew, with a density that grows as exp(gain / temperature). The first stage's rows and
// the other blocks are ignored, so the result is only a start for the pattern search.
#pragma once

#include <random>

#include "engines/complementarity/route_block.h"

namespace twostage::complementarity {

inline const Technique kTollAnnealing{"toll-annealing", Technique::Kind::Heuristic};

class TollAnnealing {
 public:
  /// `box` is by column of the leader. `costs` are the leader's mean costs, by column of the MILP.
  TollAnnealing(std::span<const RouteBlock> routes, std::span<const Column> box,
                std::span<const double> costs, std::uint64_t seed);

  /// Cools `decision` in so many sweeps over the prices, from `heat` times a trip's mean gain.
  void anneal(std::span<double> decision, double heat, int sweeps);
  void reseed(std::uint64_t seed) { random_.seed(seed); }
  /// As Lp::work().
  long work() const { return work_; }

 private:
  struct Path {
    double least_cost = 0;
    double cost = 0;  ///< To the follower, at the present prices.
    double gain = 0;  ///< To the leader.
    int holder = -1;  ///< The last step whose price it pays.
  };
  /// The paths of one trip that pay a price, and what a unit of it adds to their cost and gain.
  struct Payer {
    int trip = 0;
    double cost = 0;
    double gain = 0;
    std::vector<int> paths;
  };
  struct Price {
    int column = 0;
    Interval range;
    double gain = 0;  ///< For each unit, whoever pays it.
    double rise = 0;  ///< Above its lowest.
    std::vector<Payer> payers;
  };
  /// Where a trip stops paying: the gain loses `level` + `slope`·rise from there on.
  struct Threshold {
    double rise = 0;
    double level = 0;
    double slope = 0;
  };

  void move(Price& price, double rise);
  void find_thresholds(const Price& price);
  double draw_rise(const Price& price, double temperature);
  double mean_gain() const;

  std::vector<std::vector<Path>> trips_;
  std::vector<Price> prices_;
  std::vector<Threshold> thresholds_;
  std::mt19937_64 random_;
  int step_ = 0;
  long work_ = 0;
};

}  // namespace twostage::complementarity
