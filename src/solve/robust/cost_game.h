// An adversary who sets only costs. For each point the best choice is a MILP, and its cost is concave in the
// point, so cutting planes find the worst point (Kelley 1960). Their duals mix the choices into the best one
// of the convex hull, for which max and min may be swapped (Arslan and Detienne 2022).
#pragma once

#include "solve/robust/form.h"

namespace twostage::robust {

/// max over the points of `set` of gains·point + min over `choices` of their cost and the products.
struct CostGame {
  Milp choices;
  Milp set;
  std::vector<double> gains;
  std::vector<Product> products;  ///< A column of the set, and one of the choices.
};

struct GameLimits {
  /// It ends with the outcome Cutoff once some point is proven to cost this much.
  double cutoff = kInfinity;
  /// Whether it may end early, with the outcome Unknown, once it is clear that the cutoff is out of reach.
  bool rough = false;
  std::vector<Point> known_choices;  ///< They must be feasible.
  Point first_point;                 ///< Of the set; may be empty.
};

struct GameResult {
  Outcome outcome =
      Outcome::Unknown;       ///< Infeasible: there is no choice. Unbounded: no point has a best one.
  double value = -kInfinity;  ///< What `point` costs, which is the worst that was found.
  Point point;
  Point choice;                 ///< The best one at `point`.
  std::vector<Point> choices;   ///< All that were tried.
  std::vector<double> weights;  ///< For a continuous set: the share of each of those in the best mixture.
  long solves = 0;
  long work = 0;  ///< As Lp::work().
};

GameResult play(const CostGame& game, GameLimits limits, const Stop& stop);

}  // namespace twostage::robust
