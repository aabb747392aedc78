#include "engines/enumeration/decisions.h"

#include <algorithm>
#include <utility>

#include "model/links.h"

namespace twostage::enumeration {

Decisions::Decisions(const Milp& leader, std::span<const int> columns) {
  for (const int j : columns) {
    const Interval range = range_of({{j, 1}}, leader.columns);
    widths_.push_back(range.upper - range.lower);
  }
  for (const Row& row : leader.rows) {
    if (row.upper < kInfinity) add_limit(leader, columns, row, 1);
    if (row.lower > -kInfinity) add_limit(leader, columns, row, -1);
  }
}

void Decisions::add_limit(const Milp& leader, std::span<const int> columns, const Row& row, double sign) {
  Limit limit{std::vector<double>(columns.size()), std::vector<double>(columns.size())};
  double room = sign > 0 ? row.upper : -row.lower;
  double size = std::abs(room);
  double most_load = 0;
  for (const auto& [j, value] : row.entries) {
    const Interval range = range_of({{j, sign * value}}, leader.columns);
    const auto place = std::ranges::lower_bound(columns, j);
    const bool listed = place != columns.end() && *place == j;
    const double at_start = listed && sign * value < 0 ? range.upper : range.lower;
    room -= at_start;
    size += std::abs(at_start);
    if (!listed) continue;
    limit.loads[place - columns.begin()] = sign * value;
    most_load += range.upper - at_start;
  }
  room += slack(size, tolerance::kFeasibility);
  if (most_load <= room) return;
  for (std::size_t k = columns.size(); k > 1; --k)
    limit.relief[k - 2] = limit.relief[k - 1] + std::max(0.0, -limit.loads[k - 1]) * widths_[k - 1];
  limits_.push_back(std::move(limit));
  rooms_.push_back(room);
}

/// False where the step, and all that may follow it, break a limit. `last` is the last entry of the steps so
/// far.
bool Decisions::may_step(std::span<const double> rooms, const Entry& last, int place) const {
  const double steps_left = widths_[place] - (last.index == place ? last.value : 0) - 1;
  if (steps_left < 0) return false;
  for (std::size_t i = 0; i < limits_.size(); ++i) {
    const double load = limits_[i].loads[place];
    const double relief = limits_[i].relief[place] + std::max(0.0, -load) * steps_left;
    if (load > rooms[i] + relief) return false;
  }
  return true;
}

/// Level by level, from an even sample of each (Rubinstein 2013). It is exact while a level is small.
double Decisions::count(double most) const {
  constexpr std::size_t kWorkPerLevel = 200'000;
  struct Sample {
    std::vector<double> rooms;
    Entry last;
  };
  const std::size_t size =
      std::max<std::size_t>(8, kWorkPerLevel / (1 + widths_.size()) / (1 + limits_.size()));
  std::vector<Sample> level{{rooms_, {0, 0}}};
  double total = 0;
  for (double width = 1; !level.empty();) {
    total += width;
    if (total > most) return kInfinity;
    std::vector<std::pair<const Sample*, int>> steps;
    for (const Sample& sample : level) {
      for (int place = sample.last.index; place < std::ssize(widths_); ++place) {
        if (may_step(sample.rooms, sample.last, place)) steps.emplace_back(&sample, place);
      }
    }
    width *= static_cast<double>(steps.size()) / static_cast<double>(level.size());
    std::vector<Sample> next(std::min(size, steps.size()));
    for (std::size_t k = 0; k < next.size(); ++k) {
      const auto [parent, place] = steps[(2 * k + 1) * steps.size() / (2 * next.size())];
      next[k] = {parent->rooms, {place, parent->last.index == place ? parent->last.value + 1 : 1}};
      for (std::size_t i = 0; i < limits_.size(); ++i) next[k].rooms[i] -= limits_[i].loads[place];
    }
    level = std::move(next);
  }
  return total;
}

bool Decisions::raise(int place) {
  const std::size_t first = rooms_.size() - limits_.size();
  const bool again = !steps_.empty() && steps_.back().index == place;
  work_ += 2 + 2 * std::ssize(limits_);
  if (!may_step(std::span(rooms_).subspan(first), again ? steps_.back() : Entry(), place)) return false;
  for (std::size_t i = 0; i < limits_.size(); ++i)
    rooms_.push_back(rooms_[first + i] - limits_[i].loads[place]);
  if (!again) steps_.push_back({place, 0});
  ++steps_.back().value;
  return true;
}

/// Takes the last step back, and returns its place.
int Decisions::lower() {
  const int place = steps_.back().index;
  rooms_.resize(rooms_.size() - limits_.size());
  --steps_.back().value;
  if (steps_.back().value == 0) steps_.pop_back();
  return place;
}

/// Depth first, and no step goes to an earlier place than the last, so each decision is reached once.
bool Decisions::advance() {
  for (int place = steps_.empty() ? 0 : steps_.back().index;; ++place) {
    if (place < std::ssize(widths_)) {
      const bool raised = raise(place);
      if (raised) return true;
    } else if (steps_.empty()) {
      return false;
    } else {
      place = lower();
    }
  }
}

bool Decisions::fits() const {
  return std::ranges::all_of(std::span(rooms_).last(limits_.size()), [](double room) { return room >= 0; });
}

}  // namespace twostage::enumeration
