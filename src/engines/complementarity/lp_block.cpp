#include "engines/complementarity/lp_block.h"

namespace twostage::complementarity {
namespace {

/// The sides that hold a continuous column, without their integer ones. Those of a block with no column all
/// stay.
std::vector<RowSide> continuous_sides(const PricedBlock& block) {
  std::vector<RowSide> sides = block.sides;
  for (RowSide& side : sides_of_bounds(block.milp.columns)) sides.push_back(std::move(side));
  if (!block.has_integer_column()) return sides;
  for (RowSide& side : sides)
    std::erase_if(side.follower, [&](const Entry& entry) { return block.milp.columns[entry.index].integer; });
  std::erase_if(sides, [](const RowSide& side) { return side.follower.empty(); });
  return sides;
}

}  // namespace

std::vector<double> cost_vector(std::span<const Column> columns) {
  std::vector<double> costs;
  for (const Column& column : columns) costs.push_back(column.cost);
  return costs;
}

double scale_for(std::span<const double> costs) {
  double smallest = kInfinity;
  double largest = 0;
  for (const double cost : costs) {
    if (cost != 0) smallest = std::min(smallest, std::abs(cost));
    largest = std::max(largest, std::abs(cost));
  }
  return largest > 0 ? std::ldexp(1.0, -std::ilogb(std::max(smallest, largest / tolerance::kCutRange))) : 1;
}

Copy copy_of(const PricedBlock& block, const SingleLevel& model) {
  Copy copy;
  for (const int j : block.columns) copy.columns.push_back(model.places[block.scenario][j].index);
  for (const int i : block.rows) copy.rows.push_back(model.rows[block.scenario][i]);
  return copy;
}

BlockDual add_optimality(SingleLevel& model, const PricedBlock& block, const Copy& copy,
                         std::vector<double> costs) {
  // With prices the multipliers stay in money, like the objective that they may enter.
  const bool priced = !block.products.empty() || !block.shadow_prices.empty();
  const double scale = priced ? 1 : scale_for(costs);
  for (int j = 0; j < std::ssize(costs); ++j) costs[j] *= block.milp.columns[j].integer ? 0 : scale;
  std::vector<RowSide> sides = continuous_sides(block);
  const Dual dual = add_dual(model.milp, sides, costs);
  for (const Multiplier& multiplier : dual.multipliers) {
    const RowSide& side = sides[multiplier.side];
    if (side.equation) continue;
    if (side.row < 0) {
      model.pairs.push_back(
          {multiplier.column, copy.columns[side.follower.front().index], side.sign * side.limit});
    } else {
      const Row& row = model.milp.rows[copy.rows[side.row]];
      model.row_pairs.push_back(
          {multiplier.column, copy.rows[side.row], side.sign > 0 ? row.upper : row.lower});
    }
  }
  return {dual, std::move(sides), scale};
}

BlockDual add_optimality(SingleLevel& model, const PricedBlock& block) {
  BlockDual dual = add_optimality(model, block, copy_of(block, model), cost_vector(block.milp.columns));
  for (const auto& [price, j, value] : block.products) {
    if (!block.milp.columns[j].integer)
      add_term(model.milp.rows[dual.first_row + j], {price, dual.scale * value});
  }
  for (const auto& [column, row, factor] : block.shadow_prices) {
    SparseVector terms{model.place(block.scenario, column)};
    for (const auto& [side, multiplier, weight] : dual.multipliers) {
      if (dual.sides[side].row == row)
        terms.push_back({multiplier, factor * dual.sides[side].sign * weight / dual.scale});
    }
    model.milp.add_row({collected(std::move(terms)), 0, 0});
  }
  return dual;
}

double TenderRanges::most(const RowSide& side) {
  constexpr long kMostWork = 300'000'000;
  constexpr double kMargin = 0.01;  // one as thin as round-off would invite huge multipliers
  if (!side.links() || (lp_ && lp_->work() > kMostWork)) return side.range.upper;
  if (!lp_) {
    for (Column& column : relaxation_.columns) column.cost = 0;
    lp_ = make_lp(relaxation_, stop_);
  }
  for (const auto& [j, value] : side.leader) lp_->set_cost(j, -value);
  const double found = lp_->solve() == LpStatus::Optimal ? -lp_->objective() : kInfinity;
  for (const Entry& entry : side.leader) lp_->set_cost(entry.index, 0);
  return std::min(side.range.upper, found + slack(found, kMargin));
}

bool add_duality_cut(SingleLevel& model, const PricedBlock& block, const BlockDual& dual,
                     TenderRanges& ranges) {
  SparseVector terms;
  for (const Multiplier& multiplier : dual.multipliers) {
    const RowSide& side = dual.sides[multiplier.side];
    // An equation's multiplier has no sign, so no one bound on the tender serves.
    if (side.equation && side.links()) return false;
    const double least_limit = side.limit - ranges.most(side);
    const double coefficient = multiplier.weight * least_limit;
    if (std::abs(coefficient) > tolerance::kCutRange) return false;
    if (std::abs(least_limit) > tolerance::kRoundoff * std::abs(side.limit))
      terms.push_back({multiplier.column, coefficient});
  }
  const std::vector<int> columns = copy_of(block, model).columns;
  for (int j = 0; j < std::ssize(columns); ++j)
    terms.push_back({columns[j], dual.scale * block.milp.columns[j].cost});
  for (const auto& [price, j, value] : block.products) {
    const Entry product = model.product(price, columns[j], false);
    terms.push_back({product.index, dual.scale * value * product.value});
  }
  // With no tender it is strong duality itself, and holds the products up as well as down.
  const bool exact = !block.products.empty() && std::ranges::none_of(dual.sides, &RowSide::links);
  model.milp.add_row({collected(std::move(terms)), exact ? 0 : -kInfinity, 0});
  return true;
}

}  // namespace twostage::complementarity
