#include "oracle/functions/primal_function.h"

namespace twostage {
namespace {

bool lies_within(std::span<const double> activity, const Box& sides) {
  for (std::size_t i = 0; i < activity.size(); ++i) {
    const double excess = std::max(sides.lower[i] - activity[i], activity[i] - sides.upper[i]);
    if (excess > tolerance::kRoundoff * std::abs(activity[i])) return false;
  }
  return true;
}

bool leaves_room(const Box& sides) {
  for (std::size_t i = 0; i < sides.lower.size(); ++i) {
    if (sides.lower[i] > sides.upper[i] || sides.lower[i] == kInfinity || sides.upper[i] == -kInfinity)
      return false;
  }
  return true;
}

double cost_of(const StageLp& follower, std::span<const double> reply) {
  double cost = 0;
  for (std::size_t j = 0; j < reply.size(); ++j) cost += follower.columns()[j].cost * reply[j];
  return cost;
}

/// The cost of the best reply within `sides` that has the integer part of `reply`.
double completion_cost(StageLp& follower, std::span<const double> reply, const Box& sides) {
  follower.reset();
  for (int i = 0; i < std::ssize(sides.lower); ++i) follower.set_sides(i, sides.lower[i], sides.upper[i]);
  for (int j = 0; j < std::ssize(reply); ++j) {
    if (follower.columns()[j].integer) follower.narrow(j, reply[j], reply[j]);
  }
  const LpStatus status = follower.lp().solve();
  if (status != LpStatus::Optimal) return kInfinity;
  const std::vector<double> completed = follower.rounded_solution();
  return completed.empty() ? kInfinity : cost_of(follower, completed);
}

}  // namespace

void PrimalFunction::add(StageLp& follower, std::span<const double> reply) {
  follower.reset();
  auto place = std::find_if(pool_.begin(), pool_.end(), [&](const Pooled& pooled) {
    return std::equal(reply.begin(), reply.end(), pooled.reply.begin());
  });
  if (place == pool_.end()) {
    if (pool_.size() < capacity_) pool_.emplace_back();
    place = pool_.end() - 1;
    *place = {{reply.begin(), reply.end()}, {}, cost_of(follower, reply)};
    for (const StageRow& row : follower.rows()) place->activity.push_back(dot(row.follower, reply));
  }
  std::rotate(pool_.begin(), place, place + 1);
}

double PrimalFunction::at(StageLp& follower, std::span<const double> leader) {
  Box sides;
  for (const StageRow& row : follower.rows()) {
    const double used = dot(row.leader, leader);
    sides.lower.push_back(row.lower - used);
    sides.upper.push_back(row.upper - used);
  }
  return cheapest(follower, sides, pool_.size());
}

double PrimalFunction::over(StageLp& follower, const Box& box) {
  if (pool_.empty()) return kInfinity;
  follower.reset();
  Box sides;
  for (const StageRow& row : follower.rows()) {
    const auto [least, most] = box.range(row.leader);
    // A side beyond the reach of the follower's columns belongs to decisions that have no reply.
    const auto [lowest, highest] = activity_range(row.follower, follower.columns());
    sides.lower.push_back(row.lower == -kInfinity ? row.lower : std::min(row.lower - least, highest));
    sides.upper.push_back(row.upper == kInfinity ? row.upper : std::max(row.upper - most, lowest));
  }
  return cheapest(follower, sides, 1);
}

double PrimalFunction::cheapest(StageLp& follower, const Box& sides, std::size_t completions) {
  if (!leaves_room(sides)) return kInfinity;
  double best = kInfinity;
  auto chosen = pool_.end();
  for (auto pooled = pool_.begin(); pooled != pool_.end(); ++pooled) {
    if (pooled->cost >= best || !lies_within(pooled->activity, sides)) continue;
    best = pooled->cost;
    chosen = pooled;
  }
  if (chosen != pool_.end()) std::rotate(pool_.begin(), chosen, chosen + 1);
  const std::vector<Column>& columns = follower.columns();
  const auto movable = [](const Column& column) { return !column.integer && column.lower < column.upper; };
  if (std::none_of(columns.begin(), columns.end(), movable)) return best;
  for (std::size_t k = 0; k < std::min(completions, pool_.size()); ++k) {
    best = std::min(best, completion_cost(follower, pool_[k].reply, sides));
  }
  return best;
}

}  // namespace twostage
