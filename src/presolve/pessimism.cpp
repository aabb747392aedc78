// A pessimistic follower minimises d·y and then maximises the leader's cost d¹·y. If d·y moves in whole steps
// and K exceeds the range of d¹·y, those replies are just the ones that minimise (K·d − d¹)·y. They all cost
// the leader the same, so without coupling rows the problem with these costs can be solved as an optimistic
// one.
#include "presolve/decimal.h"
#include "presolve/reductions.h"

namespace twostage::reduction {
namespace {

/// The widest range of the new objective, in steps of the leader's cost, that the LPs tell apart with ease.
constexpr double kMostTieBreakingSteps = 1e8;

/// `costs` in whole steps, or nothing where they do not move in steps.
std::optional<SparseVector> in_steps(const Workspace& work, SparseVector costs) {
  const double step = common_step(costs);
  if (step == 0) return std::nullopt;
  // The step is a quotient in floating point, so the proportions are checked on the decimals.
  const Entry first = costs.front();
  for (auto& [j, cost] : costs) {
    const double steps = std::rint(cost / step);
    const bool exact =
        exact_product(steps, first.value) == exact_product(cost, std::rint(first.value / step));
    if (!exact || !work.columns[j].integer) return std::nullopt;
    cost = steps;
  }
  return costs;
}

bool are_multiples(const SparseVector& left, const SparseVector& right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [&](const Entry& a, const Entry& b) {
                      return a.index == b.index && a.value * right[0].value == b.value * left[0].value;
                    });
}

}  // namespace

void break_ties_by_cost(Workspace& work) {
  const auto couples = [&](const Constraint& row) { return !row.removed && work.coupling(row); };
  if (std::any_of(work.rows.begin(), work.rows.end(), couples)) return;
  SparseVector own;
  SparseVector leaders;
  for (int j = 0; j < std::ssize(work.columns); ++j) {
    const Variable& column = work.columns[j];
    if (!column.follower || column.removed) continue;
    if (column.random_costs) return;
    if (column.follower_cost != 0) own.push_back({j, column.follower_cost});
    if (column.cost != 0) leaders.push_back({j, column.cost});
  }
  if (own.empty() || leaders.empty()) return;
  const auto primary = in_steps(work, std::move(own));
  const auto secondary = in_steps(work, std::move(leaders));
  // With proportional costs there are no ties to break, and the engines make use of the proportion.
  if (!primary || !secondary || are_multiples(*primary, *secondary)) return;
  const auto range = [&](const SparseVector& costs) {
    return work.reach(costs, 1).value() + work.reach(costs, -1).value();
  };
  const double weight = std::floor(range(*secondary)) + 1;
  if (!(weight * std::max(1.0, range(*primary)) <= kMostTieBreakingSteps)) return;
  for (const auto& [j, steps] : *primary) work.columns[j].follower_cost = weight * steps;
  for (const auto& [j, steps] : *secondary) work.columns[j].follower_cost -= steps;
  work.pessimistic = false;
  work.count("objectives that break ties");
}

}  // namespace twostage::reduction
