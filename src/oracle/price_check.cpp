#include "oracle/price_check.h"

namespace twostage {
namespace {

using enum PriceVerdict::Kind;

bool is_tight(double value, double bound) {
  return std::abs(value - bound) <= slack(bound, 10 * tolerance::kFeasibility);
}

/// The directions of unit size in which `value` may move within `bounds`.
Interval tangent(double value, Interval bounds, double size) {
  return {is_tight(value, bounds.lower) ? 0 : -size, is_tight(value, bounds.upper) ? 0 : size};
}

/// The stated duals belong to a dual optimum just if each has the sign that its row allows, and the reply
/// stays best once those rows are dropped and charged at their duals. `own` is the block's problem, and
/// `point` its reply.
PriceVerdict::Kind judge_duals(Milp own, std::span<const double> point, const SparseVector& duals,
                               const Stop& stop) {
  for (int j = 0; j < own.column_count(); ++j) {
    Column& column = own.columns[j];
    const Interval moves = tangent(point[j], {column.lower, column.upper}, 1);
    column = {moves.lower, moves.upper, column.cost};
  }
  for (Row& row : own.rows) {
    const Interval moves = tangent(dot(row.entries, point), {row.lower, row.upper}, kInfinity);
    row.lower = moves.lower;
    row.upper = moves.upper;
  }
  double size = 1;
  std::vector<std::optional<double>> charged(own.rows.size());
  for (const auto& [i, dual] : duals) {
    const double allowed = slack(dual, tolerance::kFeasibility);
    if (charged[i]) {
      if (std::abs(*charged[i] - dual) > allowed) return WrongShadowPrices;
      continue;
    }
    charged[i] = dual;
    Row& row = own.rows[i];
    if (std::abs(dual) > allowed && std::isinf(dual > 0 ? row.lower : row.upper)) return WrongShadowPrices;
    for (const auto& [j, value] : row.entries) own.columns[j].cost -= dual * value;
    size += std::abs(dual);
    row = {};
  }
  const std::unique_ptr<Lp> lp = make_lp(own, stop);
  const LpStatus status = lp->solve();
  if (status != LpStatus::Optimal) return Unknown;
  double length = 1;
  for (int j = 0; j < own.column_count(); ++j) length += std::abs(lp->values()[j]);
  const double allowed = tolerance::kFeasibility * length + tolerance::kLpError * size;
  return lp->objective() >= -allowed ? Holds : WrongShadowPrices;
}

}  // namespace

PriceCheck::PriceCheck(const Problem& problem, const Stop& stop, bool by_cbc, const Workers& workers)
    : problem_(problem), stop_(stop), by_cbc_(by_cbc), workers_(workers), stage_(problem) {}

PriceVerdict PriceCheck::judge(int scenario, std::span<const double> decision,
                               std::span<const double> reply) {
  if (scenario != scenario_) {
    stage_.select(scenario);
    blocks_ = priced_blocks(problem_, stage_);
    scenario_ = scenario;
  }
  for (PricedBlock& block : blocks_) {
    const std::vector<double> stated = block.part_of(reply);
    const bool second_opinion = by_cbc_ && block.has_integer_column();
    const std::vector<double> costs = block.costs_at(decision);
    // A reply that is clearly better ends the search.
    const double target = dot(costs, stated) - slack(dot(costs, stated), tolerance::kTinyShare);
    const MilpResult best =
        second_opinion
            ? solve_milp_by_cbc(block.problem_at(decision), stop_)
            : block.best_reply(decision, stop_, {.target = target, .hint = stated, .workers = workers_});
    const bool solved = best.outcome == Outcome::Optimal;
    if (!solved && best.value > target) return {best.outcome == Outcome::Unbounded ? NoFloor : Unknown};
    double allowed = gain_within_tolerance(problem_, block.products, 0, decision, stated, best.point);
    for (int j = 0; j < std::ssize(costs); ++j) {
      // A continuous value has an LP's error itself.
      const double error = block.milp.columns[j].integer ? 0 : tolerance::kFeasibility;
      const bool differs = stated[j] != best.point[j];
      if (differs) allowed += std::abs(costs[j]) * (error + tolerance::kRoundoff * std::abs(stated[j]));
    }
    if (dot(costs, stated) > dot(costs, best.point) + allowed) {
      std::vector<double> better(reply.begin(), reply.end());
      for (std::size_t k = 0; k < block.columns.size(); ++k) better[block.columns[k]] = best.point[k];
      return {BetterReply, std::move(better)};
    }
    if (!solved) return {Unknown};
    SparseVector duals;
    for (const auto& [column, row, factor] : block.shadow_prices)
      duals.push_back({row, reply[column - problem_.leader_columns] / factor});
    const PriceVerdict::Kind kind =
        duals.empty() ? Holds : judge_duals(block.problem_at(decision), stated, duals, stop_);
    if (kind != Holds) return {kind};
  }
  return {Holds};
}

double gain_within_tolerance(const Problem& problem, std::span<const Product> products, int first,
                             std::span<const double> decision, std::span<const double> one,
                             std::span<const double> other) {
  double gain = 0;
  for (const auto& [price, column, value] : products) {
    if (problem.core.columns[price].integer) continue;
    const double error = tolerance::kFeasibility + tolerance::kEquality * std::abs(decision[price]);
    gain += error * std::abs(value * (one[column - first] - other[column - first]));
  }
  return gain;
}

}  // namespace twostage
