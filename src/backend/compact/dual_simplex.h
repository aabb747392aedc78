#pragma once

#include <optional>

#include "backend/compact/tableau.h"

namespace twostage::compact {

/// The bounded dual simplex, with steepest-edge pricing and a bound-flipping Harris ratio test.
///
/// Every answer is checked against the matrix itself, so a decayed inverse can cost time but cannot mislead.
/// A variable whose reduced cost points at an infinite bound is parked far away; an answer that leans on
/// such a variable is not given.
class DualSimplex {
 public:
  DualSimplex(Tableau& tableau, const Stop& stop) : t_(tableau), stop_(stop) {}

  /// Unknown where it cannot tell, which includes every unbounded program.
  LpStatus solve(const LpLimits& limits);
  /// To be called when a cost has changed.
  void measure_costs();

  std::vector<double> ray;

 private:
  struct Breakpoint {
    int variable;
    double ratio;
    double size;  ///< Of its entry in the pivot row.
  };
  enum class Step { Pivoted, Feasible, Blocked, Unstable };

  bool restart(bool refactorise);
  bool refresh_prices();
  bool place_nonbasics();
  double resting_value(int variable) const;
  bool parked(int variable) const;
  void perturb();
  Step iterate();
  void collect_violated();
  int choose_leaving();
  int choose_entering(int leaving, double direction, double slope);
  void collect_breakpoints(int leaving, double direction);
  std::optional<LpStatus> conclude(Step step, double cutoff);
  bool proves_infeasible();
  double dual_bound() const;

  Tableau& t_;
  const Stop& stop_;
  double price_tolerance_ = 0;
  bool wide_costs_ = false;  ///< Whether the tolerance lies below the noise of the largest cost.
  double parking_distance_ = 0;
  bool perturbed_ = false;
  int leaving_ = -1;
  std::vector<double> pivot_row_;
  std::vector<Breakpoint> breakpoints_;
  std::vector<Entry> violated_;
  std::vector<int> flips_;
  std::vector<int> found_;
};

}  // namespace twostage::compact
