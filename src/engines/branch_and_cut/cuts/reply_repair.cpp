#include "engines/branch_and_cut/cuts/reply_repair.h"

#include <map>
#include <numeric>
#include <set>

namespace twostage::branch_and_cut {
namespace {

int move_of(int column, double change) {
  return 2 * column + (change > 0 ? 1 : 0);
}

}  // namespace

ReplyRepair::ReplyRepair(const FollowerBlock& follower, std::span<const Column> columns, const Stop& stop,
                         long& work)
    : follower_(follower), stop_(stop), work_(work), limits_of_(follower.block.columns.size()) {
  constexpr long kMostEntries = 1'000'000;  // of all neighbourhoods
  for (int k = 0; k < std::ssize(follower.limits); ++k) {
    for (const Entry& entry : follower.limits[k].follower) limits_of_[entry.index].push_back(k);
  }
  std::map<int, SparseVector> tenders;
  long entries = 0;
  for (int k = 0; k < std::ssize(follower.limits); ++k) {
    const Limit& limit = follower.limits[k];
    for (const Entry& entry : limit.follower)
      entries += std::ssize(limit.leader) * std::ssize(limits_of_[entry.index]);
    if (entries > kMostEntries) return;
    for (const auto& [j, value] : limit.leader) {
      if (!columns[j].binary()) return;
      tenders[j].push_back({k, value});
    }
  }
  for (auto& [j, own] : tenders) {
    columns_.push_back(j);
    neighbourhoods_.push_back({std::move(own)});
  }
}

/// Takes the follower's columns in the linking column's rows, and some that short rows tie to those.
void ReplyRepair::build(Neighbourhood& near) {
  constexpr std::size_t kShortRow = 3;
  constexpr std::size_t kEnoughColumns = 40;
  constexpr double kCacheShare = 0.2;
  std::set<int> columns;
  std::set<int> limits;
  std::vector<int> queue;
  const auto take_row = [&](int k) {
    for (const Entry& entry : follower_.limits[k].follower) {
      const bool unseen = columns.insert(entry.index).second;
      if (unseen) queue.push_back(entry.index);
    }
  };
  for (const Entry& tender : near.tenders) take_row(tender.index);
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const int k : limits_of_[queue[next]]) {
      limits.insert(k);
      if (follower_.limits[k].follower.size() <= kShortRow && columns.size() < kEnoughColumns) take_row(k);
    }
  }
  near.columns.assign(columns.begin(), columns.end());
  near.limits.assign(limits.begin(), limits.end());
  Milp milp;
  for (const int j : near.columns) milp.add_column(follower_.block.milp.columns[j]);
  for (const int k : near.limits) {
    SparseVector& row = near.rows.emplace_back();
    for (const auto& [j, value] : follower_.limits[k].follower) {
      const auto place = std::lower_bound(near.columns.begin(), near.columns.end(), j);
      if (place != near.columns.end() && *place == j)
        row.push_back({static_cast<int>(place - near.columns.begin()), value});
    }
    near.most.push_back(range_of(row, milp.columns).upper);
    milp.add_row({row, -kInfinity, 0});
    work_ += 100 + 20 * std::ssize(follower_.limits[k].follower);
  }
  near.solver =
      std::make_unique<CachedMilp>(stop_, nullptr, kCacheShare / static_cast<double>(columns_.size()));
  near.solver->load(0, std::move(milp));
}

/// False where the reply is not open after all.
bool ReplyRepair::find_room(std::span<const double> decision, std::span<const double> reply) {
  room_.clear();
  covered_.clear();
  credits_.assign(follower_.limits.size() + 1, {});
  for (const Limit& limit : follower_.limits) {
    const double room =
        limit.limit - limit.tender.constant - dot(limit.leader, decision) - dot(limit.follower, reply);
    if (room < -limit.roundoff(0)) return false;
    double threat = 0;
    for (const auto& [j, value] : limit.leader) threat += std::max(0.0, decision[j] == 0 ? value : -value);
    covered_.push_back(threat <= room ? 1 : 0);
    room_.push_back(std::max(0.0, threat <= room ? room - threat : room));
    work_ += 20 + 2 * std::ssize(limit.leader) + std::ssize(limit.follower);
  }
  return true;
}

/// By column of the neighbourhood; empty where there is none.
std::vector<double> ReplyRepair::best_change(Neighbourhood& near, std::span<const double> loads,
                                             std::span<const double> reply) {
  constexpr long kNodes = 50;
  std::vector<double> present;
  for (const int j : near.columns) present.push_back(reply[j]);
  std::vector<Interval> sides;
  for (std::size_t r = 0; r < near.rows.size(); ++r) {
    const double side = dot(near.rows[r], present) + room_[near.limits[r]] - loads[r];
    sides.push_back({-kInfinity, std::min(side, near.most[r])});
  }
  work_ -= near.solver->work();
  std::vector<double> change = near.solver->solve(sides, {.nodes = kNodes}).point;
  work_ += near.solver->work();
  for (std::size_t c = 0; c < change.size(); ++c) change[c] -= present[c];
  return change;
}

bool ReplyRepair::credited(int limit, int move) const {
  return std::ranges::find(credits_[limit], move) != credits_[limit].end();
}

/// Sets room aside for a flip with its change, if every row has enough. The bound's validity rests on this
/// alone: what loads a row is charged to every flip, and what relieves it is credited to one.
bool ReplyRepair::reserve(const Neighbourhood& near, std::vector<double> loads,
                          std::span<const double> change) {
  std::vector<std::pair<int, int>> credits;
  for (std::size_t r = 0; r < near.rows.size(); ++r) {
    const int k = near.limits[r];
    for (const auto& [c, value] : near.rows[r]) loads[r] += std::max(0.0, value * change[c]);
    for (const auto& [c, value] : near.rows[r]) {
      const int move = move_of(near.columns[c], change[c]);
      if (loads[r] <= 0 || value * change[c] >= 0 || credited(k, move)) continue;
      loads[r] += value * change[c];
      credits.emplace_back(k, move);
    }
    work_ += 5 + 3 * std::ssize(near.rows[r]);
    if (loads[r] > room_[k] + follower_.limits[k].roundoff(0)) return false;
  }
  for (std::size_t r = 0; r < near.rows.size(); ++r) room_[near.limits[r]] -= std::max(0.0, loads[r]);
  for (const auto& [k, move] : credits) credits_[k].push_back(move);
  return true;
}

/// What the flip, by 1 or −1, adds to d·y; nothing where it has no repair.
std::optional<double> ReplyRepair::repair(Neighbourhood& near, double flip, std::span<const double> reply) {
  if (!near.solver) build(near);
  std::vector<double> loads(near.limits.size());
  for (const auto& [k, value] : near.tenders) {
    const auto r = std::lower_bound(near.limits.begin(), near.limits.end(), k) - near.limits.begin();
    loads[r] = covered_[k] != 0 ? std::min(0.0, flip * value) : flip * value;
  }
  const std::vector<double> change = best_change(near, loads, reply);
  const int objective = static_cast<int>(follower_.limits.size());
  double cost = 0;
  std::vector<int> gains;
  for (std::size_t c = 0; c < change.size(); ++c) {
    const double share = follower_.block.milp.columns[near.columns[c]].cost * change[c];
    const int move = move_of(near.columns[c], change[c]);
    if (share < 0 && credited(objective, move)) continue;
    if (share < 0) gains.push_back(move);
    cost += share;
  }
  const auto without_change = [&] {
    const bool fits = reserve(near, loads, std::vector<double>(near.columns.size()));
    return fits ? std::optional(0.0) : std::nullopt;
  };
  const std::optional<double> unchanged = cost >= 0 ? without_change() : std::nullopt;
  if (unchanged) return unchanged;
  const bool reserved = !change.empty() && reserve(near, loads, change);
  if (!reserved) return cost < 0 ? without_change() : std::nullopt;
  credits_[objective].insert(credits_[objective].end(), gains.begin(), gains.end());
  return cost;
}

std::optional<ValueBound> ReplyRepair::bound(std::span<const double> decision, std::span<const double> reply,
                                             std::span<const double> point) {
  const bool open = find_room(decision, reply);
  if (!open) return std::nullopt;
  std::vector<int> order(columns_.size());
  std::iota(order.begin(), order.end(), 0);
  const auto distance = [&](int i) { return std::abs(point[columns_[i]] - decision[columns_[i]]); };
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return distance(a) > distance(b); });

  ValueBound bound{follower_.safe_cost(reply), std::vector<double>(columns_.size())};
  double least = bound.constant;
  std::size_t failures = 0;
  for (const int i : order) {
    const double flip = decision[columns_[i]] == 0 ? 1 : -1;
    bound.slopes[i] = repair(neighbourhoods_[i], flip, reply).value_or(kInfinity);
    least += std::min(0.0, bound.slopes[i]);
    if (bound.slopes[i] == kInfinity) ++failures;
    if (2 * failures > order.size() || stop_.requested()) return std::nullopt;
  }
  SparseVector costs;
  for (const Column& own : follower_.block.milp.columns)
    costs.push_back({static_cast<int>(costs.size()), own.cost});
  const double most_rise = std::max(0.0, range_of(costs, follower_.block.milp.columns).upper - least);
  double size = std::abs(bound.constant);
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    double& slope = bound.slopes[i];
    slope = std::min(slope, most_rise);
    if (slope == kInfinity) return std::nullopt;
    size += std::abs(slope);
    if (decision[columns_[i]] == 0) continue;
    bound.constant += slope;  // the flip is 1 − x
    slope = -slope;
  }
  bound.constant += tolerance::kRoundoff * size;
  return bound;
}

}  // namespace twostage::branch_and_cut
