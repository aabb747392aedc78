#include "solve/chance/recourse_test.h"

#include "model/stage.h"

namespace twostage::chance {

RecourseTest::RecourseTest(const Problem& problem, const Stop& stop)
    : problem_(problem),
      is_chance_(problem.core.row_count() - problem.leader_rows),
      activities_(problem.scenario_count()) {
  Stage stage(problem);
  Milp recourse{stage.columns()};
  for (const StageRow& row : stage.all_rows()) {
    tenders_.push_back(row.leader);
    recourse.add_row({row.follower, row.lower, row.upper});
    rooms_.push_back(is_integer_row(row.leader, problem.core.columns)
                         ? 0
                         : row_tolerance(row.joined(problem.leader_columns).entries) / 4);
  }
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    std::vector<Interval>& sides = sides_.emplace_back();
    for (const StageRow& row : stage.all_rows()) sides.push_back({row.lower, row.upper});
  }
  for (const int row : problem.chance_constraints->groups.front().rows)
    is_chance_[row - problem.leader_rows] = true;
  // A cost on each column keeps the dual simplex from stalling.
  for (Column& column : recourse.columns) column.cost = std::isfinite(column.lower) ? 1 : 0;
  lp_ = make_lp(recourse, stop);
}

void RecourseTest::set_decision(std::span<const double> decision) {
  taken_.clear();
  for (const SparseVector& tender : tenders_) taken_.push_back(dot(tender, decision));
}

Interval RecourseTest::sides_of(int scenario, int row, bool waived) const {
  if (waived && is_chance_[row]) return {};
  const Interval& sides = sides_[scenario][row];
  return {sides.lower - taken_[row] - rooms_[row], sides.upper - taken_[row] + rooms_[row]};
}

/// One decision mostly differs from the last in a few columns, which most replies make no use of.
bool RecourseTest::last_reply_serves(int scenario, bool waived) const {
  const std::vector<double>& activities = activities_[scenario];
  for (int i = 0; i < std::ssize(activities); ++i) {
    const Interval sides = sides_of(scenario, i, waived);
    if (activities[i] < sides.lower || activities[i] > sides.upper) return false;
  }
  return !activities.empty();
}

Outcome RecourseTest::test(int scenario, bool waived) {
  work_ += 3L * lp_->rows();
  if (last_reply_serves(scenario, waived)) return Outcome::Optimal;
  for (int i = 0; i < lp_->rows(); ++i) {
    const Interval sides = sides_of(scenario, i, waived);
    const int variable = lp_->columns() + i;
    if (sides != Interval{lp_->lower()[variable], lp_->upper()[variable]})
      lp_->set_bounds(variable, sides.lower, sides.upper);
  }
  const LpStatus status = lp_->solve();
  if (status != LpStatus::Optimal)
    return status == LpStatus::Infeasible ? Outcome::Infeasible : Outcome::Unknown;
  // Without the round-off that the LP has forgiven, so that the same sides admit it again.
  activities_[scenario].clear();
  for (int v = lp_->columns(); v < lp_->variables(); ++v)
    activities_[scenario].push_back(std::clamp(lp_->values()[v], lp_->lower()[v], lp_->upper()[v]));
  return Outcome::Optimal;
}

/// The ray weighs the variables so that their sum is 0. So its least value over the bounds may not be
/// positive.
RecourseTest::Refusal RecourseTest::refusal() const {
  const std::span<const double> ray = lp_->ray();
  double from_bounds = 0;
  for (const auto& [column, weight] : sparse(ray.first(lp_->columns())))
    from_bounds += weight * (weight > 0 ? lp_->lower() : lp_->upper())[column];
  const SparseVector weights = sparse(ray.subspan(lp_->columns()));
  std::vector<double> form(problem_.leader_columns);
  for (const auto& [row, weight] : weights) {
    for (const auto& [column, value] : tenders_[row]) form[column] += weight * value;
  }
  double scale = 0;
  for (const double value : form) scale = std::max(scale, std::abs(value));
  if (scale == 0) scale = 1;
  Refusal refusal{times(1 / scale, sparse(form))};
  for (const std::vector<Interval>& sides : sides_) {
    double side = from_bounds;
    for (const auto& [row, weight] : weights)
      side += weight * (weight > 0 ? sides[row].lower : sides[row].upper);
    refusal.sides.push_back(side / scale);
  }
  return refusal;
}

}  // namespace twostage::chance
