#include "oracle/functions/stage_lp.h"

#include "oracle/relaxation/stage_data.h"

namespace twostage {
namespace {

/// Keeps a reply whose cost was computed another way within the ceiling.
constexpr double kCeilingSlack = 10 * tolerance::kEquality;

}  // namespace

double ray_height(const Lp& lp) {
  const auto ray = lp.ray();
  const auto lower = lp.lower();
  const auto upper = lp.upper();
  double height = 0;
  for (std::size_t v = 0; v < ray.size(); ++v) {
    const double bound = ray[v] > 0 ? lower[v] : upper[v];
    if (std::isfinite(bound)) height += ray[v] * bound;
  }
  const bool crossed = std::all_of(ray.begin(), ray.end(), [](double value) { return value == 0; });
  return crossed ? 1 : height;
}

StageLp::StageLp(const Stage& stage, const Structure& structure, std::span<const Fixing> fixings,
                 Player player, const Stop& stop)
    : stage_(stage),
      structure_(structure),
      fixings_(fixings),
      player_(player),
      stop_(stop),
      has_ceiling_(player == Player::Leader && !structure.recourse),
      scenario_(stage.scenario()) {
  load_columns();
  build();
}

void StageLp::load_columns() {
  columns_ = stage_.columns();
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (player_ == Player::Follower) columns_[j].cost = stage_.follower_cost()[j];
    columns_[j] = with_fixing(columns_[j], fixings_[j]);
  }
}

void StageLp::build() {
  Milp milp = follower_part(StageData{columns_, rows()});
  if (has_ceiling_) milp.add_row({sparse(stage_.follower_cost())});
  const std::unique_ptr<Lp> before = std::exchange(lp_, make_lp(milp, stop_));
  if (!before) return;
  past_work_ += before->work();
  lp_->set_basis(before->basis());
}

void StageLp::load_scenario() {
  scenario_ = stage_.scenario();
  const bool random_columns = structure_.random_costs || structure_.random_bounds;
  if (random_columns) load_columns();
  if (structure_.random_recourse || (has_ceiling_ && structure_.random_costs)) {
    build();
  } else if (random_columns) {
    for (int j = 0; j < lp_->columns(); ++j) {
      if (structure_.random_bounds) lp_->set_bounds(j, columns_[j].lower, columns_[j].upper);
      if (structure_.random_costs) lp_->set_cost(j, columns_[j].cost);
    }
  }
}

void StageLp::reset() {
  for (const int j : narrowed_) lp_->set_bounds(j, columns_[j].lower, columns_[j].upper);
  narrowed_.clear();
  if (scenario_ != stage_.scenario()) load_scenario();
}

void StageLp::narrow(int column, double lower, double upper) {
  narrowed_.push_back(column);
  lp_->set_bounds(column, std::max(lower, lp_->lower()[column]), std::min(upper, lp_->upper()[column]));
}

void StageLp::place(std::span<const double> leader, double ceiling) {
  reset();
  leader_.assign(leader.begin(), leader.end());
  int variable = lp_->columns();
  for (const StageRow& row : rows()) {
    const double used = dot(row.leader, leader);
    lp_->set_bounds(variable++, row.lower - used, row.upper - used);
  }
  ceiling_ = ceiling;
  if (has_ceiling_) lp_->set_bounds(variable, -kInfinity, ceiling + slack(ceiling, kCeilingSlack));
}

Piece StageLp::piece_from(std::span<const double> multipliers, double height) const {
  Piece piece{{0, std::vector<double>(leader_.size())}};
  const auto duals = multipliers.subspan(columns_.size());
  const auto stage_rows = rows();
  for (std::size_t i = 0; i < stage_rows.size(); ++i) {
    for (const auto& [j, value] : stage_rows[i].leader) piece.affine.slope[j] -= duals[i] * value;
  }
  if (has_ceiling_ && ceiling_ < kInfinity) piece.ceiling_slope = std::min(0.0, duals.back());
  piece.affine.constant = height - piece.at(leader_, ceiling_);
  return piece;
}

Piece StageLp::piece() const {
  return piece_from(lp_->reduced_costs(), lp_->objective());
}

Piece StageLp::ray() const {
  Piece piece = piece_from(lp_->ray(), ray_height(*lp_));
  piece.ray = true;
  piece.ceiling_slope /= normalise_feasibility_cut(piece.affine, -piece.ceiling_slope);
  return piece;
}

std::vector<double> StageLp::rounded_solution() const {
  const int width = lp_->columns();
  std::vector<double> point(lp_->values().begin(), lp_->values().begin() + width);
  for (int j = 0; j < width; ++j) {
    if (columns_[j].integer) point[j] = std::rint(point[j]);
  }
  for (int i = 0; i < lp_->rows(); ++i) {
    const SparseVector& entries = lp_->row_entries(i);
    const double activity = dot(entries, point);
    const double excess = std::max(lp_->lower()[width + i] - activity, activity - lp_->upper()[width + i]);
    // Far stricter than holds(): a reply that only the tolerance allows could lie below φ.
    if (excess > slack(activity) * row_tolerance(entries) / tolerance::kFeasibility) return {};
  }
  return point;
}

Milp StageLp::joined(const Milp& first_stage) const {
  Milp milp = first_stage;
  for (Column& column : milp.columns) column.cost = 0;
  milp.columns.insert(milp.columns.end(), columns_.begin(), columns_.end());
  for (const StageRow& row : rows()) milp.add_row(row.joined(first_stage.column_count()));
  return milp;
}

}  // namespace twostage
