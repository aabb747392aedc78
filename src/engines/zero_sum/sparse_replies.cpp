#include "engines/zero_sum/sparse_replies.h"

#include "engines/zero_sum/cost_floor.h"

namespace twostage::zero_sum {

Obstacle needs_opposed_objectives(const Task& task) {
  if (is_nearly_zero_sum(task)) return std::nullopt;
  return "the game is far from zero-sum";
}

SparseReplies::SparseReplies(const Defence& defence, int leader_columns, const Stop& stop)
    : defence_(defence),
      at_one_(leader_columns, -1),
      at_zero_(leader_columns, -1),
      loading_(defence.own.columns.size()),
      stop_(stop) {
  Milp milp = defence.own;
  Row gain;
  for (int j = 0; j < milp.column_count(); ++j) {
    Column& column = milp.columns[j];
    if (column.cost != 0) gain.entries.push_back({j, column.cost});
    column.cost = 0;
    if (!column.integer) continue;
    integer_columns_.push_back(j);
    column = {round_up(column.lower), round_down(column.upper), 0, true};
  }
  for (const RowSide& link : defence.links) {
    Row row{link.follower, -kInfinity, link.loosest_limit()};
    for (const auto& [j, value] : link.follower) loading_[j] += value;
    for (const auto& [j, value] : link.leader) {
      int& share = (value > 0 ? at_one_ : at_zero_)[j];
      if (share < 0) share = milp.add_column({0, 1});
      row.entries.push_back({share, std::abs(value)});
    }
    std::ranges::sort(row.entries, {}, &Entry::index);
    milp.add_row(std::move(row));
  }
  milp.add_row(std::move(gain));
  for (const Row& row : milp.rows) entries_ += std::ssize(row.entries);
  lp_ = make_lp(milp, stop);
}

void SparseReplies::load(const Request& request) {
  // A reply that needs no part of the attack serves in other branches too.
  constexpr double kNeededWeight = 0.01;
  undo_to(0);
  for (std::size_t j = 0; j < at_one_.size(); ++j) {
    const double attacked = request.attack[j];
    if (at_one_[j] >= 0) {
      lp_->set_bounds(at_one_[j], attacked, 1);
      lp_->set_cost(at_one_[j], -request.weights[j]);
    }
    if (at_zero_[j] >= 0) {
      lp_->set_bounds(at_zero_[j], 1 - attacked, 1);
      lp_->set_cost(at_zero_[j], -kNeededWeight);
    }
  }
  lp_->set_bounds(lp_->variables() - 1, request.least_gain, kInfinity);
}

void SparseReplies::undo_to(std::size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back())
    lp_->set_bounds(trail_.back().first, trail_.back().second.lower, trail_.back().second.upper);
}

/// Keeps the optimum in `point_`, if there is one.
bool SparseReplies::solve(Lp& lp) {
  const LpStatus status = lp.solve();
  if (status == LpStatus::Optimal) point_.assign(lp.values().begin(), lp.values().begin() + lp.columns());
  return status == LpStatus::Optimal;
}

/// Keeps the new bounds if the LP stays feasible.
bool SparseReplies::try_bounds(int column, double lower, double upper) {
  const Interval old{lp_->lower()[column], lp_->upper()[column]};
  trail_.emplace_back(column, old);
  lp_->set_bounds(column, std::max(lower, old.lower), std::min(upper, old.upper));
  const bool solved = solve(*lp_);
  if (!solved) undo_to(trail_.size() - 1);
  return solved;
}

/// Raises to 1 the shares that are nearest to it, while keeping those that are there already.
void SparseReplies::withstand_more(const Request& request) {
  std::vector<char> settled(at_one_.size());
  for (int turn = 0; turn < request.refinements; ++turn) {
    int best = -1;
    const auto merit = [&](int j) { return request.weights[j] / (1 - point_[at_one_[j]]); };
    for (int j = 0; j < std::ssize(at_one_); ++j) {
      if (at_one_[j] < 0 || settled[j] != 0 || request.attack[j] == 1) continue;
      if (point_[at_one_[j]] < 1 - tolerance::kEquality) {
        if (best < 0 || merit(j) > merit(best)) best = j;
      } else if (request.weights[j] >= 1) {
        settled[j] = 1;
        trail_.emplace_back(at_one_[j], Interval{0, 1});
        lp_->set_bounds(at_one_[j], 1, 1);
      }
    }
    if (best < 0) return;
    settled[best] = 1;
    try_bounds(at_one_[best], 1, 1);
  }
}

/// A column that uses a link in part has exposed it already, and may as well use it in full.
bool SparseReplies::dive() {
  const auto leaning = [&](int j) {
    return loading_[j] == 0 ? point_[j] - std::floor(point_[j]) - 0.5 : loading_[j];
  };
  for (std::size_t step = 0; step <= 2 * integer_columns_.size(); ++step) {
    int best = -1;
    double nearest = 1;
    for (const int j : integer_columns_) {
      const double distance =
          leaning(j) > 0 ? std::ceil(point_[j]) - point_[j] : point_[j] - std::floor(point_[j]);
      if (is_integral(point_[j], tolerance::kRoundoff) || distance > nearest) continue;
      best = j;
      nearest = distance;
    }
    if (best < 0) return true;
    const double below = std::floor(point_[best]);
    const bool up_first = leaning(best) > 0;
    const auto round = [&](bool up) {
      return up ? try_bounds(best, below + 1, kInfinity) : try_bounds(best, -kInfinity, below);
    };
    const bool rounded = round(up_first) || round(!up_first);
    if (!rounded) return false;
  }
  return false;
}

std::vector<double> SparseReplies::find(const Request& request) {
  constexpr long kWorkPerEntry = 10;
  work_ += kWorkPerEntry * entries_;
  load(request);
  const bool solved = solve(*lp_);
  if (!solved) return {};
  withstand_more(request);
  const bool whole = dive();
  if (!whole) {
    // The columns that were withstood in the relaxation may be what leaves no integer point.
    return request.refinements > 0 ? find({request.attack, request.weights, request.least_gain})
                                   : std::vector<double>();
  }
  return reply_at_point(request.attack);
}

std::vector<double> SparseReplies::find_best(std::span<const double> attack) {
  constexpr long kWorkPerEntry = 6;
  const auto& [own, links] = defence_;
  if (!integer_columns_.empty()) return {};
  if (!follower_lp_) {
    Milp milp = own;
    for (Column& column : milp.columns) column.cost = -column.cost;
    for (const RowSide& link : links) milp.add_row({link.follower, -kInfinity, link.loosest_limit()});
    follower_lp_ = make_lp(milp, stop_);
  }
  work_ += kWorkPerEntry * entries_;
  int variable = own.column_count() + own.row_count();
  for (const RowSide& link : links)
    follower_lp_->set_bounds(variable++, -kInfinity, link.limit - dot(link.leader, attack));
  const bool solved = solve(*follower_lp_);
  return solved ? reply_at_point(attack) : std::vector<double>();
}

std::vector<double> SparseReplies::reply_at_point(std::span<const double> attack) {
  move_within(defence_.own.columns, point_);
  const auto is_met = [&](const Row& row) { return holds(row, point_, tolerance::kSmallShare); };
  const auto has_room = [&](const RowSide& link) { return link.room(attack, point_) >= 0; };
  const bool open =
      std::ranges::all_of(defence_.own.rows, is_met) && std::ranges::all_of(defence_.links, has_room);
  return open ? point_ : std::vector<double>();
}

}  // namespace twostage::zero_sum
