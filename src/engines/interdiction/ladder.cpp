#include "engines/interdiction/ladder.h"

#include <set>

#include "search/milp_solver.h"

namespace twostage::interdiction {
namespace {

double limit_under(const RowSide& side, const std::set<Literal>& attacks) {
  double limit = side.loosest_limit();
  for (const Entry& entry : side.leader)
    limit -= attacks.contains(Literal::attacking(entry)) ? std::abs(entry.value) : 0;
  return limit;
}

/// The literals beyond `attacks` for which `reply` leaves no room.
std::vector<Literal> escapes_of(const GainBlock& block, std::span<const double> reply,
                                const std::set<Literal>& attacks) {
  std::set<Literal> escapes;
  for (const RowSide& side : block.sides) {
    double room = limit_under(side, attacks) - dot(side.follower, reply) +
                  tolerance::kLastDigits * std::abs(side.limit);
    for (const Entry& entry : side.leader) {
      if (attacks.contains(Literal::attacking(entry))) continue;
      if (std::abs(entry.value) <= room) {
        room -= std::abs(entry.value);
      } else {
        escapes.insert(Literal::attacking(entry));
      }
    }
  }
  return {escapes.begin(), escapes.end()};
}

}  // namespace

bool build_ladder(GainBlock& block, const Stop& stop) {
  constexpr int kMostItems = 300;
  constexpr std::size_t kMostEscapes = 2;
  constexpr long kNodes = 100;
  if (block.size() > kMostItems) return false;
  Milp milp{block.items};
  for (Column& column : milp.columns) column.cost = -column.cost;
  for (const RowSide& side : block.sides) milp.add_row({side.follower, -kInfinity, side.loosest_limit()});
  MilpSolver solver(std::move(milp), stop);
  std::vector<Rung> ladder;
  std::set<Literal> attacks;
  bool singles = true;
  while (ladder.empty() || !ladder.back().escapes.empty()) {
    for (int k = 0; k < std::ssize(block.sides); ++k)
      solver.set_row_bounds(k, -kInfinity, limit_under(block.sides[k], attacks));
    const MilpResult best = solver.solve({.nodes = kNodes});
    if (best.outcome == Outcome::Infeasible && !ladder.empty()) {
      // A decision that sets all these literals is not allowed, but one that sets some of each rung may be.
      ladder.push_back({singles ? ladder.back().gain : block.least_gain});
      break;
    }
    if (best.outcome != Outcome::Optimal) return false;
    const double gain = std::min(block.gain_of(best.point), ladder.empty() ? kInfinity : ladder.back().gain);
    const Rung& rung = ladder.emplace_back(Rung{gain, escapes_of(block, best.point, attacks)});
    if (rung.escapes.size() > kMostEscapes) return false;
    singles = singles && rung.escapes.size() <= 1;
    attacks.insert(rung.escapes.begin(), rung.escapes.end());
  }
  if (ladder.back().gain == -kInfinity) return false;
  block.ladder = std::move(ladder);
  return true;
}

GainBound ladder_bound(std::span<const Rung> ladder, std::span<const double> point, int leader_columns) {
  GainBound bound{ladder.front().gain, std::vector<double>(leader_columns)};
  const Rung* safest = nullptr;
  double least_attack = 1;
  for (std::size_t k = 0; k + 1 < ladder.size(); ++k) {
    const double attack = sum_at(ladder[k].escapes, point);
    if (attack < least_attack) {
      least_attack = attack;
      safest = &ladder[k];
    }
    const double fall = ladder[k].gain - ladder[k + 1].gain;
    if (safest == nullptr) {
      bound.constant -= fall;
      continue;
    }
    for (const Literal literal : safest->escapes) bound.add(literal, -fall);
  }
  return bound;
}

}  // namespace twostage::interdiction
