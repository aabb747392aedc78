#include "oracle/relaxation/least_element.h"

#include <queue>

namespace twostage {
namespace {

bool rests_at_lower_bound(const Column& column) {
  return column.cost >= 0 && std::isfinite(column.lower);
}

}  // namespace

std::optional<LeastElement> LeastElement::recognise(const StageData& stage) {
  if (!std::all_of(stage.columns.begin(), stage.columns.end(), rests_at_lower_bound)) return {};
  LeastElement form;
  form.readers_.resize(stage.columns.size());
  for (int i = 0; i < std::ssize(stage.rows); ++i) {
    const StageRow& row = stage.rows[i];
    const bool lower_fits = !std::isfinite(row.lower) || form.add_push(i, row.follower, 1);
    const bool upper_fits = !std::isfinite(row.upper) || form.add_push(i, row.follower, -1);
    if (!lower_fits || !upper_fits) return {};
  }
  return form;
}

bool LeastElement::add_push(int row, const SparseVector& entries, double sign) {
  Push push{.row = row, .factor = sign, .first_tail = static_cast<int>(tails_.size())};
  for (const auto& [j, value] : entries) {
    if (sign * value <= 0) continue;
    if (push.head >= 0) return false;
    push.head = j;
    push.factor = 1 / value;
  }
  for (const auto& [j, value] : entries) {
    if (sign * value >= 0) continue;
    tails_.push_back({j, -value * push.factor});
    if (push.head >= 0) readers_[j].push_back(static_cast<int>(pushes_.size()));
  }
  push.last_tail = static_cast<int>(tails_.size());
  pushes_.push_back(push);
  return true;
}

std::span<const Entry> LeastElement::tails(const Push& push) const {
  return {tails_.begin() + push.first_tail, tails_.begin() + push.last_tail};
}

double LeastElement::demand(int push, std::span<const double> values) const {
  double sum = constants_[push];
  for (const auto& [j, gain] : tails(pushes_[push])) sum += gain * values[j];
  return sum;
}

/// The highest column goes first, as in Dijkstra's method. It gives up where a cycle keeps raising its
/// columns.
LeastElement::LeastPoint LeastElement::raise_columns() {
  constexpr std::size_t kMostRaisesPerPush = 20;
  LeastPoint point{{constants_.begin() + std::ssize(pushes_), constants_.end()}};
  std::vector<int> history;
  std::priority_queue<std::pair<double, int>> raised;
  const auto apply = [&](int push) {
    const int head = pushes_[push].head;
    const double value = head < 0 ? 0 : demand(push, point.values);
    if (head < 0 || value <= point.values[head]) return;
    point.values[head] = value;
    history.push_back(push);
    raised.emplace(value, head);
  };
  for (int push = 0; push < std::ssize(pushes_); ++push) apply(push);
  while (!raised.empty() && history.size() <= kMostRaisesPerPush * pushes_.size()) {
    const auto [value, column] = raised.top();
    raised.pop();
    if (value == point.values[column]) std::for_each(readers_[column].begin(), readers_[column].end(), apply);
  }
  if (!raised.empty()) return {};
  for (int push = 0; push < std::ssize(pushes_); ++push) {
    if (pushes_[push].head < 0 && demand(push, point.values) > tolerance::kRoundoff) return {};
  }
  std::vector<char> explained(point.values.size());
  std::copy_if(history.rbegin(), history.rend(), std::back_inserter(point.reasons),
               [&](int push) { return std::exchange(explained[pushes_[push].head], 1) == 0; });
  return point;
}

/// Passes each column's cost back along the push that raised it last. What is left over prices its lower
/// bound, so the duals are feasible in any case. True if they also meet the point's cost.
bool LeastElement::price(const StageData& stage, const LeastPoint& point) {
  const std::size_t columns = stage.columns.size();
  multipliers_.assign(columns + stage.rows.size(), 0);
  for (std::size_t j = 0; j < columns; ++j) multipliers_[j] = stage.columns[j].cost;
  objective_ = 0;
  for (const int reason : point.reasons) {
    const Push& push = pushes_[reason];
    const double flow = std::exchange(multipliers_[push.head], 0);
    if (flow == 0) continue;
    multipliers_[columns + push.row] += flow * push.factor;
    objective_ += flow * constants_[reason];
    for (const auto& [j, gain] : tails(push)) multipliers_[j] += flow * gain;
  }
  values_ = point.values;
  double cost = 0;
  for (std::size_t j = 0; j < columns; ++j) {
    const Column& column = stage.columns[j];
    if (values_[j] > column.upper + slack(column.upper, tolerance::kRoundoff)) return false;
    objective_ += multipliers_[j] * column.lower;
    cost += column.cost * values_[j];
  }
  return cost - objective_ <= slack(cost, tolerance::kRoundoff);
}

bool LeastElement::solve(const StageData& stage, std::span<const double> leader) {
  constexpr std::size_t kMostRememberedNumbers = 1 << 18;
  // Whether or not the point is remembered, which depends on the number of threads.
  constexpr long kWorkPerConstant = 12;
  constants_.clear();
  for (const Push& push : pushes_) {
    const StageRow& row = stage.rows[push.row];
    const bool of_lower_side = push.factor > 0;
    constants_.push_back(push.factor * ((of_lower_side ? row.lower : row.upper) - dot(row.leader, leader)));
  }
  for (const Column& column : stage.columns) {
    if (!rests_at_lower_bound(column)) return false;
    constants_.push_back(column.lower);
  }
  work_ += kWorkPerConstant * std::ssize(constants_);
  constexpr std::size_t kMostRememberedPoints = 64;
  if (points_.size() > std::min(kMostRememberedPoints, kMostRememberedNumbers / (constants_.size() + 1)))
    points_.clear();
  const auto [place, is_new] = points_.try_emplace(constants_);
  if (is_new) place->second = raise_columns();
  return !place->second.values.empty() && price(stage, place->second);
}

}  // namespace twostage
