#include "engines/zero_sum/attack.h"

#include <numeric>

namespace twostage::zero_sum {

Attack::Attack(Milp leader)
    : leader_(std::move(leader)),
      entries_(leader_.columns.size()),
      point_(entries_.size()),
      activities_(leader_.rows.size()),
      by_price_(entries_.size()) {
  for (int i = 0; i < leader_.row_count(); ++i) {
    forgiven_.push_back(row_tolerance(leader_.rows[i].entries));
    for (const auto& [j, value] : leader_.rows[i].entries) entries_[j].push_back({i, value});
  }
  for (int j = 0; j < leader_.column_count(); ++j) {
    if (round_up(leader_.columns[j].lower) == 1) set(j, true);
    if (leader_.columns[j].cost < 0) paying_columns_.push_back(j);
  }
  const ColumnSet open = free_columns();
  std::pair tightest{leader_.column_count(), -1};
  constexpr int kMostRowsTried = 100;
  for (int i = 0; i < std::min(leader_.row_count(), kMostRowsTried); ++i) {
    const SparseVector& entries = leader_.rows[i].entries;
    if (std::any_of(entries.begin(), entries.end(), [](const Entry& entry) { return entry.value < 0; }))
      continue;
    take_as_budget(i);
    tightest = std::min(tightest, {most_added(open), i});
  }
  take_as_budget(tightest.second);
}

void Attack::take_as_budget(int row) {
  budget_ = row;
  prices_.assign(point_.size(), 0);
  if (row >= 0) {
    for (const auto& [j, value] : leader_.rows[row].entries) prices_[j] = value;
  }
  std::iota(by_price_.begin(), by_price_.end(), 0);
  std::stable_sort(by_price_.begin(), by_price_.end(), [&](int a, int b) { return prices_[a] < prices_[b]; });
}

ColumnSet Attack::free_columns() const {
  ColumnSet open(point_.size() / kWordBits + 1);
  for (int j = 0; j < leader_.column_count(); ++j) {
    if (point_[j] == 0 && round_down(leader_.columns[j].upper) == 1) insert(open, j);
  }
  return open;
}

void Attack::set(int column, bool attacked) {
  const double change = attacked ? 1 : -1;
  point_[column] += change;
  cost_ += change * leader_.columns[column].cost;
  for (const auto& [i, value] : entries_[column]) activities_[i] += change * value;
}

bool Attack::narrow(ColumnSet& open) const {
  for (int i = 0; i < leader_.row_count(); ++i) {
    const Row& row = leader_.rows[i];
    if (i == budget_ && row.lower == -kInfinity) continue;
    Interval reach{0, 0};
    for (const auto& [j, value] : row.entries)
      (value < 0 ? reach.lower : reach.upper) += contains(open, j) ? value : 0;
    const double left = room(i) - reach.lower;
    if (left < 0 || activities_[i] + reach.upper + forgiven_[i] < row.lower) return false;
    for (const auto& [j, value] : row.entries) {
      if (value > left) remove(open, j);
    }
  }
  const double left = spare();
  for (auto j = by_price_.rbegin(); j != by_price_.rend() && prices_[*j] > left; ++j) remove(open, *j);
  return left >= 0;
}

double Attack::least_cost(SetView open) const {
  double least = cost_;
  for (const int j : paying_columns_) least += contains(open, j) ? leader_.columns[j].cost : 0;
  return least;
}

int Attack::most_added(SetView open) const {
  int count = 0;
  double left = spare();
  for (auto j = by_price_.begin(); j != by_price_.end() && prices_[*j] <= left; ++j) {
    if (!contains(open, *j)) continue;
    left -= prices_[*j];
    ++count;
  }
  return count;
}

}  // namespace twostage::zero_sum
