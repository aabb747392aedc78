#include "engines/margin/master.h"

#include "engines/high_point_relaxation.h"

namespace twostage::margin {

Master::Master(const Task& task, int copies)
    : margin_(task.options.margin), milp_(high_point_relaxation(task.problem, task.options.risk)) {
  const Problem& problem = task.problem;
  Stage stage(problem);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    Block& block = blocks_.emplace_back(block_of(stage));
    block.objective =
        add_free_row(sparse(stage.follower_cost(), problem.leader_columns + s * problem.follower_columns()));
    if (block.continuous_costs.empty()) {
      for (Side& side : block.sides) side.tender = add_free_row(side.leader);
    } else {
      for (int k = 0; k < copies; ++k) block.copies.push_back(add_copy(block, problem.follower_columns()));
    }
  }
  number_rows_after_columns();
}

/// A side with neither leader columns nor continuous ones is met by every reply, and is left out.
Master::Block Master::block_of(const Stage& stage) {
  Block block;
  const auto add_side = [&](const StageRow& row, double sign, double limit) {
    Side side{.limit = sign * limit};
    for (const auto& [j, value] : row.leader) {
      if (value != 0) side.leader.push_back({j, sign * value});
    }
    for (const auto& [j, value] : row.follower) {
      if (value != 0)
        (stage.columns()[j].integer ? side.integer : side.continuous).push_back({j, sign * value});
    }
    if (std::isfinite(limit) && side.leader.size() + side.continuous.size() > 0)
      block.sides.push_back(std::move(side));
  };
  const auto add_sides = [&](const StageRow& row) {
    add_side(row, 1, row.upper);
    add_side(row, -1, row.lower);
  };
  for (const StageRow& row : stage.follower_rows()) add_sides(row);
  for (int j = 0; j < std::ssize(stage.columns()); ++j) {
    const Column& column = stage.columns()[j];
    (column.integer ? block.integer_costs : block.continuous_costs).push_back({j, stage.follower_cost()[j]});
    add_sides({{}, {{j, 1}}, column.lower, column.upper});
  }
  return block;
}

int Master::add_free_row(SparseVector entries) {
  return milp_.add_row({std::move(entries)});
}

Master::Copy Master::add_copy(const Block& block, int follower_columns) {
  std::vector<int> places(follower_columns);
  SparseVector excess = milp_.rows[block.objective].entries;
  for (const auto& [j, cost] : block.continuous_costs) {
    places[j] = milp_.add_column({-kInfinity, kInfinity});
    if (cost != 0) excess.push_back({places[j], -cost});
  }
  Copy copy{.relaxation = milp_.add_column({}),
            .first_multiplier = milp_.column_count(),
            .first_side = milp_.row_count()};
  std::vector<SparseVector> dual_rows(follower_columns);
  SparseVector relaxed;
  for (const Side& side : block.sides) {
    const int multiplier = milp_.add_column({});
    SparseVector entries = side.leader;
    for (const auto& [j, value] : side.continuous) {
      entries.push_back({places[j], value});
      dual_rows[j].push_back({multiplier, value});
    }
    if (!side.leader.empty()) {
      entries.push_back({copy.relaxation, -1});
      relaxed.push_back({multiplier, 1});
    }
    add_free_row(std::move(entries));
  }
  copy.first_dual_row = milp_.row_count();
  for (const Entry& cost : block.continuous_costs) add_free_row(std::move(dual_rows[cost.index]));
  copy.normalisation = add_free_row(std::move(relaxed));
  copy.excess = add_free_row(std::move(excess));
  return copy;
}

void Master::number_rows_after_columns() {
  const int columns = milp_.column_count();
  for (Block& block : blocks_) {
    block.objective += columns;
    for (Side& side : block.sides) side.tender += columns;
    for (Copy& copy : block.copies) {
      for (int* row : {&copy.first_side, &copy.first_dual_row, &copy.normalisation, &copy.excess})
        *row += columns;
    }
  }
}

const SparseVector& Master::entries_of(int variable) const {
  return milp_.rows[variable - milp_.column_count()].entries;
}

double Master::follower_cost(int scenario, std::span<const double> point) const {
  return dot(entries_of(blocks_[scenario].objective), point);
}

Master::Branching Master::branching(const Node& node, std::span<const double> point, int scenario,
                                    const Reply& reply) const {
  const Block& block = blocks_[scenario];
  if (block.continuous_costs.empty()) return {integer_branching(node, block, reply)};
  for (const Copy& copy : block.copies) {
    const bool in_use = node.upper()[copy.first_dual_row] < kInfinity;
    if (!in_use) return {activation(block, copy, reply)};
    int variable = copy.first_side;
    const auto same_limit = [&](const Side& side) {
      const double limit = side.limit - dot(side.integer, reply.decisions);
      return std::abs(node.upper()[variable++] - limit) <= slack(limit);
    };
    if (std::all_of(block.sides.begin(), block.sides.end(), same_limit))
      return {complementarity_branching(node, point, block, copy)};
  }
  return {.out_of_copies = true};
}

/// Each child denies what those before it say. A tender that moves in steps needs no margin.
std::vector<Child> Master::integer_branching(const Node& node, const Block& block, const Reply& reply) const {
  std::vector<Child> children;
  Child open;
  for (const Side& side : block.sides) {
    const double room = side.limit - dot(side.integer, reply.decisions);
    const double step = activity_step(side.leader, milp_.columns);
    const double closing = step > 0 ? step * (round_down(room / step) + 1) : room + margin_;
    if (node.lower()[side.tender] >= closing) return {};
    const double denial = closing - step;
    // Where a denial is all that the node allows, an earlier sibling holds the points that close the reply.
    const bool denied = node.upper()[side.tender] <= denial;
    if (denied || node.activity(side.tender).upper < closing - slack(closing)) continue;
    children.emplace_back(open).bounds.push_back({side.tender, closing, kInfinity});
    open.bounds.push_back({side.tender, -kInfinity, denial});
  }
  if (node.upper()[block.objective] <= reply.follower_cost) return {};
  open.bounds.push_back({block.objective, -kInfinity, reply.follower_cost});
  children.insert(children.begin(), std::move(open));
  return children;
}

std::vector<Child> Master::activation(const Block& block, const Copy& copy, const Reply& reply) const {
  Child open;
  int variable = copy.first_side;
  for (const Side& side : block.sides)
    open.bounds.push_back({variable++, -kInfinity, side.limit - dot(side.integer, reply.decisions)});
  Child closed = open;
  variable = copy.first_dual_row;
  for (const Entry& cost : block.continuous_costs) {
    open.bounds.push_back({variable, -cost.value, -cost.value});
    closed.bounds.push_back({variable++, 0, 0});
  }
  open.bounds.push_back({copy.relaxation, 0, margin_});
  open.bounds.push_back({copy.excess, -kInfinity, dot(block.integer_costs, reply.decisions)});
  closed.bounds.push_back({copy.relaxation, margin_, kInfinity});
  closed.bounds.push_back({copy.normalisation, 1, 1});
  return {open, closed};
}

/// On the side with the largest share of the duality gap: its multiplier is 0, or it is tight.
std::vector<Child> Master::complementarity_branching(const Node& node, std::span<const double> point,
                                                     const Block& block, const Copy& copy) const {
  std::vector<Child> children;
  double largest = 0;
  for (int i = 0; i < std::ssize(block.sides); ++i) {
    const int multiplier = copy.first_multiplier + i;
    const int side = copy.first_side + i;
    const double limit = node.upper()[side];
    const bool decided = node.upper()[multiplier] <= 0 || node.lower()[side] >= limit;
    const double gap = decided ? 0 : point[multiplier] * (limit - dot(entries_of(side), point));
    if (gap <= largest) continue;
    largest = gap;
    children = {{{{side, limit, limit}}}, {{{multiplier, -kInfinity, 0}}}};
  }
  return children;
}

}  // namespace twostage::margin
