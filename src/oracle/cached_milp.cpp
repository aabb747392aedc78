#include "oracle/cached_milp.h"

namespace twostage {

Interval sides_given(const StageRow& row, std::span<const double> leader) {
  constexpr double kLarge = 1e3;
  double used = 0;
  double size = 0;
  for (const auto& [j, value] : row.leader) {
    used += value * leader[j];
    size += std::abs(value * leader[j]);
  }
  const auto error = [&](double side) {
    return size < kLarge || side == std::rint(side) ? 0 : 2 * std::numeric_limits<double>::epsilon() * size;
  };
  return {row.lower - used - error(row.lower - used), row.upper - used + error(row.upper - used)};
}

Interval on_lattice(Interval sides, double step, double forgiven) {
  if (step == 0) return sides;
  const auto noise = [&](double side) {
    return forgiven + tolerance::kEquality * step +
           std::min(tolerance::kRoundoff * std::abs(side) / 2, step / 4);
  };
  return {step * std::ceil((sides.lower - noise(sides.lower)) / step),
          step * std::floor((sides.upper + noise(sides.upper)) / step)};
}

void CachedMilp::load(int variant, Milp milp, const std::vector<bool>& noisy) {
  variant_ = variant;
  steps_.clear();
  forgiven_.clear();
  for (const Row& row : milp.rows) {
    steps_.push_back(activity_step(row.entries, milp.columns));
    const bool exact_sides = forgiven_.size() < noisy.size() && !noisy[forgiven_.size()];
    forgiven_.push_back(exact_sides ? 0 : row_tolerance(row.entries) / 2);
    work_ += 10 * std::ssize(row.entries);
  }
  solver_.emplace(std::move(milp), stop_);
  pool_.clear();
}

void CachedMilp::set_sides(std::span<const Interval> sides) {
  key_.assign(1, variant_);
  for (int i = 0; i < std::ssize(sides); ++i) {
    const auto [lower, upper] = on_lattice(sides[i], steps_[i], forgiven_[i]);
    solver_->set_row_bounds(i, lower, upper);
    if (lower > -kInfinity) key_.push_back(lower);
    if (upper < kInfinity) key_.push_back(upper);
  }
  work_ += 200 + 30 * std::ssize(sides);
}

MilpResult CachedMilp::solve_unseen(MilpLimits limits) {
  const Milp& milp = solver_->milp();
  const ReplyPool::Match match = pool_.best_for(milp);
  if (match.optimal || match.value <= limits.target) {
    return {match.optimal ? Outcome::Optimal : Outcome::Unknown,
            match.value,
            match.optimal ? match.value : -kInfinity,
            {match.point.begin(), match.point.end()}};
  }
  if (limits.hint.empty() || match.value < milp.objective(limits.hint)) limits.hint = match.point;
  const double began = stop_.elapsed();
  const long work_before = solver_->work();
  MilpResult result = by_cbc_ ? solve_milp_by_cbc(milp, stop_, limits) : solver_->solve(limits);
  constexpr long kCbcWork = 1'000'000;
  work_ += by_cbc_ ? kCbcWork : solver_->work() - work_before;
  if (progress_ != nullptr) progress_->count_subproblems(1, stop_.elapsed() - began);
  if (result.outcome == Outcome::Optimal) pool_.add(milp, result);
  return result;
}

MilpResult CachedMilp::solve(std::span<const Interval> sides, MilpLimits limits) {
  set_sides(sides);
  MilpResult result;
  if (cache_.find(key_, solver_->milp().column_count(), result)) return result;
  result = solve_unseen(limits);
  cache_.store(key_, result);
  return result;
}

}  // namespace twostage
