#include "oracle/priced_follower.h"

namespace twostage {
namespace {

/// Where `item` stands in the rising `items`, or −1.
int place_in(const std::vector<int>& items, int item) {
  const auto place = std::ranges::lower_bound(items, item);
  return place != items.end() && *place == item ? static_cast<int>(place - items.begin()) : -1;
}

/// A row with no free column of the follower, whose dual is then anything that its sides allow.
LinkedBlock lone_row(const Problem& problem, const Stage& stage, const Milp& follower, int row) {
  Row rest = follower.rows[row];
  drop_fixed_columns(rest, follower.columns);
  const StageRow side{stage.follower_rows()[row].leader, {}, rest.lower, rest.upper};
  return {{Milp{{}, {rest}}, {}, {row}}, stage.scenario(), sides_of({&side, 1}, problem.core.columns)};
}

}  // namespace

PricedBlock::PricedBlock(LinkedBlock block, const Problem& problem, const Stage& stage)
    : LinkedBlock(std::move(block)) {
  for (const int i : rows) tenders.push_back(stage.follower_rows()[i].leader);
  if (!problem.prices) return;
  for (const auto& [price, column, value] : problem.prices->follower_products) {
    const int place = place_in(columns, column - problem.leader_columns);
    if (place >= 0) products.push_back({price, place, value});
  }
  for (const auto& [column, row, factor] : problem.prices->shadow_prices) {
    const int place = place_in(rows, row - problem.first_follower_row());
    if (place >= 0) shadow_prices.push_back({column, place, factor});
  }
}

bool PricedBlock::is_choice_of_binaries() const {
  return std::ranges::all_of(milp.columns, &Column::binary) && std::ranges::none_of(sides, &RowSide::links);
}

std::vector<double> PricedBlock::costs_at(std::span<const double> decision) const {
  std::vector<double> costs;
  costs.reserve(milp.columns.size());
  for (const Column& column : milp.columns) costs.push_back(column.cost);
  for (const auto& [price, j, value] : products) costs[j] += value * decision[price];
  return costs;
}

std::vector<double> PricedBlock::extreme_costs(std::span<const Column> box, bool most) const {
  std::vector<double> costs;
  costs.reserve(milp.columns.size());
  for (const Column& column : milp.columns) costs.push_back(column.cost);
  for (const auto& [price, j, value] : products)
    costs[j] += value * ((value > 0) == most ? box[price].upper : box[price].lower);
  return costs;
}

Milp PricedBlock::problem_at(std::span<const double> decision) const {
  Milp own = milp;
  for (const auto& [price, j, value] : products) own.columns[j].cost += value * decision[price];
  for (int i = 0; i < own.row_count(); ++i) {
    const double tender = dot(tenders[i], decision);
    own.rows[i].lower -= tender;
    own.rows[i].upper -= tender;
  }
  return own;
}

MilpResult PricedBlock::best_reply(std::span<const double> decision, const Stop& stop,
                                   const MilpLimits& limits) {
  if (has_integer_column()) {
    MilpSolver solver(problem_at(decision), stop);
    MilpResult result = solver.solve(limits);
    work_ += solver.work() + 100L * (milp.column_count() + milp.row_count());
    return result;
  }
  if (!lp_) lp_ = make_lp(milp, stop);
  const std::vector<double> costs = costs_at(decision);
  for (int j = 0; j < milp.column_count(); ++j) lp_->set_cost(j, costs[j]);
  for (int i = 0; i < milp.row_count(); ++i) {
    const double tender = dot(tenders[i], decision);
    lp_->set_bounds(milp.column_count() + i, milp.rows[i].lower - tender, milp.rows[i].upper - tender);
  }
  const LpStatus status = lp_->solve();
  work_ = lp_->work();
  if (status == LpStatus::Infeasible) return {Outcome::Infeasible, kInfinity, kInfinity};
  if (status != LpStatus::Optimal)
    return {status == LpStatus::Unbounded ? Outcome::Unbounded : Outcome::Unknown};
  const auto point = lp_->values().first(milp.columns.size());
  return {Outcome::Optimal, lp_->objective(), lp_->objective(), {point.begin(), point.end()}};
}

std::vector<PricedBlock> priced_blocks(const Problem& problem, const Stage& stage) {
  Milp follower = stage.follower_problem(std::vector<double>(problem.leader_columns));
  const std::span<const ShadowPrice> shadow_prices =
      problem.prices ? problem.prices->shadow_prices : std::span<const ShadowPrice>();
  for (const ShadowPrice& price : shadow_prices)
    follower.columns[price.column - problem.leader_columns] = {0, 0};
  std::vector<PricedBlock> blocks;
  std::vector<bool> covered(follower.rows.size());
  for (LinkedBlock& block : linked_blocks(stage, follower, problem.core.columns)) {
    for (const int i : block.rows) covered[i] = true;
    blocks.emplace_back(std::move(block), problem, stage);
  }
  for (const ShadowPrice& price : shadow_prices) {
    const int row = price.row - problem.first_follower_row();
    if (!covered[row]) blocks.emplace_back(lone_row(problem, stage, follower, row), problem, stage);
    covered[row] = true;
  }
  return blocks;
}

std::vector<double> follower_costs_at(const Problem& problem, const Stage& stage,
                                      std::span<const double> decision) {
  std::vector<double> costs = stage.follower_cost();
  for (const auto& [price, column, value] : problem.prices->follower_products)
    costs[column - problem.leader_columns] += value * decision[price];
  return costs;
}

void add_products(const Problem& problem, std::span<const double> decision, Reply& reply) {
  if (!problem.prices) return;
  const int leaders = problem.leader_columns;
  const auto value_of = [&](int j) { return j < leaders ? decision[j] : reply.decisions[j - leaders]; };
  for (const auto& [left, right, value] : problem.prices->leader_products) {
    if (right >= leaders) reply.leader_cost += value * value_of(left) * value_of(right);
  }
  for (const auto& [left, right, value] : problem.prices->follower_products)
    reply.follower_cost += value * value_of(left) * value_of(right);
}

double first_stage_products(const Problem& problem, std::span<const double> decision) {
  if (!problem.prices) return 0;
  double sum = 0;
  for (const auto& [left, right, value] : problem.prices->leader_products) {
    if (right < problem.leader_columns) sum += value * decision[left] * decision[right];
  }
  return sum;
}

}  // namespace twostage
