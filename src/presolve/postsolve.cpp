#include "presolve/postsolve.h"

#include "model/stage.h"
#include "presolve/decimal.h"

namespace twostage::reduction {
namespace {

/// The outcomes that make up a scenario, counted as in OutcomeChange.
void find_outcomes(const ScenarioSet& scenarios, int scenario, std::vector<int>& outcomes) {
  outcomes.clear();
  long first = 0;
  scenarios.for_each_outcome(scenario, [&](const Scenario& outcome) {
    const std::vector<Scenario>& block = scenarios.blocks()[outcomes.size()].outcomes;
    outcomes.push_back(static_cast<int>(first + (&outcome - block.data())));
    first += std::ssize(block);
  });
}

/// The sides of the definition's row under `outcomes`, less the activity of its entries.
Interval room_left(const Definition& definition, std::span<const int> outcomes,
                   std::span<const double> point) {
  Interval sides{definition.row.lower, definition.row.upper};
  SparseVector entries;
  const auto apply = [&](const Change& change) {
    if (change.kind != Change::Kind::Coefficient) {
      (change.kind == Change::Kind::RowLower ? sides.lower : sides.upper) = change.value;
      return;
    }
    if (entries.empty()) entries = definition.row.entries;
    for (Entry& entry : entries) entry.value = entry.index == change.column ? change.value : entry.value;
  };
  auto next = definition.changes.begin();
  const auto end = definition.changes.end();
  for (const int outcome : outcomes) {
    next = std::ranges::lower_bound(next, end, outcome, {}, &OutcomeChange::outcome);
    for (; next != end && next->outcome == outcome; ++next) apply(next->change);
  }
  const double used = dot(entries.empty() ? definition.row.entries : entries, point);
  return {sides.lower - used, sides.upper - used};
}

double defined_value(const Definition& definition, std::span<const int> outcomes,
                     std::span<const double> point) {
  const Interval room = room_left(definition, outcomes, point);
  const double from = room.lower / definition.pivot;
  const double to = room.upper / definition.pivot;
  const double value = std::clamp(0.0, std::min(from, to), std::max(from, to));
  return std::clamp(value, definition.bounds.lower, definition.bounds.upper) + 0.0;
}

/// The same without round-off, or NaN. A leader's column is data to the follower, so its last digit counts.
double exact_value(const Definition& definition, std::span<const double> point) {
  if (definition.row.lower != definition.row.upper || !definition.changes.empty()) return std::nan("");
  double rest = definition.row.lower;
  for (const auto& [j, value] : definition.row.entries)
    rest = exact_sum(rest, exact_product(-value, point[j]));
  return std::clamp(exact_quotient(rest, definition.pivot), definition.bounds.lower, definition.bounds.upper);
}

Reply reply_at(const Stage& stage, std::span<const double> decisions) {
  Reply reply{{decisions.begin(), decisions.end()}};
  for (std::size_t j = 0; j < decisions.size(); ++j) {
    reply.leader_cost += stage.columns()[j].cost * decisions[j];
    reply.follower_cost += stage.follower_cost()[j] * decisions[j];
  }
  return reply;
}

}  // namespace

std::vector<double> Postsolve::reduce(const Problem& original, std::span<const double> point) const {
  std::vector<double> factor(original.core.columns.size(), 1);
  std::vector<double> shift(factor.size());  // reduced = factor·original + shift
  for (const auto& [j, pivot, row, bounds, changes] : definitions) {
    if (row.entries.size() != 1 || row.entries[0].index != j) continue;
    factor[j] *= -pivot / row.entries[0].value;
    shift[j] = (row.lower - pivot * shift[j]) / row.entries[0].value;
  }
  std::vector<double> reduced;
  const auto add = [&](bool leader, std::size_t offset) {
    for (const int j : kept_columns) {
      if ((j < original.leader_columns) == leader)
        reduced.push_back(factor[j] * point[j + offset] + shift[j]);
    }
  };
  add(true, 0);
  for (std::size_t offset = 0; original.leader_columns + offset < point.size();
       offset += original.follower_columns())
    add(false, offset);
  return reduced;
}

Solution Postsolve::restore(const Problem& original, const Solution& reduced) const {
  Solution solution;
  solution.replies.reserve(reduced.replies.size());
  Stage stage(original);
  std::vector<int> outcomes;
  std::vector<double> point(original.core.columns.size());
  for (int s = 0; s < std::ssize(reduced.replies); ++s) {
    find_outcomes(original.scenarios, s, outcomes);
    const std::size_t leaders = reduced.leader.size();
    for (std::size_t k = 0; k < kept_columns.size(); ++k)
      point[kept_columns[k]] = k < leaders ? reduced.leader[k] : reduced.replies[s].decisions[k - leaders];
    for (auto definition = definitions.rbegin(); definition != definitions.rend(); ++definition) {
      const double exact =
          definition->column < original.leader_columns ? exact_value(*definition, point) : std::nan("");
      point[definition->column] = std::isnan(exact) ? defined_value(*definition, outcomes, point) : exact;
    }
    stage.select(s);
    solution.replies.push_back(reply_at(stage, std::span(point).subspan(original.leader_columns)));
  }
  solution.leader.assign(point.begin(), point.begin() + original.leader_columns);
  return solution;
}

}  // namespace twostage::reduction
