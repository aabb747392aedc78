#include "oracle/relaxation/reduced_lp.h"

#include "oracle/functions/stage_lp.h"

namespace twostage {

ReducedLp::ReducedLp(const StageData& stage, const Stop& stop)
    : columns_(static_cast<int>(stage.columns.size())),
      lower_(columns_),
      upper_(columns_),
      multipliers_(columns_ + stage.rows.size()),
      values_(columns_) {
  Milp milp{{stage.columns.begin(), stage.columns.end()}, {}};
  for (int i = 0; i < std::ssize(stage.rows); ++i) {
    const StageRow& row = stage.rows[i];
    const bool is_bound = row.follower.size() == 1 && row.follower.front().value != 0;
    (is_bound ? bound_rows_ : kept_rows_).push_back(i);
    if (!is_bound) milp.add_row(follower_part(row));
  }
  lp_ = make_lp(milp, stop);
}

void ReducedLp::find_bounds(const StageData& stage, std::span<const double> leader) {
  for (int j = 0; j < columns_; ++j) {
    lower_[j] = {stage.columns[j].lower};
    upper_[j] = {stage.columns[j].upper};
  }
  for (const int i : bound_rows_) {
    const StageRow& row = stage.rows[i];
    const auto [j, coefficient] = row.follower.front();
    const double used = dot(row.leader, leader);
    const auto [least, most] =
        std::minmax({(row.lower - used) / coefficient, (row.upper - used) / coefficient});
    // A tie goes to the row, whose dual gives the cut a slope.
    if (least >= lower_[j].value && std::isfinite(least)) lower_[j] = {least, i, coefficient};
    if (most <= upper_[j].value && std::isfinite(most)) upper_[j] = {most, i, coefficient};
  }
}

/// Bounds that cross by a hair are widened instead, which keeps the LP's value a lower bound.
bool ReducedLp::refute_crossed_bounds() {
  constexpr double kHair = tolerance::kFeasibility / 10;
  for (int j = 0; j < columns_; ++j) {
    const double overlap = lower_[j].value - upper_[j].value;
    if (overlap <= 0) continue;
    if (overlap <= kHair) {
      std::swap(lower_[j].value, upper_[j].value);
      continue;
    }
    std::fill(multipliers_.begin(), multipliers_.end(), 0);
    values_[j] = lower_[j].row < 0 ? lower_[j].value : upper_[j].value;
    price_bound(j, 1);
    price_bound(j, -1);
    objective_ = overlap;
    return true;
  }
  return false;
}

void ReducedLp::load(const StageData& stage, std::span<const double> leader) {
  for (int j = 0; j < columns_; ++j) {
    lp_->set_bounds(j, lower_[j].value, upper_[j].value);
    lp_->set_cost(j, stage.columns[j].cost);
  }
  int variable = columns_;
  for (const int i : kept_rows_) {
    const StageRow& row = stage.rows[i];
    const double used = dot(row.leader, leader);
    lp_->set_bounds(variable++, row.lower - used, row.upper - used);
  }
}

/// Gives a column's multiplier to the row that sets the bound at which it counts.
void ReducedLp::price_bound(int column, double multiplier) {
  const Bound& bound = multiplier > 0 ? lower_[column] : upper_[column];
  if (bound.row < 0) {
    multipliers_[column] += multiplier;
  } else {
    multipliers_[columns_ + bound.row] += multiplier / bound.coefficient;
  }
}

void ReducedLp::expand(std::span<const double> multipliers) {
  std::fill(multipliers_.begin(), multipliers_.end(), 0);
  for (int j = 0; j < columns_; ++j) {
    const double bound = multipliers[j] > 0 ? lower_[j].value : upper_[j].value;
    values_[j] = std::isfinite(bound) ? bound : 0;
    if (multipliers[j] != 0) price_bound(j, multipliers[j]);
  }
  int variable = columns_;
  for (const int i : kept_rows_) multipliers_[columns_ + i] = multipliers[variable++];
}

LpStatus ReducedLp::solve(const StageData& stage, std::span<const double> leader,
                          std::span<const Entry> ceilings) {
  constexpr long kWorkPerVariable = 15;
  work_ += kWorkPerVariable * std::ssize(multipliers_);
  find_bounds(stage, leader);
  const bool refuted = refute_crossed_bounds();
  if (refuted) return LpStatus::Infeasible;
  for (const auto& [j, ceiling] : ceilings) {
    if (ceiling < upper_[j].value) upper_[j] = {std::max(ceiling, lower_[j].value)};
  }
  load(stage, leader);
  const LpStatus status = lp_->solve();
  if (status != LpStatus::Optimal && status != LpStatus::Infeasible) return status;
  objective_ = status == LpStatus::Optimal ? lp_->objective() : ray_height(*lp_);
  expand(status == LpStatus::Optimal ? lp_->reduced_costs() : lp_->ray());
  return status;
}

Basis ReducedLp::basis() const {
  Basis basis(multipliers_.size(), Position::Basic);
  auto position = lp_->basis().begin();
  for (int j = 0; j < columns_; ++j) basis[j] = *position++;
  for (const int i : kept_rows_) basis[columns_ + i] = *position++;
  return basis;
}

void ReducedLp::set_basis(const Basis& basis) {
  Basis own(basis.begin(), basis.begin() + columns_);
  for (const int i : kept_rows_)
    own.push_back(columns_ + i < std::ssize(basis) ? basis[columns_ + i] : Position::Basic);
  lp_->set_basis(own);
}

}  // namespace twostage
