#include "engines/interdiction/interdiction_cuts.h"

namespace twostage::interdiction {
namespace {

std::vector<SparseVector> by_column(const Milp& milp) {
  std::vector<SparseVector> columns(milp.column_count());
  for (int i = 0; i < milp.row_count(); ++i) {
    for (const auto& [j, value] : milp.rows[i].entries) columns[j].push_back({i, value});
  }
  return columns;
}

/// Whether every row that holds with the column `old` at 1 holds with `fresh` at 1 in its place.
bool can_replace(const SparseVector& fresh, const SparseVector& old, std::span<const Row> rows) {
  for (auto f = fresh.begin(), o = old.begin(); f != fresh.end() || o != old.end();) {
    const int row = o == old.end() || (f != fresh.end() && f->index < o->index) ? f->index : o->index;
    const double added = f != fresh.end() && f->index == row ? f++->value : 0;
    const double removed = o != old.end() && o->index == row ? o++->value : 0;
    if (added > removed || (added < removed && rows[row].lower > -kInfinity)) return false;
  }
  return true;
}

}  // namespace

InterdictionCuts::InterdictionCuts(const Game& game, bool lifting)
    : game_(game), lifting_(lifting), packing_(game.packing()), weights_(by_column(game.follower)) {
  const Milp& follower = game.follower;
  for (int j = 0; j < follower.column_count(); ++j) {
    double weight = tolerance::kEquality;
    for (const auto& [i, value] : weights_[j]) weight += value / std::max(value, follower.rows[i].upper);
    density_.push_back(packing_ ? profit(j) / weight : profit(j));
    if (profit(j) > 0) densest_first_.push_back(j);
  }
  std::stable_sort(densest_first_.begin(), densest_first_.end(),
                   [&](int a, int b) { return density_[a] > density_[b]; });
}

double InterdictionCuts::blocked(int item, std::span<const double> point) const {
  double sum = 0;
  for (const int j : game_.blockers[item]) sum += point[j];
  return sum;
}

bool InterdictionCuts::is_simple(int item) const {
  const Column& column = game_.follower.columns[item];
  return column.integer && column.lower == 0 && column.upper == 1 && game_.blockers[item].size() == 1;
}

void InterdictionCuts::fill(std::span<const int> order, std::vector<double>& reply) const {
  std::vector<double> room;
  for (const Row& row : game_.follower.rows) room.push_back(row.upper - dot(row.entries, reply));
  for (const int j : order) {
    const Column& column = game_.follower.columns[j];
    double more = column.upper - reply[j];
    for (const auto& [i, weight] : weights_[j]) more = std::min(more, room[i] / weight);
    if (column.integer) more = std::floor(more + tolerance::kEquality);
    if (more <= 0) continue;
    reply[j] += more;
    for (const auto& [i, weight] : weights_[j]) room[i] -= more * weight;
  }
}

std::optional<std::vector<double>> InterdictionCuts::greedy_reply(std::span<const double> point) const {
  if (!packing_) return {};
  std::vector<double> worth(density_.size());
  std::vector<int> order;
  for (const int j : densest_first_) {
    worth[j] = density_[j] * (1 - blocked(j, point));
    if (worth[j] > 0) order.push_back(j);
  }
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return worth[a] > worth[b]; });
  std::vector<double> reply(density_.size());
  fill(order, reply);
  return reply;
}

void InterdictionCuts::lift(std::span<const double> reply, std::span<const double> point,
                            std::vector<double>& slopes, double& constant) const {
  std::vector<int> inside;
  for (const int a : densest_first_) {
    if (is_simple(a) && reply[a] == 1) inside.push_back(a);
  }
  for (const int b : densest_first_) {
    if (!is_simple(b) || reply[b] != 0) continue;
    const int x_b = game_.blockers[b].front();
    auto best = inside.end();
    double best_gain = -tolerance::kEquality;
    bool upgrades = false;
    for (auto a = inside.begin(); a != inside.end(); ++a) {
      const double upgrade =
          profit(b) > profit(*a) ? (profit(b) - profit(*a)) * (1 - point[x_b]) : -kInfinity;
      const double substitute = profit(b) * (blocked(*a, point) - point[x_b]);
      const double gain = std::max(upgrade, substitute > tolerance::kCutViolation ? substitute : -kInfinity);
      if (gain <= best_gain || !can_replace(weights_[b], weights_[*a], game_.follower.rows)) continue;
      best = a;
      best_gain = gain;
      upgrades = gain == upgrade;
    }
    if (best == inside.end()) continue;
    const double lifted = upgrades ? profit(b) - profit(*best) : profit(b);
    slopes[x_b] += lifted;
    if (upgrades) {
      constant += lifted;
    } else {
      slopes[game_.blockers[*best].front()] -= lifted;
    }
    inside.erase(best);
  }
}

Row InterdictionCuts::cut(std::vector<double> reply, std::span<const double> point) const {
  if (packing_) {
    std::vector<int> harmless = densest_first_;
    std::erase_if(harmless, [&](int j) { return blocked(j, point) > 1 + tolerance::kIntegrality; });
    fill(harmless, reply);
  }
  std::vector<double> slopes(game_.leader.column_count() + 1);
  slopes.back() = 1;
  double constant = 0;
  for (int j = 0; j < std::ssize(reply); ++j) {
    if (profit(j) <= 0 && !game_.blockers[j].empty()) continue;
    constant += profit(j) * reply[j];
    for (const int blocker : game_.blockers[j]) slopes[blocker] += profit(j) * reply[j];
  }
  if (lifting_) lift(reply, point, slopes, constant);
  return {sparse(slopes), constant, kInfinity};
}

std::vector<Row> InterdictionCuts::dominance_rows() const {
  constexpr std::size_t kMostItems = 2000;  // the comparisons are quadratic
  constexpr std::size_t kRowsPerItem = 4;
  const std::vector<SparseVector> prices = by_column(game_.leader);
  std::vector<int> items = densest_first_;
  std::erase_if(items, [&](int j) {
    if (!is_simple(j)) return true;
    const int blocker = game_.blockers[j].front();
    const Column& column = game_.leader.columns[blocker];
    return game_.targets[blocker].size() != 1 || column.lower != 0 || column.upper != 1;
  });
  if (items.size() > kMostItems) return {};
  const auto dominates = [&](int i, int s) {
    const int x_i = game_.blockers[i].front();
    const int x_s = game_.blockers[s].front();
    return profit(i) >= profit(s) && game_.leader.columns[x_i].cost <= game_.leader.columns[x_s].cost &&
           can_replace(prices[x_i], prices[x_s], game_.leader.rows) &&
           can_replace(weights_[i], weights_[s], game_.follower.rows);
  };
  std::vector<Row> rows;
  for (auto s = items.begin(); s != items.end(); ++s) {
    std::vector<int> nearest;  // those that dominate one of them follow by transitivity
    for (auto i = std::make_reverse_iterator(s); i != items.rend() && nearest.size() < kRowsPerItem; ++i) {
      const auto implied = [&](int between) { return dominates(*i, between); };
      if (!dominates(*i, *s) || std::any_of(nearest.begin(), nearest.end(), implied)) continue;
      nearest.push_back(*i);
      SparseVector entries{{game_.blockers[*s].front(), 1}, {game_.blockers[*i].front(), -1}};
      if (entries[0].index > entries[1].index) std::swap(entries[0], entries[1]);
      rows.push_back({std::move(entries), -kInfinity, 0});
    }
  }
  return rows;
}

}  // namespace twostage::interdiction
