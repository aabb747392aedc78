#include "oracle/batches/realisation_lp.h"

#include "oracle/functions/dense.h"
#include "util/hash.h"

namespace twostage::batches {

Tender::Tender(const Recourse& recourse, std::span<const double> point, const Excess& excess)
    : decision(point) {
  for (const int j : recourse.linking_columns) state.push_back(decision[j] + 0.0);
  for (const SparseVector& entries : recourse.technology) by_row.push_back(dot(entries, state));
  if (excess.has_threshold()) threshold = decision.back();
}

DualSum::DualSum(const Recourse& recourse, const Tender& tender, const Excess& excess)
    : recourse_(recourse),
      tender_(tender),
      excess_(excess),
      by_row_(recourse.lp.row_count()),
      random_slope_(recourse.linking_columns.size()) {}

void DualSum::add(double probability, double proven, std::span<const double> multipliers,
                  std::span<const double> realisation) {
  double weight = probability * excess_.mean_share;
  probability_ += probability;
  value_ += weight * proven;
  if (excess_.has_threshold() && proven > tender_.threshold) {
    const double excess_weight = probability * excess_.excess_rate;
    value_ += excess_weight * (proven - tender_.threshold);
    threshold_slope_ -= excess_weight;
    weight += excess_weight;
  }
  if (weight == 0) return;
  add_multiple(by_row_, weight, multipliers.last(by_row_.size()));
  for (const Recourse::RandomBounds& random : recourse_.random_bounds) {
    for (const Recourse::RandomEntry& entry : random.technology)
      random_slope_[entry.column] -= weight * multipliers[random.variable] * realisation[entry.coordinate];
  }
}

Affine DualSum::cut() const {
  std::vector<double> slope = random_slope_;
  for (std::size_t i = 0; i < by_row_.size(); ++i) {
    for (const auto& [link, value] : recourse_.technology[i]) slope[link] -= by_row_[i] * value;
  }
  Affine cut{0, std::vector<double>(tender_.decision.size())};
  for (std::size_t k = 0; k < slope.size(); ++k)
    cut.slope[recourse_.linking_columns[k]] = static_cast<double>(slope[k] / probability_);
  if (excess_.has_threshold()) cut.slope.back() = static_cast<double>(threshold_slope_ / probability_);
  cut.constant = value() - cut.at(tender_.decision);
  return cut;
}

RealisationLp::RealisationLp(const Recourse& recourse, const Stop& stop)
    : recourse_(recourse),
      lp_(make_parametric_lp(recourse.lp, stop)),
      coefficients_(recourse.random_coefficients.size(), kInfinity) {}

void RealisationLp::move_to(const Tender& tender) {
  tender_ = &tender;
  for (int i = 0; i < recourse_.lp.row_count(); ++i) {
    if (recourse_.technology[i].empty()) continue;
    const Row& row = recourse_.lp.rows[i];
    lp_->set_bounds(recourse_.lp.column_count() + i, row.lower - tender.by_row[i],
                    row.upper - tender.by_row[i]);
  }
}

LpStatus RealisationLp::solve(std::span<const double> realisation) {
  const Milp& core = recourse_.lp;
  for (const Recourse::RandomBounds& random : recourse_.random_bounds) {
    const int row = random.variable - core.column_count();
    Interval bounds = row < 0
                          ? Interval{core.columns[random.variable].lower, core.columns[random.variable].upper}
                          : Interval{core.rows[row].lower, core.rows[row].upper};
    if (random.lower != Recourse::kFixed) bounds.lower = realisation[random.lower];
    if (random.upper != Recourse::kFixed) bounds.upper = realisation[random.upper];
    double taken = row < 0 ? 0 : tender_->by_row[row];
    for (const Recourse::RandomEntry& entry : random.technology)
      taken += realisation[entry.coordinate] * tender_->state[entry.column];
    lp_->set_bounds(random.variable, bounds.lower - taken, bounds.upper - taken);
  }
  for (const Recourse::RandomEntry& entry : recourse_.random_costs)
    lp_->set_cost(entry.column, realisation[entry.coordinate]);
  for (std::size_t k = 0; k < coefficients_.size(); ++k) {
    const auto [row, column, coordinate] = recourse_.random_coefficients[k];
    if (coefficients_[k] == realisation[coordinate]) continue;
    coefficients_[k] = realisation[coordinate];
    lp_->set_coefficient(row, column, coefficients_[k]);
  }
  work_ += 5 * std::ssize(realisation);
  ++solves_;
  return lp_->solve();
}

LpStatus RealisationLp::solve(std::span<const double> realisation, Basis& basis) {
  constexpr int kPivotsWorthAFactorisation = 5;
  if (!basis.empty()) lp_->set_basis(basis);
  const long pivots = lp_->pivots();
  const LpStatus status = solve(realisation);
  const bool pays = !basis.empty() || lp_->pivots() - pivots >= kPivotsWorthAFactorisation;
  if (status == LpStatus::Optimal && pays) basis = lp_->basis();
  return status;
}

LpStatus RealisationLp::solve(std::span<const double> realisation, Basis& basis, StoredInverse& inverse) {
  if (!basis.empty()) lp_->restore_basis(basis, inverse);
  const Basis before = basis;
  const LpStatus status = solve(realisation, basis);
  const bool unchanged = basis == before && !inverse.entries.empty();
  if (status == LpStatus::Optimal && !basis.empty() && !unchanged) lp_->store_inverse(inverse);
  return status;
}

std::uint64_t RealisationLp::dual_key() const {
  const std::span<const double> duals = lp_->reduced_costs();
  double largest = 0;
  for (const Recourse::RandomBounds& random : recourse_.random_bounds)
    largest = std::max(largest, std::abs(duals[random.variable]));
  std::uint64_t key = 0;
  for (const Recourse::RandomBounds& random : recourse_.random_bounds) {
    const double dual = duals[random.variable];
    const float rounded = std::abs(dual) > tolerance::kRoundoff * largest ? static_cast<float>(dual) : 0;
    key = hash_combine(key + 1, std::bit_cast<std::uint32_t>(rounded));
  }
  return key;
}

}  // namespace twostage::batches
