// A block that sends one amount from one node to another, over arcs that can each carry all of it. Some best
// reply is then a path, so the block is a choice zₚ among its undominated paths. A binary uₐ says whether a
// marked arc is used, and wₐ is its price times uₐ. Costs are for each unit of the amount.
//
// With cₚ the cost of path p at the lowest prices, and sₐ what an arc that is not used costs above its
// lowest, each path q gives two global cuts: its reply cut, and  Σ over q of sₐ ≥ Σ zₚ·max(0, cₚ − c_q)
// (Dewez, Labbé, Marcotte and Savard 2008).
#pragma once

#include "engines/complementarity/paths.h"
#include "engines/complementarity/reply_cuts.h"
#include "engines/complementarity/single_level.h"
#include "model/technique.h"
#include "oracle/priced_follower.h"

namespace twostage::complementarity {

inline const Technique kPathLists{"path-lists", Technique::Kind::Reduction};

class RouteBlock {
 public:
  /// A marked arc that some path uses.
  struct Arc {
    int used = 0;  ///< The MILP's column u.
    int price = -1;
    double rate = 0;  ///< What the arc costs for each unit of the price.
    double lowest = 0;
    Entry product;  ///< w.
  };

  /// Adds the block to the model, if it is a route with few enough paths. `interests` are by follower column.
  static std::optional<RouteBlock> add(const PricedBlock& block, std::span<const Interest> interests,
                                       SingleLevel& model, const Stop& stop);

  int scenario() const { return scenario_; }
  std::span<const Route> routes() const { return routes_; }
  const Arc& arc(int number) const { return arcs_[number]; }
  /// For each product, its price and the most that this can be while the product's arc is on a shortest path.
  const SparseVector& price_caps() const { return price_caps_; }
  void separate(std::span<const double> point, ReplyCuts& cuts);
  /// Writes the path of an integral point into the scenario's reply.
  void write_reply(std::span<const double> point, std::span<double> reply) const;
  /// The values of the block's binaries on its shortest path under `decision`.
  SparseVector best_choice(std::span<const double> decision) const;
  /// As Lp::work().
  long work() const { return work_; }

 private:
  RouteBlock(const PricedBlock& block, double amount, std::vector<Route> routes, SingleLevel& model);
  void add_choice(const PricedBlock& block, SingleLevel& model);
  void add_caps(const PricedBlock& block, SingleLevel& model);
  double cost_of(const Route& route, std::span<const double> decision) const;
  Row reply_cut(const Route& route) const;
  Row detour_cut(const Route& route) const;

  int scenario_;
  std::vector<int> columns_;  ///< The follower's, by arc.
  double amount_;
  std::vector<Route> routes_;
  std::vector<Arc> arcs_;  ///< By arc of the block; filled in for those of `marked_`.
  std::vector<int> marked_;
  int first_route_ = 0;  ///< The MILP's column z of the first.
  int cost_column_ = 0;
  SparseVector price_caps_;
  long work_ = 0;
};

}  // namespace twostage::complementarity
