#include "engines/heuristics/moves.h"

#include "engines/high_point_relaxation.h"

namespace twostage::heuristics {

Moves::Moves(const Problem& problem, std::uint64_t seed)
    : rows_(problem.scenario_count() == 1 ? high_point_relaxation(problem, {}) : problem.first_stage()),
      leader_columns_(problem.leader_columns),
      domain_(rows_),
      random_(seed) {
  domain_.reset(rows_);
  if (!domain_.propagate()) return;
  domain_.settle_widths();
  root_ = domain_.mark();
  for (int j = 0; j < leader_columns_; ++j) {
    if (rows_.columns[j].integer && domain_.lower()[j] < domain_.upper()[j]) movable_.push_back(j);
  }
}

/// Leaves the domain as it was where the change empties it.
bool Moves::narrow_to(const BoundChange& change) {
  const std::size_t mark = domain_.mark();
  domain_.tighten(change);
  if (domain_.propagate()) return true;
  domain_.undo(mark);
  return false;
}

bool Moves::fix_near(int column, double value) {
  const double lower = domain_.lower()[column];
  const double upper = domain_.upper()[column];
  if (lower == upper) return true;
  value = std::clamp(rows_.columns[column].integer ? std::rint(value) : value, lower, upper);
  for (const double near : {value, value - 1, value + 1}) {
    if (near >= lower && near <= upper && narrow_to({column, near, near})) return true;
  }
  return false;
}

/// Fixes the columns of `first`, then the other integer ones, then the rest, each near its value.
std::vector<double> Moves::complete(std::span<const double> decision, std::span<const int> first) {
  const auto fix = [&](int j) { return fix_near(j, decision[j]); };
  const auto middle = movable_.begin() + static_cast<long>(draw(movable_.size()));
  bool open = std::all_of(first.begin(), first.end(), fix) && std::all_of(middle, movable_.end(), fix) &&
              std::all_of(movable_.begin(), middle, fix);
  for (int j = 0; open && j < leader_columns_; ++j) open = fix(j);
  std::vector<double> result(domain_.lower().begin(), domain_.lower().begin() + (open ? leader_columns_ : 0));
  domain_.undo(root_);
  work_ += 200 + 20L * leader_columns_;
  return result;
}

std::vector<double> Moves::neighbour(std::span<const double> decision, std::span<const Entry> favoured) {
  std::vector<int> support;
  for (const int j : movable_) {
    if (decision[j] <= domain_.lower()[j]) continue;
    support.push_back(j);
    std::swap(support.back(), support[draw(support.size())]);
  }
  Entry move{movable_[draw(movable_.size())], draw(2) == 0 ? 1.0 : -1.0};
  if (!favoured.empty() && draw(2) == 0) {
    move = favoured[draw(favoured.size())];
  } else if (!support.empty() && draw(4) == 0) {
    move = {support.back(), -1};
  }
  const int j = move.index;
  const bool blocked = move.value > 0 ? decision[j] >= domain_.upper()[j] : decision[j] <= domain_.lower()[j];
  const double target = decision[j] + (blocked ? -move.value : move.value);
  work_ += 50 + 2 * std::ssize(movable_);
  if (!narrow_to({j, target, target})) return {};
  const bool swaps = target > decision[j] && !support.empty() && draw(3) == 0;
  if (swaps) fix_near(support.back(), decision[support.back()] - 1);
  return complete(decision, support);
}

std::vector<double> Moves::rounded(std::span<const double> point) {
  std::vector<int> order = movable_;
  const auto rise = [&](int j) { return point[j] > domain_.lower()[j] ? round_up(point[j]) - point[j] : 1; };
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return rise(a) < rise(b); });
  return complete(point, order);
}

}  // namespace twostage::heuristics
