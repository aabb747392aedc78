#include "search/covering/moves.h"

namespace twostage::covering {

Moves::Moves(Milp leader, int first)
    : leader_(std::move(leader)),
      first_(first),
      rest_(leader_.columns.size()),
      charges_(rest_.size()),
      paying_(no_columns(leader_.column_count())),
      prices_(rest_.size()) {
  for (Column& column : leader_.columns) {
    if (column.integer) column = {round_up(column.lower), round_down(column.upper), column.cost, true};
  }
  choose_rest();
  for (const Row& row : leader_.rows) {
    if (row.upper < kInfinity) add_limit(row, 1);
    if (row.lower > -kInfinity) add_limit(row, -1);
  }
  choose_budget(reset(rest_));
}

/// A row pulls its columns away from the side that lies nearer to the middle of its range, and is tight if
/// that side cuts the middle off. Longer rows pull harder, since budgets are long.
void Moves::choose_rest() {
  std::vector<double> pull(rest_.size());
  std::vector<bool> in_tight_row(rest_.size());
  for (const Row& row : leader_.rows) {
    double middle = 0;
    for (const Entry& entry : row.entries) middle += entry.value / 2;
    const bool upper_binds = row.upper - middle <= middle - row.lower;
    const bool tight = middle > row.upper || middle < row.lower;
    const auto weight = static_cast<double>(row.entries.size());
    for (const auto& [j, value] : row.entries) {
      pull[j] += (value > 0) == upper_binds ? weight : -weight;
      if (tight) in_tight_row[j] = true;
    }
  }
  for (int j = first_; j < leader_.column_count(); ++j) {
    const Column& column = leader_.columns[j];
    const double preference = column.cost == 0 || in_tight_row[j] ? pull[j] : column.cost;
    rest_[j] = preference < 0 ? column.upper : column.lower;
    if (column.lower < column.upper && direction(j) * column.cost < 0) paying_.insert(j);
  }
}

void Moves::add_limit(const Row& row, double sign) {
  const int index = static_cast<int>(limits_.size());
  Limit& limit = limits_.emplace_back();
  limit.row = {row.entries, -kInfinity, sign > 0 ? row.upper : -row.lower};
  limit.remedies = no_columns(leader_.column_count());
  for (auto& [j, value] : limit.row.entries) {
    value *= sign;
    if (j < first_ || leader_.columns[j].lower >= leader_.columns[j].upper) continue;
    const double price = direction(j) * value;
    charges_[j].push_back({index, price});
    limit.prices.push_back({j, price});
    if (price < 0) limit.remedies.insert(j);
  }
  std::ranges::stable_sort(limit.prices, std::greater(), &Entry::value);
  if (!limit.remedies.empty()) relievable_.push_back(index);
}

void Moves::choose_budget(const ColumnSet& open) {
  long most_barred = 0;
  for (int i = 0; i < std::ssize(limits_); ++i) {
    const Limit& limit = limits_[i];
    if (!limit.remedies.empty()) continue;
    long barred = 0;
    double spent = 0;
    for (auto move = limit.prices.rbegin(); move != limit.prices.rend(); ++move) {
      spent += move->value;
      if (spent > limit.spare) ++barred;
    }
    if (barred <= most_barred) continue;
    most_barred = barred;
    budget_ = i;
  }
  if (budget_ < 0) return;
  for (const auto& [j, price] : limits_[budget_].prices) prices_[j] = price;
  for (int j = first_; j < leader_.column_count(); ++j) {
    if (open.contains(j) || !charges_[j].empty()) cheapest_first_.push_back(j);
  }
  std::ranges::stable_sort(cheapest_first_, {}, [&](int j) { return prices_[j]; });
}

ColumnSet Moves::reset(std::span<const double> point) {
  point_.assign(point.begin(), point.end());
  path_.clear();
  trail_.clear();
  moved_ = no_columns(leader_.column_count());
  ColumnSet open = moved_;
  for (int j = 0; j < first_; ++j) {
    if (point[j] == 1) moved_.insert(j);
  }
  for (int j = first_; j < leader_.column_count(); ++j) {
    point_[j] = rest_[j];
    if (leader_.columns[j].lower < leader_.columns[j].upper) open.insert(j);
  }
  cost_ = leader_.objective(point_);
  for (Limit& limit : limits_) {
    // A row of whole numbers is forgiven nothing but the round-off of its sum.
    double size = std::abs(limit.row.upper);
    for (const auto& [j, value] : limit.row.entries)
      size += std::abs(value) * std::max(1.0, std::abs(point_[j]));
    limit.spare = limit.row.upper - dot(limit.row.entries, point_) + tolerance::kLastDigits * size;
    narrow_by(limit, open);
  }
  return open;
}

void Moves::make(int column) {
  path_.push_back(column);
  moved_.insert(column);
  point_[column] = 1 - rest_[column];
  trail_.push_back(cost_);
  cost_ += direction(column) * leader_.columns[column].cost;
  for (const auto& [i, price] : charges_[column]) {
    trail_.push_back(limits_[i].spare);
    limits_[i].spare -= price;
  }
}

void Moves::undo() {
  const int column = path_.back();
  path_.pop_back();
  moved_.erase(column);
  point_[column] = rest_[column];
  const std::size_t mark = trail_.size() - charges_[column].size() - 1;
  cost_ = trail_[mark];
  for (std::size_t k = 0; k < charges_[column].size(); ++k)
    limits_[charges_[column][k].index].spare = trail_[mark + 1 + k];
  trail_.resize(mark);
}

double Moves::least_cost(const ColumnSet& open) const {
  double least = cost_;
  paying_.for_each_common(open, [&](int j) { least -= std::abs(leader_.columns[j].cost); });
  return least;
}

bool Moves::narrow_by(const Limit& limit, ColumnSet& open) {
  double room = limit.spare;
  for (auto move = limit.prices.rbegin(); move != limit.prices.rend() && move->value < 0; ++move) {
    if (open.contains(move->index)) room -= move->value;
  }
  for (auto move = limit.prices.begin(); move != limit.prices.end() && move->value > room; ++move)
    open.erase(move->index);
  return room >= 0;
}

bool Moves::narrow(ColumnSet& open) const {
  bool possible = true;
  if (path_.empty()) {
    for (const Limit& limit : limits_) possible &= narrow_by(limit, open);
    return possible;
  }
  for (const Entry& charge : charges_[path_.back()]) possible &= narrow_by(limits_[charge.index], open);
  for (const int i : relievable_) possible &= narrow_by(limits_[i], open);
  return possible;
}

const ColumnSet* Moves::remedies() const {
  const auto broken = std::ranges::find_if(relievable_, [&](int i) { return limits_[i].spare < 0; });
  return broken == relievable_.end() ? nullptr : &limits_[*broken].remedies;
}

int Moves::most_moves(const ColumnSet& open) const {
  if (cheapest_first_.empty()) return open.size();
  double left = spare();
  const double least_price = prices_[cheapest_first_.front()];
  if (least_price > 0 && least_price == prices_[cheapest_first_.back()])
    return static_cast<int>(std::clamp<double>(left / least_price, 0, open.size()));
  int count = 0;
  for (auto j = cheapest_first_.begin(); j != cheapest_first_.end() && prices_[*j] <= left; ++j) {
    if (!open.contains(*j)) continue;
    left -= prices_[*j];
    ++count;
  }
  return count;
}

}  // namespace twostage::covering
