#include "engines/multilevel/moves.h"

namespace twostage::multilevel {

Moves::Moves(const Hierarchy& hierarchy, int level)
    : columns_(hierarchy.columns()),
      level_(hierarchy.level(level)),
      rest_(level_.end_column),
      costs_(rest_.size()),
      prices_(rest_.size()) {
  choose_rest();
  for (const Row& row : level_.rows) {
    if (reaches(row, level_.end_column)) continue;
    if (row.upper < kInfinity) add_limit(row, 1);
    if (row.lower > -kInfinity) add_limit(row, -1);
  }
}

/// A row with two sides counts as a budget on the one that lies nearer to the end of its range. Longer rows
/// weigh more, since budgets are long.
void Moves::choose_rest() {
  std::vector<double> draw(rest_.size());
  for (const Row& row : level_.rows) {
    if (reaches(row, level_.end_column)) continue;
    double middle = 0;
    for (const Entry& entry : row.entries) middle += entry.value / 2;
    const bool upper_binds = row.upper - middle <= middle - row.lower;
    const auto weight = static_cast<double>(row.entries.size());
    for (const auto& [j, value] : row.entries) draw[j] += (value > 0) == upper_binds ? weight : -weight;
  }
  for (const auto& [j, cost] : level_.objective) {
    if (j < level_.end_column) costs_[j] = std::abs(draw[j] = cost);
  }
  for (int j = level_.first_column; j < level_.end_column; ++j)
    rest_[j] = draw[j] < 0 ? columns_[j].upper : columns_[j].lower;
}

void Moves::add_limit(const Row& row, double sign) {
  const int index = static_cast<int>(limits_.size());
  Limit& limit = limits_.emplace_back();
  limit.row = {row.entries, -kInfinity, sign > 0 ? row.upper : -row.lower};
  limit.remedies = no_columns(level_.end_column);
  SparseVector moves;
  for (auto& [j, value] : limit.row.entries) {
    value *= sign;
    if (j < level_.first_column || columns_[j].lower == columns_[j].upper) continue;
    const double price = direction(j) * value;
    prices_[j].push_back({index, price});
    moves.push_back({j, price});
    put(limit.remedies, j, price < 0);
  }
  if (meet(limit.remedies, limit.remedies)) return;
  std::sort(moves.begin(), moves.end(), [](const Entry& a, const Entry& b) { return a.value > b.value; });
  for (const auto& [j, price] : moves) {
    if (limit.prices.empty() || price < limit.prices.back()) {
      limit.prices.push_back(price);
      limit.dearer.push_back(limit.dearer.empty() ? no_columns(level_.end_column) : limit.dearer.back());
    }
    put(limit.dearer.back(), j);
  }
}

ColumnSet Moves::reset(const Point& point) {
  point_ = point;
  ColumnSet open = moved_ = no_columns(level_.end_column);
  for (const int j : level_.linking) put(moved_, j, point[j] == 1);
  for (int j = level_.first_column; j < level_.end_column; ++j) {
    point_[j] = rest_[j];
    put(open, j, columns_[j].lower < columns_[j].upper);
  }
  cost_ = 0;
  for (const auto& [j, cost] : level_.objective) {
    if (j < level_.end_column) cost_ += cost * point_[j];
  }
  for (Limit& limit : limits_) {
    limit.spare = limit.row.upper - dot(limit.row.entries, point_) + row_tolerance(limit.row.entries) / 2 +
                  tolerance::kRoundoff * std::abs(limit.row.upper) / 2;
    close_beyond(limit, open);
  }
  return open;
}

void Moves::toggle(int column) {
  const bool moving = !contains(moved_, column);
  const double sign = moving ? 1 : -1;
  put(moved_, column, moving);
  point_[column] = 1 - point_[column];
  cost_ += sign * costs_[column];
  for (const auto& [i, price] : prices_[column]) limits_[i].spare -= sign * price;
}

void Moves::close_beyond(const Limit& limit, ColumnSet& open) {
  const auto affordable = std::partition_point(limit.prices.begin(), limit.prices.end(),
                                               [&](double price) { return price > limit.spare; });
  if (affordable == limit.prices.begin()) return;
  const ColumnSet& closed = limit.dearer[affordable - limit.prices.begin() - 1];
  for (std::size_t w = 0; w < open.size(); ++w) open[w] &= ~closed[w];
}

void Moves::close_unaffordable(int column, ColumnSet& open) const {
  for (const Entry& price : prices_[column]) close_beyond(limits_[price.index], open);
}

const ColumnSet* Moves::remedies() const {
  const auto broken =
      std::find_if(limits_.begin(), limits_.end(), [](const Limit& limit) { return limit.spare < 0; });
  return broken == limits_.end() ? nullptr : &broken->remedies;
}

int Moves::most_moves(const ColumnSet& open) const {
  const int movable = count_common(open, open);
  int most = movable;
  for (const Limit& limit : limits_) {
    if (limit.prices.empty()) continue;
    int count = movable - count_common(open, limit.dearer.back());
    double spare = std::max(limit.spare, 0.0);
    for (auto k = std::ssize(limit.prices) - 1; k >= 0 && count < most; --k) {
      const int offered =
          count_common(open, limit.dearer[k]) - (k > 0 ? count_common(open, limit.dearer[k - 1]) : 0);
      const double bought = std::min<double>(offered, std::floor(spare / limit.prices[k]));
      count += static_cast<int>(bought);
      spare -= bought * limit.prices[k];
    }
    most = std::min(most, count);
  }
  return most;
}

}  // namespace twostage::multilevel
