// In-out stabilisation: cuts are sought between the LP's point and the best decision so far, where they are
// deeper and the scenarios' bases change less. It minimises the LP relaxation, which is the whole problem for
// an LP recourse with a continuous first stage. Source: Ben-Ameur and Neto (2007).
#pragma once

#include "engines/benders/master.h"

namespace twostage::benders {

class InOut {
 public:
  InOut(const Master& master, ScenarioBounds& scenario_bounds, bool stabilise)
      : master_(master), scenario_bounds_(scenario_bounds), stabilise_(stabilise) {}

  /// Adds L-shaped cuts that the node's point violates, if there are any.
  bool separate(Node& node);

  /// The decision with the least relaxed cost so far; empty before there is one.
  const std::vector<double>& best() const { return best_; }
  double value() const { return value_; }

 private:
  bool separate_at(Node& node, std::vector<double> leader);

  const Master& master_;
  ScenarioBounds& scenario_bounds_;
  bool stabilise_;
  std::vector<double> best_;
  double value_ = kInfinity;
  double step_ = 0.5;
};

}  // namespace twostage::benders
