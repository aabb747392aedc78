#include "oracle/exact_stage.h"

#include "exact/branch_and_bound.h"
#include "exact/rounded_data.h"
#include "exact/simplex.h"

namespace twostage {
namespace {

using exact::Optimum;

/// The best point of `program` with the integer values of `point`.
Optimum with_integers_of(exact::Program program, const exact::Point& point, exact::Effort& effort) {
  const std::vector<Column>& columns = program.milp.columns;
  if (!std::all_of(columns.begin(), columns.end(), std::mem_fn(&Column::integer))) {
    program.fix_integers(point);
    return exact::solve_lp(program, effort);
  }
  if (!program.admits(point)) return {Outcome::Infeasible};
  return {Outcome::Optimal, program.objective(point), point};
}

/// The numbers of `row` that are finite.
SparseVector numbers_of(const StageRow& row) {
  SparseVector numbers = row.leader;
  numbers.insert(numbers.end(), row.follower.begin(), row.follower.end());
  for (const double side : {row.lower, row.upper}) {
    if (std::isfinite(side)) numbers.push_back({0, side});
  }
  return numbers;
}

/// `row` in the whole numbers that its rounded ones stand for, if they do.
StageRow as_meant(StageRow row) {
  const double unit = exact::hidden_unit(numbers_of(row));
  if (unit == 0) return row;
  for (SparseVector* part : {&row.leader, &row.follower}) {
    for (Entry& entry : *part) entry.value = std::rint(entry.value / unit);
  }
  row.lower = std::rint(row.lower / unit);
  row.upper = std::rint(row.upper / unit);
  return row;
}

std::vector<double> as_meant(std::vector<double> costs) {
  if (const double unit = exact::hidden_unit(sparse(costs)); unit > 0) {
    for (double& cost : costs) cost = std::rint(cost / unit);
  }
  return costs;
}

}  // namespace

long least_exact_work(const Stage& stage) {
  constexpr long kWorkPerEntry = 100;
  constexpr long kWorkPerVariable = 1500;
  long work = kWorkPerVariable * (std::ssize(stage.columns()) + std::ssize(stage.all_rows()));
  for (const StageRow& row : stage.all_rows())
    work += kWorkPerEntry * (std::ssize(row.leader) + std::ssize(row.follower));
  return work;
}

bool ties_matter_in(const Stage& stage) {
  const auto costs_are = [&](double sign) {
    return std::equal(stage.columns().begin(), stage.columns().end(), stage.follower_cost().begin(),
                      [&](const Column& column, double own) { return column.cost == sign * own; });
  };
  return !stage.coupling_rows().empty() || !(costs_are(1) || costs_are(-1));
}

bool has_delicate_ties(const Stage& stage) {
  constexpr double kWidestRange = 1e5;
  constexpr double kMostSteps = 1e7;
  const SparseVector costs = sparse(stage.follower_cost());
  double smallest = kInfinity;
  double largest = 0;
  for (const Entry& cost : costs) {
    smallest = std::min(smallest, std::abs(cost.value));
    largest = std::max(largest, std::abs(cost.value));
  }
  if (const double step = activity_step(costs, stage.columns()); step > 0)
    return largest >= kMostSteps * step;
  // Costs that nearly cancel act as a small one.
  std::vector<double> sizes;
  for (const Entry& cost : costs) sizes.push_back(std::abs(cost.value));
  std::sort(sizes.begin(), sizes.end());
  const auto nearly_equal = [](double low, double high) {
    return low < high && (high - low) * kMostSteps <= high;
  };
  return largest >= kWidestRange * smallest ||
         std::adjacent_find(sizes.begin(), sizes.end(), nearly_equal) != sizes.end();
}

ExactStage::ExactStage(const Stage& stage, std::span<const double> leader, exact::Effort& effort)
    : stage_(stage),
      leader_(leader),
      effort_(effort),
      exact_leader_(exact::decimals(leader)),
      costs_(as_meant(stage.follower_cost())),
      follower_(stage.columns()) {
  follower_.set_costs(costs_);
  for (const StageRow& row : stage.follower_rows()) add_row(follower_, row, 0);
  for (const StageRow& row : stage.all_rows()) rounded_link_ |= uncertainty(row.leader, leader) > 0;
}

/// `widening` counts in row tolerances.
void ExactStage::add_row(exact::Program& program, const StageRow& written_row, double widening) const {
  const StageRow row = as_meant(written_row);
  const exact::Rational used = exact::dot(row.leader, exact_leader_);
  const double room = widening * row_tolerance(row.follower);
  const auto side = [&](double written, double move) -> exact::Bound {
    if (std::isinf(written)) return std::nullopt;
    return exact::Rational(exact::decimal(written) - used + move);
  };
  program.add_row(row.follower, side(row.lower, -room), side(row.upper, room));
}

void ExactStage::snap_to(std::span<const double> reply) {
  snapped_ = true;
  const exact::Point point = exact::decimals(reply);
  const auto snap = [&](int v, const exact::Rational& value, double reach) {
    const exact::Bound& lower = follower_.lower[v];
    const exact::Bound& upper = follower_.upper[v];
    follower_.set_bounds(v, lower && value - *lower <= reach ? value : lower,
                         upper && *upper - value <= reach ? value : upper);
  };
  for (int j = 0; j < follower_.columns(); ++j) {
    // A value may lie a little past its bound, but not where a penalty would pay for the step.
    const Column& column = stage_.columns()[j];
    const double nearest = std::max(column.lower, std::min(reply[j], column.upper));
    const double price = std::max(std::abs(column.cost), std::abs(stage_.follower_cost()[j]));
    const bool profits =
        uncertainty(nearest) == 0 && price * std::abs(nearest - reply[j]) > tolerance::kFeasibility;
    if (!profits) snap(j, point[j], uncertainty(reply[j]));
  }
  int v = follower_.columns();
  for (const StageRow& written : stage_.follower_rows()) {
    const StageRow row = as_meant(written);
    snap(v++, exact::dot(row.follower, point),
         uncertainty(row.leader, leader_) + uncertainty(row.follower, reply));
  }
}

Optimum ExactStage::completed(std::span<const double> guess) {
  return with_integers_of(follower_, exact::decimals(guess), effort_);
}

Optimum ExactStage::search(const exact::Program& program, Optimum start) {
  if (start.outcome == Outcome::Unknown || start.outcome == Outcome::Unbounded) return start;
  return program.has_integer_column() ? exact::solve_milp(program, std::move(start), effort_) : start;
}

Optimum ExactStage::best_reply(std::span<const double> guess) {
  if (guess.empty()) return exact::solve_milp(follower_, {}, effort_);
  if (rounded_link_ && !snapped_) snap_to(guess);
  Optimum start = completed(guess);
  const auto misses_by_roundoff = [&](const StageRow& row) { return holds(row.given(leader_), guess, 0); };
  const auto rows = stage_.follower_rows();
  if (start.outcome == Outcome::Infeasible && !snapped_ &&
      std::all_of(rows.begin(), rows.end(), misses_by_roundoff)) {
    snap_to(guess);
    start = completed(guess);
  }
  return search(follower_, std::move(start));
}

Optimum ExactStage::search_ties(const Optimum& best, std::span<const double> cost,
                                std::span<const StageRow> rows, double widening,
                                std::span<const double> guess) {
  exact::Program ties = follower_;
  if (ties.has_integer_column()) {
    ties.add_row(sparse(costs_), std::nullopt, best.value);
  } else {
    for (const auto& [variable, value] : best.face) ties.fix(variable, value);
  }
  for (const StageRow& row : rows) add_row(ties, row, widening);
  ties.set_costs(cost);
  Optimum start{Outcome::Infeasible};
  if (!guess.empty() && ties.has_integer_column())
    start = with_integers_of(ties, exact::decimals(guess), effort_);
  if (start.outcome == Outcome::Infeasible) start = with_integers_of(ties, best.point, effort_);
  return search(ties, std::move(start));
}

Optimum ExactStage::break_tie(const Optimum& best, std::span<const double> cost, bool coupled,
                              std::span<const double> guess) {
  const std::span<const StageRow> rows = coupled ? stage_.coupling_rows() : std::span<const StageRow>();
  Optimum tie = search_ties(best, cost, rows, 0, guess);
  if (tie.outcome != Outcome::Infeasible || rows.empty()) return tie;
  const auto met_but_for_roundoff = [&](const StageRow& row) { return holds(row.given(leader_), guess, 0); };
  const bool rounding_may_bar =
      snapped_ || (!guess.empty() && std::all_of(rows.begin(), rows.end(), met_but_for_roundoff));
  return rounding_may_bar ? search_ties(best, cost, rows, 0.5, guess) : tie;
}

/// Optimal for yes, Infeasible for no.
Outcome ExactStage::ties_meet_coupling_rows(const Optimum& best) {
  for (const StageRow& row : stage_.coupling_rows()) {
    for (const double sign : {1.0, -1.0}) {
      if (std::isinf(sign > 0 ? row.lower : row.upper)) continue;
      std::vector<double> cost(stage_.columns().size());
      for (const auto& [j, value] : row.follower) cost[j] = sign * value;
      const Optimum extreme = break_tie(best, cost, false);
      if (extreme.outcome == Outcome::Unbounded) return Outcome::Infeasible;
      if (extreme.outcome != Outcome::Optimal) return Outcome::Unknown;
      if (!holds(row.given(leader_), exact::nearest(extreme.point), snapped_ ? 1 : 0))
        return Outcome::Infeasible;
    }
  }
  return Outcome::Optimal;
}

Optimum ExactStage::reaction(const Optimum& best, bool pessimistic, std::span<const double> guess) {
  std::vector<double> cost;
  for (const Column& column : stage_.columns()) cost.push_back(pessimistic ? -column.cost : column.cost);
  if (!pessimistic) return break_tie(best, cost, true, guess);
  if (const Outcome coupling = ties_meet_coupling_rows(best); coupling != Outcome::Optimal) return {coupling};
  Optimum worst = break_tie(best, cost, false, guess);
  if (worst.outcome == Outcome::Unbounded) return {Outcome::Infeasible};
  worst.value = -worst.value;
  return worst;
}

}  // namespace twostage
