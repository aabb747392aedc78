#include "engines/complementarity/flip_search.h"

#include <numeric>
#include <random>

namespace twostage::complementarity {

FlipSearch::FlipSearch(const Milp& milp)
    : rows_(milp.rows), columns_(milp.columns.size()), by_gain_(milp.columns.size()) {
  for (int i = 0; i < std::ssize(rows_); ++i) {
    const Row& row = rows_[i];
    const double room = tolerance::kSmallShare * row_tolerance(row.entries);
    levels_.push_back({0, row.lower - room, row.upper + room});
    for (const auto& [j, value] : row.entries) columns_[j].push_back({i, value});
  }
  std::iota(by_gain_.begin(), by_gain_.end(), 0);
}

double FlipSearch::harm_of(int column) const {
  double harm = 0;
  for (const auto& [i, value] : columns_[column])
    harm += violation(i, direction(column) * value) - violation(i);
  work_ += 3 * std::ssize(columns_[column]);
  return harm;
}

bool FlipSearch::may_flip(int column) const {
  return std::ranges::none_of(columns_[column], [&](const Entry& entry) {
    work_ += 3;
    return violation(entry.index, direction(column) * entry.value) > 0;
  });
}

void FlipSearch::flip(int column) {
  const double move = direction(column);
  for (const auto& [i, value] : columns_[column]) levels_[i].activity += move * value;
  point_[column] += move;
  value_ += move * costs_[column];
  work_ += std::ssize(columns_[column]);
}

/// Each broken row gets the flip that mends most for its cost. False where one cannot be mended.
bool FlipSearch::mend(int kept) {
  constexpr std::size_t kMostFlips = 30;
  for (std::size_t next = 0; next < flipped_.size(); ++next) {
    for (const Entry& touched : columns_[flipped_[next]]) {
      const int i = touched.index;
      while (violation(i) > 0) {
        Entry best{-1, kInfinity};
        for (const auto& [j, value] : rows_[i].entries) {
          const bool helps = violation(i, direction(j) * value) < violation(i);
          const double mended = helps && j != kept ? -harm_of(j) : 0;
          if (mended > 0 && direction(j) * costs_[j] / mended < best.value)
            best = {j, direction(j) * costs_[j] / mended};
        }
        if (best.index < 0 || flipped_.size() > kMostFlips) return false;
        flip(best.index);
        flipped_.push_back(best.index);
      }
    }
  }
  return true;
}

void FlipSearch::descend(int kept) {
  for (const int j : by_gain_) {
    if (j == kept || direction(j) * costs_[j] >= 0 || !may_flip(j)) continue;
    flip(j);
    flipped_.push_back(j);
  }
  work_ += 2 * std::ssize(by_gain_);
}

FlipSearch::Walk FlipSearch::walk(std::span<const double> start, std::span<const double> costs, int steps,
                                  std::uint64_t seed) {
  std::mt19937_64 random(seed);
  costs_ = costs;
  point_.assign(start.begin(), start.end());
  value_ = dot(costs, point_);
  for (std::size_t i = 0; i < rows_.size(); ++i) levels_[i].activity = dot(rows_[i].entries, point_);
  work_ = 10 * (std::ssize(rows_) + std::ssize(columns_));
  std::ranges::sort(by_gain_, std::greater(), [&](int j) { return std::pair(std::abs(costs[j]), j); });
  descend(-1);
  std::vector<double> best = point_;
  double best_value = value_;
  // A step may lose this much, so that the search gets from one local optimum to another.
  const double allowed_loss = std::abs(costs[by_gain_[by_gain_.size() / 2]]) / 4;
  for (int step = 0; step < steps; ++step) {
    int j = static_cast<int>(random() % columns_.size());
    for (std::size_t tried = 0; tried < columns_.size() && direction(j) * costs[j] >= 0; ++tried)
      j = static_cast<int>(random() % columns_.size());
    const double before = value_;
    flipped_ = {j};
    flip(j);
    const bool feasible = mend(j);
    if (feasible) descend(j);
    if (!feasible || value_ > before + allowed_loss) {
      for (const int undone : flipped_) flip(undone);
    } else if (value_ < best_value - slack(best_value)) {
      best = point_;
      best_value = value_;
    }
  }
  return {std::move(best), work_};
}

}  // namespace twostage::complementarity
