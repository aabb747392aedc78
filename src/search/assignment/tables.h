// The Lagrangian bound. Give item i the multiplier u_i and drop "exactly one option": the resources fall
// apart into knapsacks, and for the items from k on, with r_j left of resource j,
//
//     guide ≥ Σ_{i ≥ k} min(u_i, its best option with no resource) + Σ_j K_j(k, r_j),
//
// where K_j is the knapsack over the prices less u. One dynamic program for each resource tabulates K_j for
// all k and r, so that a search in the items' order has this bound at every node for a few look-ups. Sources:
// Fisher, Jaikumar and Van Wassenhove (1986); Posta, Ferland and Michelon (2012).
#pragma once

#include "search/assignment/ascent.h"
#include "search/assignment/instance.h"

namespace twostage::assignment {

class Tables {
 public:
  /// Orders the items for the search, and tabulates with the multipliers of the LP.
  /// False if the tables would hold more than `most_numbers`.
  bool start(Instance& instance, double most_numbers);
  /// Moves the multipliers by `steps` of an ascent whose first is `unit` long, and keeps the best.
  /// It stops at a bound above `enough`.
  void improve(const Instance& instance, int steps, double unit, double enough);

  /// Tabulates anew for an instance with some of the items of the one at start(), and no more capacity.
  void restart(const Instance& instance, std::vector<double> multipliers);
  const std::vector<double>& multipliers() const { return multipliers_; }
  /// The item that the steps since the start or restart have been least able to assign once.
  int most_contested() const;
  /// How often those steps gave `item` to each resource, by its number.
  std::span<const int> takers(int item) const {
    return std::span(takers_).subspan(item * resources_, resources_);
  }

  /// On the guide, without the instance's constant.
  double bound() const { return bound_; }
  double rest(int item) const { return rest_[item]; }
  /// K(item, ·) of each resource, by its number.
  const double* const* knapsacks(int item) const { return &rows_[item * resources_]; }
  long work() const { return work_; }

 private:
  void order_items(Instance& instance) const;
  void tabulate(const Instance& instance);
  void find_subgradient(const Instance& instance, std::vector<double>& slope);

  std::size_t resources_ = 0;
  std::vector<double> prices_;  ///< By resource.
  std::vector<double> multipliers_;
  std::optional<Ascent> ascent_;
  std::vector<double> contest_;
  std::vector<int> takers_;
  std::vector<double> rest_;
  std::vector<double> numbers_;
  std::vector<const double*> rows_;
  double bound_ = -kInfinity;
  long work_ = 0;
};

}  // namespace twostage::assignment
