#pragma once

#include "backend/parametric_lp.h"
#include "oracle/batches/batch_plan.h"
#include "oracle/batches/recourse.h"
#include "oracle/functions/affine.h"

namespace twostage::batches {

/// A decision, as the second stage sees it.
struct Tender {
  /// With a threshold, that is the last of `point`.
  Tender(const Recourse& recourse, std::span<const double> point, const Excess& excess);

  std::span<const double> decision;
  std::vector<double> state;
  std::vector<double> by_row;  ///< What the state takes from each row through the fixed technology.
  double threshold = kInfinity;
};

/// A weighted sum of dual solutions, or of rays, from which a cut is made.
class DualSum {
 public:
  DualSum(const Recourse& recourse, const Tender& tender, const Excess& excess = {});

  /// `multipliers` are by variable, and prove `proven` for `realisation`.
  void add(double probability, double proven, std::span<const double> multipliers,
           std::span<const double> realisation);
  /// Per unit of probability, as is the cut.
  double value() const { return static_cast<double>(value_ / probability_); }
  Affine cut() const;

 private:
  const Recourse& recourse_;
  const Tender& tender_;
  Excess excess_;
  long double probability_ = 0;
  long double value_ = 0;
  double threshold_slope_ = 0;
  std::vector<double> by_row_;
  std::vector<double> random_slope_;
};

/// The same for two realisations just where what they add to a batch is affine between them.
inline std::uint64_t part_key(std::uint64_t dual_key, bool above_threshold) {
  return above_threshold ? ~dual_key : dual_key;
}

/// The second-stage LP, for one state and one realisation at a time.
class RealisationLp {
 public:
  RealisationLp(const Recourse& recourse, const Stop& stop);

  /// `tender` must outlast the solves.
  void move_to(const Tender& tender);
  LpStatus solve(std::span<const double> realisation);
  /// As solve(), from `basis` if it is not empty. The optimal basis is left there if that seems to pay.
  LpStatus solve(std::span<const double> realisation, Basis& basis);
  /// The same with the basis's inverse, for a fixed matrix.
  LpStatus solve(std::span<const double> realisation, Basis& basis, StoredInverse& inverse);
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

}  // namespace twostage::batches
