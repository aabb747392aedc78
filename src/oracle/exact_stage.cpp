#include "oracle/exact_stage.h"

#include "exact/branch_and_bound.h"
#include "exact/simplex.h"

namespace twostage {
namespace {

using exact::Optimum;

/// The best point of `program` with the integer values of `point`.
Optimum with_integers_of(exact::Program program, const exact::Point& point, exact::Effort& effort) {
  if (!std::ranges::all_of(program.milp.columns, &Column::integer)) {
    program.fix_integers(point);
    return exact::solve_lp(program, effort);
  }
  if (!program.admits(point)) return {Outcome::Infeasible};
  return {Outcome::Optimal, program.objective(point), point, {}, program.objective_doubt(point)};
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
  if (costs.empty()) return false;
  std::vector<double> sizes;
  for (const Entry& cost : costs) sizes.push_back(std::abs(cost.value));
  if (const double step = activity_step(costs, stage.columns()); step > 0)
    return std::ranges::max(sizes) >= kMostSteps * step;
  // Costs that nearly cancel act as a small one.
  std::ranges::sort(sizes);
  const auto nearly_equal = [](double low, double high) {
    return low < high && (high - low) * kMostSteps <= high;
  };
  return sizes.back() >= kWidestRange * sizes.front() ||
         std::ranges::adjacent_find(sizes, nearly_equal) != sizes.end();
}

ExactStage::ExactStage(const Stage& stage, std::span<const double> leader, exact::Effort& effort)
    : stage_(stage),
      leader_(leader),
      effort_(effort),
      exact_leader_(exact::decimals(leader)),
      follower_(stage.columns()) {
  for (const StageRow& row : stage.all_rows()) {
    double link_doubt = 0;
    for (const auto& [j, value] : row.leader) link_doubt += std::abs(value) * doubt_of(leader[j]);
    rounded_link_ |= link_doubt > 0;
    const double side_doubt = std::max(doubt_of(row.lower), doubt_of(row.upper));
    side_doubts_.push_back(side_doubt + link_doubt +
                           exact::doubt_of(row.leader, exact_leader_, side_doubt > 0));
  }
  follower_.set_costs(stage.follower_cost());
  for (auto i = stage.coupling_rows().size(); i < stage.all_rows().size(); ++i)
    add_row(follower_, static_cast<int>(i));
}

void ExactStage::add_row(exact::Program& program, int index) const {
  const StageRow& row = stage_.all_rows()[index];
  const exact::Rational used = exact::dot(row.leader, exact_leader_);
  const auto side = [&](double written) -> exact::Bound {
    if (std::isinf(written)) return std::nullopt;
    return exact::Rational(exact::decimal(written) - used);
  };
  program.add_row(row.follower, side(row.lower), side(row.upper), side_doubts_[index]);
}

void ExactStage::forgive(std::span<const double> reply) {
  constexpr double kRoom = 2;  // the reply is rounded too
  const int coupling_rows = static_cast<int>(stage_.coupling_rows().size());
  for (int i = 0; i < std::ssize(side_doubts_); ++i) {
    const Row row = stage_.all_rows()[i].given(leader_);
    const double activity = dot(row.entries, reply);
    double size = 0;
    for (const auto& [j, value] : row.entries) size += std::abs(value * reply[j]);
    const double miss = std::max(row.lower - activity, activity - row.upper) + tolerance::kLastDigits * size;
    if (miss > 0) side_doubts_[i] += kRoom * miss;
    if (i >= coupling_rows) follower_.doubt[follower_.columns() + i - coupling_rows] = side_doubts_[i];
  }
}

void ExactStage::snap_to(std::span<const double> reply, std::span<const double> uncertainty) {
  const std::span<const double> of_reply = uncertainty.subspan(leader_.size());
  const exact::Point point = exact::decimals(reply);
  const auto snap = [&](int v, const exact::Rational& value, double reach) {
    const exact::Bound& lower = follower_.lower[v];
    const exact::Bound& upper = follower_.upper[v];
    follower_.set_bounds(v, lower && value - *lower <= reach ? value : lower,
                         upper && *upper - value <= reach ? value : upper);
  };
  for (int j = 0; j < follower_.columns(); ++j) snap(j, point[j], of_reply[j]);
  int v = follower_.columns();
  for (const StageRow& row : stage_.follower_rows()) {
    double reach = follower_.doubt[v] + exact::doubt_of(row.follower, point, follower_.doubt[v] > 0);
    for (const auto& [j, value] : row.leader) reach += std::abs(value) * uncertainty[j];
    for (const auto& [j, value] : row.follower) reach += std::abs(value) * of_reply[j];
    snap(v, exact::dot(row.follower, point), reach);
    ++v;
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
  if (rounded_link_) forgive(guess);
  return search(follower_, completed(guess));
}

bool ExactStage::ties_with(const Optimum& best, std::span<const double> guess) {
  double size = 0;
  for (std::size_t j = 0; j < guess.size(); ++j) size += std::abs(stage_.follower_cost()[j] * guess[j]);
  if (objective(guess) - best.value > best.doubt + tolerance::kLastDigits * size) return false;
  const Optimum other = completed(guess);
  return other.outcome == Outcome::Optimal && other.value - best.value <= best.doubt;
}

Optimum ExactStage::break_tie(const Optimum& best, std::span<const double> cost, bool coupled,
                              std::span<const double> guess) {
  exact::Program ties = follower_;
  if (ties.has_integer_column()) {
    ties.add_row(sparse(stage_.follower_cost()), std::nullopt, best.value, best.doubt);
  } else {
    for (const auto& [variable, value] : best.face) ties.fix(variable, value);
  }
  for (int i = 0; coupled && i < std::ssize(stage_.coupling_rows()); ++i) add_row(ties, i);
  ties.set_costs(cost);
  Optimum start{Outcome::Infeasible};
  if (!guess.empty() && ties.has_integer_column())
    start = with_integers_of(ties, exact::decimals(guess), effort_);
  if (start.outcome == Outcome::Infeasible) start = with_integers_of(ties, best.point, effort_);
  return search(ties, std::move(start));
}

/// Optimal for yes, Infeasible for no.
Outcome ExactStage::ties_meet_coupling_rows(const Optimum& best) {
  return for_each_coupling_side(stage_, [&](int i, double sign, std::span<const double> cost) {
    const StageRow& row = stage_.coupling_rows()[i];
    const Optimum extreme = break_tie(best, cost, false);
    if (extreme.outcome == Outcome::Unbounded) return Outcome::Infeasible;
    if (extreme.outcome != Outcome::Optimal) return Outcome::Unknown;
    const exact::Rational room =
        exact::decimal(sign > 0 ? row.lower : row.upper) - exact::dot(row.leader, exact_leader_);
    const bool missed = sign * room - extreme.value > extreme.doubt + side_doubts_[i];
    return missed ? Outcome::Infeasible : Outcome::Optimal;
  });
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
