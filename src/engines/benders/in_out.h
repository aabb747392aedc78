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

  /// Makes the decision that the scenario bounds are at the first centre, though it may not be allowed.
  void start_inside() { inside_.assign(scenario_bounds_.leader().begin(), scenario_bounds_.leader().end()); }
  /// L-shaped cuts that the master's `point` violates, if there are any.
  std::vector<Row> separate(std::span<const double> point);
  /// Adds them to the node, and returns whether there were any.
  bool cut(Node& node);
  /// Whether `bound` is close enough to the relaxation's optimum for branching to begin.
  bool converged(double bound) const;

  /// The decision with the least relaxed cost so far; empty before there is one.
  const std::vector<double>& best() const { return best_; }
  double value() const { return value_; }

 private:
  std::vector<Row> separate_inside(std::span<const double> point);
  std::vector<Row> separate_at(std::span<const double> point, std::vector<double> leader);

  const Master& master_;
  ScenarioBounds& scenario_bounds_;
  bool stabilise_;
  std::vector<double> inside_;  ///< A centre for the first rounds.
  std::vector<double> best_;
  double value_ = kInfinity;
  double step_ = 0.5;
  int inner_rounds_ = 0;
};

}  // namespace twostage::benders
