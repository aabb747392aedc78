#include "engines/heuristics/local_search.h"

namespace twostage::heuristics {

LocalSearch::LocalSearch(const Run& run, Refiner& refiner, std::uint64_t seed)
    : run_(run), refiner_(refiner), seed_(run.options.seed + seed), first_stage_(run.problem.first_stage()) {}

bool LocalSearch::improve(long total_work, std::span<const double> relaxed) {
  constexpr long kShortestTurn = 3'000'000;
  constexpr long kTurnsInAll = 50;
  constexpr long kHeadStart = 60'000'000;  // most searches are over by then
  if (total_work < kHeadStart || !run_.options.uses(kLocalSearch)) return false;
  const long length = std::max(kShortestTurn, total_work / kTurnsInAll);
  const bool due = budget_.due(total_work, static_cast<double>(length));
  if (!due) return false;
  const double before = refiner_.value();
  const long began = spent();
  take_turn(length, relaxed);
  // A turn with nothing to do is charged too, so that the next one is not due at once.
  return budget_.record(refiner_.value() < before, std::max(length, spent() - began));
}

void LocalSearch::take_turn(long length, std::span<const double> relaxed) {
  if (!moves_) {
    moves_.emplace(run_.problem, seed_);
    blocks_.emplace(run_);
  }
  // Replicas draw alike while they are in step, and then each takes a seed of its own.
  const int replica = run_.group != nullptr && !run_.group->in_step() ? run_.group->index() : 0;
  if (replica != seeded_replica_) moves_->reseed(seed_ + replica);
  seeded_replica_ = replica;
  if (!moves_->possible()) return;
  const long end = spent() + length;
  if (!relaxed.empty()) visit(moves_->rounded(relaxed), current_.value);
  while (refiner_.value() < kInfinity && spent() < end && !run_.stop.requested()) step();
}

/// Whether it has no decision to go on from, or has tried in vain for long.
bool LocalSearch::stuck() const {
  constexpr long kTriesPerColumn = 3;
  constexpr long kMostTries = 400;
  return current_.decision.empty() ||
         failures_ > std::min(kMostTries, kTriesPerColumn * run_.problem.leader_columns);
}

/// A paired test on the scenarios priced so far, so that most bad neighbours cost only a few of them.
bool LocalSearch::clearly_worse(const Priced& candidate, double own_cost) const {
  constexpr std::size_t kLeastSample = 4;
  constexpr double kStandardErrors = 2;
  const std::size_t count = candidate.costs.size();
  if (count < kLeastSample || !std::has_single_bit(count) || current_.costs.empty()) return false;
  double mean = 0;
  double square = 0;
  const auto size = static_cast<double>(count);
  for (std::size_t s = 0; s < count; ++s) {
    const double change = candidate.costs[s] - current_.costs[s];
    mean += change / size;
    square += change * change / size;
  }
  const double error = std::sqrt(std::max(0.0, square - mean * mean) / (size - 1));
  return own_cost - first_stage_.objective(current_.decision) + mean > kStandardErrors * error;
}

/// Makes `decision` the current one if it is allowed and costs less than `limit`.
bool LocalSearch::visit(std::span<const double> decision, double limit) {
  const Problem& problem = run_.problem;
  if (decision.empty() || !first_stage_.admits(decision)) return false;
  const double own_cost = first_stage_.objective(decision);
  const double room = problem.scenario_count() == 1 ? limit - own_cost : kInfinity;
  Priced priced{{decision.begin(), decision.end()}};
  for (int s = 0; s < problem.scenario_count(); ++s) {
    work_ -= blocks_->work();
    Answer answer =
        blocks_->applies() ? blocks_->reaction(s, decision) : refiner_.oracle().reaction(s, decision, room);
    work_ += blocks_->work();
    if (answer.outcome != Outcome::Optimal || run_.stop.requested()) return false;
    priced.costs.push_back(answer.reply.leader_cost);
    priced.reply = std::move(answer.reply.decisions);
    if (limit < kInfinity && clearly_worse(priced, own_cost)) return false;
  }
  priced.value = own_cost + run_.options.risk.measure(problem.scenarios, priced.costs);
  if (!(priced.value < limit)) return false;
  if (priced.value < current_.value - slack(current_.value)) failures_ = 0;
  current_ = std::move(priced);
  if (current_.value < std::min(best_seen_, refiner_.value()) - slack(current_.value))
    refiner_.offer(current_.decision);
  best_seen_ = std::min(best_seen_, current_.value);
  find_closing_moves();
  return true;
}

/// In a recourse problem the leader wants no reply closed.
void LocalSearch::find_closing_moves() {
  const Problem& problem = run_.problem;
  closing_.clear();
  if (problem.stochastic() || run_.structure.alignment == Alignment::Agreed) return;
  std::vector<double> point = current_.decision;
  point.insert(point.end(), current_.reply.begin(), current_.reply.end());
  for (const Row& row : std::span(problem.core.rows).subspan(problem.first_follower_row())) {
    ++work_;
    if (row.entries.empty() || row.entries.front().index >= problem.leader_columns) continue;
    const double activity = dot(row.entries, point);
    for (const auto& [j, value] : row.entries) {
      if (j >= problem.leader_columns || !first_stage_.columns[j].integer) continue;
      const double sign = point[j] + 1 <= first_stage_.columns[j].upper ? 1 : -1;
      if (activity + sign * value > row.upper || activity + sign * value < row.lower)
        closing_.push_back({j, sign});
    }
    work_ += 4 * std::ssize(row.entries);
  }
}

/// Tries one neighbour.
void LocalSearch::step() {
  constexpr int kLongestKick = 4;
  constexpr long kWorkPerStep = 100;
  work_ += kWorkPerStep;
  const bool overtaken = refiner_.value() < best_seen_ - slack(best_seen_);
  if (overtaken || stuck()) {
    best_seen_ = refiner_.value();
    kicks_left_ = overtaken ? 0 : 1 + restarts_ % kLongestKick;
    if (!overtaken) ++restarts_;
    visit(refiner_.incumbent(), kInfinity);
    failures_ = 0;
    if (current_.decision.empty()) return;
  }
  ++failures_;
  const double limit = kicks_left_ > 0 ? kInfinity : current_.value + slack(current_.value);
  const std::vector<double> neighbour = moves_->neighbour(current_.decision, closing_);
  if (neighbour == current_.decision) return;
  const bool moved = visit(neighbour, limit);
  if (moved && kicks_left_ > 0) --kicks_left_;
}

}  // namespace twostage::heuristics
