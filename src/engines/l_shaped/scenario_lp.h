#pragma once

#include "backend/parametric_lp.h"
#include "engines/l_shaped/recourse.h"

namespace twostage::l_shaped {

/// A state, and what it takes from each row of the second stage through the fixed technology.
struct Tender {
  Tender(const Recourse& recourse, std::vector<double> values);

  std::vector<double> state;
  std::vector<double> by_row;
};

/// A weighted sum of dual solutions, or of rays, from which a cut is made.
class DualSum {
 public:
  explicit DualSum(const Recourse& recourse);

  /// `multipliers` are by variable, and prove `proven` for `realisation`.
  void add(double weight, double proven, std::span<const double> multipliers,
           std::span<const double> realisation);
  double value() const { return static_cast<double>(value_); }
  /// By column of the state.
  std::vector<double> slope() const;

 private:
  const Recourse& recourse_;
  long double value_ = 0;
  std::vector<double> by_row_;
  std::vector<double> random_slope_;
};

/// The second-stage LP, for one state and one realisation at a time.
class ScenarioLp {
 public:
  ScenarioLp(const Recourse& recourse, const Stop& stop);

  /// `tender` must outlast the solves.
  void move_to(const Tender& tender);
  LpStatus solve(std::span<const double> realisation);
  /// As solve(), from `basis` if it is not empty. The optimal basis is left there if that seems to pay.
  LpStatus solve(std::span<const double> realisation, Basis& basis);
  /// The same for two dual solutions just where they agree on all variables with random bounds. The cost is
  /// then affine between their realisations.
  std::uint64_t dual_key() const;

  ParametricLp& lp() { return *lp_; }
  const Tender& tender() const { return *tender_; }
  long work() const { return lp_->work() + work_; }
  long solves() const { return solves_; }

 private:
  const Recourse& recourse_;
  const Tender* tender_ = nullptr;
  std::unique_ptr<ParametricLp> lp_;
  std::vector<double> coefficients_;  ///< The random ones, as the LP has them.
  long work_ = 0;
  long solves_ = 0;
};

}  // namespace twostage::l_shaped
