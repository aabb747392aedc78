#include "engines/heuristics/local_search.h"

namespace twostage::heuristics {

LocalSearch::LocalSearch(const Run& run, Refiner& refiner, std::uint64_t seed)
    : run_(run), refiner_(refiner), moves_(run.problem, seed), first_stage_(run.problem.first_stage()) {}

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
    Answer answer = refiner_.oracle().reaction(s, decision, room);
    if (answer.outcome != Outcome::Optimal || run_.stop.requested()) return false;
    priced.costs.push_back(answer.reply.leader_cost);
    priced.reply = std::move(answer.reply.decisions);
    if (limit < kInfinity && clearly_worse(priced, own_cost)) return false;
  }
  priced.value = own_cost + run_.options.risk.measure(problem.scenarios, priced.costs);
  if (!(priced.value < limit)) return false;
  if (priced.value < current_.value - slack(current_.value)) failures_ = 0;
  current_ = std::move(priced);
  if (current_.value < refiner_.value()) refiner_.offer(current_.decision);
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

void LocalSearch::jump_to(std::span<const double> decision) {
  if (visit(decision, kInfinity)) failures_ = 0;
}

void LocalSearch::try_rounding(std::span<const double> point) {
  visit(moves_.rounded(point), current_.value);
}

void LocalSearch::step() {
  constexpr int kLongestKick = 4;
  const bool overtaken = refiner_.value() < best_seen_ - slack(best_seen_);
  if (overtaken || stuck()) {
    best_seen_ = refiner_.value();
    kicks_left_ = overtaken ? 0 : 1 + restarts_++ % kLongestKick;
    jump_to(refiner_.incumbent());
    if (current_.decision.empty()) return;
  }
  ++failures_;
  const double limit = kicks_left_ > 0 ? kInfinity : current_.value + slack(current_.value);
  const std::vector<double> neighbour = moves_.neighbour(current_.decision, closing_);
  if (neighbour != current_.decision && visit(neighbour, limit) && kicks_left_ > 0) --kicks_left_;
}

}  // namespace twostage::heuristics
