#include "engines/interdiction/interdiction_cuts.h"

#include "engines/interdiction/ladder.h"
#include "search/packing/tabu_search.h"

namespace twostage::interdiction {
namespace {

/// Lesser cuts cost more LP time than they save.
bool clearly_exceeds(double bound, double gain) {
  return bound > gain + slack(gain, tolerance::kSmallShare);
}

}  // namespace

std::optional<packing::ConflictGraph> conflict_graph_of(const GainBlock& block) {
  Milp loosest{block.items};
  // A column such as an overrun would spoil the graph, and is kept where it gains most.
  for (Column& item : loosest.columns) {
    if (item.binary()) continue;
    if (item.cost > 0 && item.upper < kInfinity) item.lower = item.upper;
    item.upper = item.lower;
  }
  for (const RowSide& side : block.sides) {
    const Interval load = range_of(side.follower, loosest.columns);
    if (!(load.lower <= side.loosest_limit())) return std::nullopt;
    if (load.upper > side.loosest_limit()) loosest.add_row({side.follower, -kInfinity, side.loosest_limit()});
  }
  return packing::read_conflict_graph(loosest);
}

std::vector<double> densities(const GainBlock& block) {
  std::vector<double> result;
  for (int j = 0; j < block.size(); ++j) {
    double weight = tolerance::kEquality;
    for (const auto& [k, load] : block.loads[j]) {
      const RowSide& side = block.sides[k];
      if (load > 0 && side.follower.size() > 1) weight += load / std::max(load, side.loosest_limit());
    }
    result.push_back(block.gain(j) / weight);
  }
  return result;
}

InterdictionCuts::InterdictionCuts(const GainBlock& block, int leader_columns, const Options& options,
                                   const Stop& stop)
    : block_(block),
      leader_columns_(leader_columns),
      greedy_(options.uses(kGreedyCuts) && block.may_rest()),
      lifting_(options.uses(kLifting)),
      density_(densities(block)) {
  if (block.prices) priced_.emplace(block, stop);
  if (options.uses(kTabuCuts) && block.packs()) graph_ = conflict_graph_of(block);
  for (int j = 0; j < block.size(); ++j) {
    if (block.gain(j) > 0) densest_first_.push_back(j);
  }
  std::ranges::stable_sort(densest_first_, std::greater(), [&](int j) { return density_[j]; });
}

/// Raises each item in turn as far as the sides allow under their loosest tenders.
void InterdictionCuts::fill(std::span<const int> order, std::vector<double>& reply) {
  std::vector<double> rooms;
  for (const RowSide& side : block_.sides) {
    rooms.push_back(side.loosest_limit() - dot(side.follower, reply));
    work_ += 2 + std::ssize(side.follower);
  }
  for (const int j : order) {
    double more = block_.items[j].upper - reply[j];
    for (const auto& [k, load] : block_.loads[j]) {
      if (load > 0) more = std::min(more, rooms[k] / load);
      if (more <= 0) break;
    }
    if (block_.items[j].integer) more = std::floor(more + tolerance::kRoundoff);
    if (more <= 0 || more == kInfinity) continue;
    reply[j] += more;
    for (const auto& [k, load] : block_.loads[j]) rooms[k] -= more * load;
  }
}

std::optional<GainBound> InterdictionCuts::seek(std::span<const double> point, double gain, bool thorough) {
  if (!block_.ladder.empty()) {
    GainBound fallen = ladder_bound(block_.ladder, point, leader_columns_);
    const bool violated = fallen.at(point) > gain + slack(gain, tolerance::kCutViolation);
    work_ += 10 * std::ssize(block_.ladder) + leader_columns_;
    kLadders.record(violated);
    return violated ? std::optional(std::move(fallen)) : std::nullopt;
  }
  std::optional<GainBound> bound = from_pool(point, gain);
  if (bound) return bound;
  if (graph_) return by_tabu_search(point, gain, thorough);
  if (!priced_ && !greedy_) return std::nullopt;
  bound = priced_ ? priced_->best_at(point, leader_columns_) : greedily(point);
  const bool found = bound && clearly_exceeds(bound->at(point), gain);
  (priced_ ? kPricedReplies : kGreedyCuts).record(found);
  return found ? bound : std::nullopt;
}

std::optional<GainBound> InterdictionCuts::from_pool(std::span<const double> point, double gain) {
  const MendedReply* best = nullptr;
  for (const MendedReply& reply : pool_) {
    const double value = reply.at(point);
    work_ += 20 * std::ssize(reply.pieces);
    if (!clearly_exceeds(value, gain)) continue;
    best = &reply;
    gain = value;
  }
  return best != nullptr ? std::optional(best->tangent(point, leader_columns_)) : std::nullopt;
}

std::optional<GainBound> InterdictionCuts::greedily(std::span<const double> point) {
  std::vector<double> worth(density_.size());
  std::vector<int> order;
  for (const int j : densest_first_) {
    worth[j] = density_[j] * (1 - blocked(j, point));
    if (worth[j] > 0) order.push_back(j);
  }
  std::ranges::stable_sort(order, std::greater(), [&](int j) { return worth[j]; });
  std::vector<double> reply(density_.size());
  fill(order, reply);
  return bound_of(std::move(reply), point);
}

std::optional<GainBound> InterdictionCuts::by_tabu_search(std::span<const double> point, double gain,
                                                          bool thorough) {
  constexpr long kStepsPerVertex = 5;

  for (int v = 0; v < graph_->size(); ++v) {
    const int item = graph_->columns[v];
    graph_->profits[v] = block_.gain(item) * std::max(0.0, 1 - blocked(item, point));
  }
  packing::TabuSearch search(*graph_, work_);
  const long turn = 3 * kStepsPerVertex * graph_->size() * graph_->size();
  for (int walks = thorough ? thorough_walks_ : 1; walks > 0; --walks) {
    work_ += turn;
    const auto vertices = search.walk(turn, gain - block_.gain_of(graph_->empty_point));
    std::optional<GainBound> bound = vertices ? bound_of(graph_->point_of(*vertices), point) : std::nullopt;
    const bool found = bound && clearly_exceeds(bound->at(point), gain);
    kTabuCuts.record(found, turn);
    if (!found) continue;
    if (thorough) thorough_walks_ = kMostWalks;
    return bound;
  }
  if (thorough) thorough_walks_ = std::max(1, 2 * thorough_walks_ / 3);
  return std::nullopt;
}

std::optional<GainBound> InterdictionCuts::from_best_reply(std::span<const double> reply,
                                                           std::span<const double> point) {
  const std::vector<double> own = block_.from_rest(reply);
  const double gain = block_.gain_of(own);
  std::optional<GainBound> filled = bound_of(own, point, true);
  if (filled && filled->at(point) >= gain - slack(gain, tolerance::kRoundoff)) return filled;
  // What was filled in has taken the room that the decision needs.
  const MendedReply mended = mend(block_, own, point, work_);
  if (!mended.is_finite()) return std::nullopt;
  return mended.tangent(point, leader_columns_);
}

/// Of the reply made maximal, which costs nothing at `point` and gains elsewhere.
std::optional<GainBound> InterdictionCuts::bound_of(std::vector<double> reply, std::span<const double> point,
                                                    bool keeps) {
  constexpr std::size_t kMostKept = 500;
  std::vector<int> harmless = densest_first_;
  std::erase_if(harmless, [&](int j) { return blocked(j, point) > 1 + tolerance::kIntegrality; });
  fill(harmless, reply);
  MendedReply mended = mend(block_, reply, point, work_);
  if (!mended.is_finite()) return std::nullopt;
  GainBound bound = mended.tangent(point, leader_columns_);
  if (lifting_ && mended.fatal.empty()) lift(reply, point, bound);
  const auto bends = [](const MendedReply::Piece& piece) { return piece.droppers.size() > 1; };
  if (keeps && !greedy_ && std::ranges::any_of(mended.pieces, bends)) {
    if (pool_.size() < kMostKept) pool_.emplace_back();
    pool_[kept_ % kMostKept] = std::move(mended);
    ++kept_;
  }
  return bound;
}

void InterdictionCuts::lift(std::span<const double> reply, std::span<const double> point, GainBound& bound) {
  const auto blocker = [&](int item) { return block_.blockers[item].front(); };
  std::vector<int> inside;
  for (const int a : densest_first_) {
    if (block_.plain[a] && reply[a] == 1) inside.push_back(a);
  }
  const std::size_t unpaired = inside.size();
  for (const int b : densest_first_) {
    if (!block_.plain[b] || reply[b] != 0) continue;
    const double x_b = blocker(b).at(point);
    auto best = inside.end();
    double best_rise = -tolerance::kEquality;
    bool upgrades = false;
    for (auto a = inside.begin(); a != inside.end(); ++a) {
      const double surplus = block_.gain(b) - block_.gain(*a);
      const double upgrade = surplus > 0 ? surplus * (1 - x_b) : -kInfinity;
      const double substitute = block_.gain(b) * (blocker(*a).at(point) - x_b);
      const double rise = std::max(upgrade, substitute > tolerance::kCutViolation ? substitute : -kInfinity);
      if (rise <= best_rise || !is_no_heavier(block_.weights[b], block_.weights[*a])) continue;
      best = a;
      best_rise = rise;
      upgrades = rise == upgrade;
    }
    if (best == inside.end()) continue;
    const double lifted = upgrades ? block_.gain(b) - block_.gain(*best) : block_.gain(b);
    bound.add(blocker(b), -lifted);
    if (upgrades) {
      bound.constant += lifted;
    } else {
      bound.add(blocker(*best), lifted);
    }
    inside.erase(best);
  }
  if (unpaired > 0) kLifting.record(inside.size() < unpaired);
}

}  // namespace twostage::interdiction
