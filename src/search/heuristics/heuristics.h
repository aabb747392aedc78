// Primal heuristics for an ordinary MILP.
#pragma once

#include "search/handler.h"
#include "util/budget.h"

namespace twostage {

/// Takes turns among diving and searches of a neighbourhood, within a share of the tree's own effort.
class Heuristics {
 public:
  /// `milp` must outlive the object.
  Heuristics(const Milp& milp, const Stop& stop) : milp_(milp), stop_(stop) {}

  /// A point of the MILP below `cutoff`, sought near the fractional optimum of `node`; or empty.
  /// `incumbent` is the best point known, or empty.
  std::vector<double> improve(Node& node, std::span<const double> incumbent, double cutoff);

 private:
  std::vector<double> dive(Node& node, double cutoff);
  std::vector<double> search_near(Node& node, std::span<const double> incumbent, double cutoff);

  const Milp& milp_;
  const Stop& stop_;
  long work_ = 0;
  Budget budget_{"diving and RINS", {0.05, 0.55, 2}};
};

}  // namespace twostage
