#include "engines/complementarity/pair_branching.h"

#include <utility>

namespace twostage::complementarity {
namespace {

BoundChange side_of(const Pair& pair, int side) {
  return side == 0 ? pair.idle() : pair.tight();
}

}  // namespace

PairBranching::Sides PairBranching::moves(Node& node, int pair) const {
  const std::span<const double> values = node.lp().values();
  return {values[pairs_[pair].multiplier], std::abs(values[pairs_[pair].variable] - pairs_[pair].bound)};
}

PairBranching::Sides PairBranching::expected(Node& node, int pair) const {
  Sides rises = moves(node, pair);
  for (const int side : {0, 1}) {
    const MeanRise& mean = rises_[pair][side].count > 0 ? rises_[pair][side] : overall_[side];
    if (mean.count > 0) rises[side] *= mean.sum / mean.count;
  }
  return rises;
}

void PairBranching::note(int pair, int side, double rise, double move) {
  if (move < tolerance::kFeasibility) return;
  for (MeanRise* mean : {&rises_[pair][side], &overall_[side]}) {
    mean->sum += rise / move;
    ++mean->count;
  }
}

void PairBranching::learn(Node& node) {
  const int pair = std::exchange(last_.pair, -1);
  if (pair < 0 || node.depth() != last_.depth + 1 || !pairs_[pair].decided(node)) return;
  const bool idle = node.upper()[pairs_[pair].multiplier] <= 0;
  if (idle == (last_.side == 0))
    note(pair, last_.side, std::max(0.0, node.lp().objective() - last_.objective), last_.move);
}

long PairBranching::work() const {
  long work = 0;
  for (const DetachedDual& dual : duals_) work += dual.work();
  return work;
}

void PairBranching::copy_idle_sides(const Node& node, DetachedDual& dual) const {
  for (int place = 0; place < std::ssize(dual.pairs()); ++place)
    dual.set_idle(place, node.upper()[pairs_[dual.pairs()[place]].multiplier] <= 0);
}

bool PairBranching::lacks_multipliers(const Node& node) {
  return std::ranges::any_of(duals_, [&](DetachedDual& dual) {
    copy_idle_sides(node, dual);
    return dual.solve() == LpStatus::Infeasible;
  });
}

/// Positive for every side that is slack and undecided.
double PairBranching::expected_tight_rise(Node& node, int pair) const {
  if (pairs_[pair].decided(node)) return 0;
  const double known_rate = std::abs(node.lp().reduced_costs()[pairs_[pair].variable]);
  return std::max(expected(node, pair)[1], std::max(known_rate, tolerance::kLpError) * moves(node, pair)[1]);
}

double PairBranching::tight_rise(Node& node, int pair, double cutoff) {
  if (!probes_) return expected_tight_rise(node, pair);
  const double rise = node.look_ahead(pairs_[pair].tight());
  kPairProbing.record(rise == kInfinity);
  const double seen = std::min(rise, cutoff - node.lp().objective());
  if (seen < kInfinity) note(pair, 1, seen, moves(node, pair)[1]);
  return rise;
}

std::optional<std::vector<Entry>> PairBranching::find_violated(Node& node) {
  std::vector<double> values(node.lp().values().begin(), node.lp().values().end());
  for (DetachedDual& dual : duals_) {
    copy_idle_sides(node, dual);
    std::vector<double> rises;
    for (const int pair : dual.pairs()) rises.push_back(expected_tight_rise(node, pair));
    // A side of a large rise that these multipliers still need is likely to be among the blocking ones.
    const double largest = std::max(std::ranges::max(rises), tolerance::kLpError);
    for (int place = 0; place < std::ssize(rises); ++place)
      dual.set_cost(place, std::pow(rises[place] / largest, 2));
    const LpStatus status = dual.solve();
    if (status == LpStatus::Infeasible) return std::nullopt;
    for (int place = 0; place < std::ssize(rises); ++place)
      values[pairs_[dual.pairs()[place]].multiplier] =
          status == LpStatus::Optimal ? dual.multiplier(place) : 1;
  }
  return violated_pairs(pairs_, node, values);
}

int PairBranching::costliest_side(Node& node, const DetachedDual& dual) const {
  Entry costliest{-1, 0};
  for (int place = 0; place < std::ssize(dual.pairs()); ++place) {
    const double rise = dual.multiplier(place) > 0 ? expected_tight_rise(node, dual.pairs()[place]) : 0;
    if (rise > costliest.value) costliest = {place, rise};
  }
  return costliest.index;
}

bool PairBranching::branch_on_blockers(Node& node, DetachedDual& dual, double cutoff) {
  const auto pair_at = [&](const Entry& side) -> const Pair& { return pairs_[dual.pairs()[side.index]]; };
  std::vector<Entry> sides;  // each with the rise of its tight child
  LpStatus status = dual.solve();
  while (status == LpStatus::Optimal) {
    const int place = costliest_side(node, dual);
    if (place < 0 || std::ranges::count(sides, place, &Entry::index) > 0) break;
    sides.push_back({place, 0});
    dual.set_idle(place, true);
    status = dual.solve();
  }
  if (sides.empty()) return false;
  const bool blocked = status == LpStatus::Infeasible;
  kBlockingSides.record(blocked);
  if (blocked) std::erase_if(sides, [&](const Entry& side) { return !dual.blocks(side.index); });
  for (Entry& side : sides) side.value = tight_rise(node, dual.pairs()[side.index], cutoff);
  // The child with the least rise has the largest subtree, so it is the one to hold all others idle.
  std::ranges::stable_sort(sides, std::greater(), &Entry::value);
  std::vector<Child> children;
  Child idle;
  for (const Entry& side : sides) {
    if (side.value < kInfinity) children.emplace_back(idle).bounds.push_back(pair_at(side).tight());
    idle.bounds.push_back(pair_at(side).idle());
  }
  if (!blocked) children.push_back(std::move(idle));
  std::ranges::reverse(children);
  node.branch(std::move(children));
  return true;
}

void PairBranching::resolve(Node& node, std::span<const Entry> violated, double cutoff) {
  const auto holds_worst = [&](const DetachedDual& dual) {
    return std::ranges::count(dual.pairs(), violated.front().index) > 0;
  };
  const auto dual = std::ranges::find_if(duals_, holds_worst);
  if (dual != duals_.end()) {
    const bool branched = branch_on_blockers(node, *dual, cutoff);
    if (branched) return;
  }
  constexpr int kReliable = 2;
  constexpr int kMostFruitlessProbes = 4;
  const double least_rise = slack(node.lp().objective(), tolerance::kLpError);
  const auto merit = [&](const Sides& rises) {
    return std::max(least_rise, rises[0]) * std::max(least_rise, rises[1]);
  };
  std::vector<Entry> candidates;
  for (const Entry& pair : violated) candidates.push_back({pair.index, merit(expected(node, pair.index))});
  std::ranges::stable_sort(candidates, std::greater(), &Entry::value);
  Entry best{candidates.front().index, 0};
  Sides best_rises{};
  int fruitless = 0;
  for (const Entry& candidate : candidates) {
    const int k = candidate.index;
    Sides rises = expected(node, k);
    const bool reliable = std::min(rises_[k][0].count, rises_[k][1].count) >= kReliable;
    if (probes_ && !reliable && fruitless < kMostFruitlessProbes) {
      ++fruitless;
      for (const int side : {1, 0}) {
        rises[side] = node.look_ahead(side_of(pairs_[k], side));
        kPairProbing.record(rises[side] == kInfinity);
        if (rises[side] == kInfinity) return node.tighten(side_of(pairs_[k], 1 - side));
        note(k, side, rises[side], moves(node, k)[side]);
      }
    }
    if (merit(rises) <= best.value) continue;
    best = {k, merit(rises)};
    best_rises = rises;
    if (!reliable && fruitless < kMostFruitlessProbes) fruitless = 0;
  }
  const int first = best_rises[1] < best_rises[0] ? 1 : 0;
  const Pair& pair = pairs_[best.index];
  last_ = {best.index, first, node.depth(), moves(node, best.index)[first], node.lp().objective()};
  node.branch({{{side_of(pair, first)}}, {{side_of(pair, 1 - first)}}});
}

bool PairBranching::branch_on_any(Node& node) const {
  const auto pair =
      std::ranges::find_if(pairs_, [&](const Pair& candidate) { return !candidate.decided(node); });
  if (pair == pairs_.end()) return false;
  node.branch({{{pair->idle()}}, {{pair->tight()}}});
  return true;
}

void PairBranching::propagate(Node& node) const {
  for (const Pair& pair : pairs_) {
    if (pair.decided(node)) continue;
    const double margin = slack(pair.bound, tolerance::kFeasibility);
    const bool out_of_reach = node.lower()[pair.variable] > pair.bound + margin ||
                              node.upper()[pair.variable] < pair.bound - margin;
    if (out_of_reach) node.tighten(pair.idle());
    if (node.lower()[pair.multiplier] > tolerance::kFeasibility) node.tighten(pair.tight());
  }
}

}  // namespace twostage::complementarity
