#include "engines/complementarity/pessimism.h"

namespace twostage::complementarity {
namespace {

/// The block's costs, times a power of two that brings the smallest near 1.
SparseVector own_costs(const PricedBlock& block) {
  std::vector<double> costs = cost_vector(block.milp.columns);
  const double scale = scale_for(costs);
  for (double& cost : costs) cost *= scale;
  return sparse(costs);
}

/// Makes `copy`, a best reply, the one that maximises `strain`.
void add_adversary(SingleLevel& model, const PricedBlock& block, const Copy& copy,
                   std::vector<double> strain) {
  for (double& value : strain) value = -value;
  const int blend = model.milp.add_column({});  // η
  const BlockDual dual = add_optimality(model, block, copy, std::move(strain));
  for (const auto& [j, cost] : own_costs(block)) add_term(model.milp.rows[dual.first_row + j], {blend, cost});
}

/// Another reply that is as good for the follower as the one in the model.
Copy add_best_reply(SingleLevel& model, const PricedBlock& block) {
  Milp& milp = model.milp;
  Copy copy;
  for (const Column& column : block.milp.columns)
    copy.columns.push_back(milp.add_column({column.lower, column.upper}));
  for (int i = 0; i < block.milp.row_count(); ++i) {
    const Row& row = block.milp.rows[i];
    SparseVector terms = block.tenders[i];
    for (const auto& [j, value] : row.entries) terms.push_back({copy.columns[j], value});
    copy.rows.push_back(milp.add_row({collected(std::move(terms)), row.lower, row.upper}));
  }
  const Copy first = copy_of(block, model);
  SparseVector tie;
  for (const auto& [j, cost] : own_costs(block))
    tie.insert(tie.end(), {{first.columns[j], cost}, {copy.columns[j], -cost}});
  milp.add_row({collected(std::move(tie)), 0, 0});
  return copy;
}

void add_strained_row(SingleLevel& model, const Stage& stage, std::span<const PricedBlock> blocks,
                      const StageRow& row, double sign) {
  std::vector<double> strain(stage.columns().size());
  for (const auto& [j, value] : row.follower) strain[j] = sign * value;
  SparseVector places = model.places[stage.scenario()];
  for (const PricedBlock& block : blocks) {
    std::vector<double> part = block.part_of(strain);
    if (sparse(part).empty()) continue;
    const Copy copy = add_best_reply(model, block);
    for (std::size_t k = 0; k < block.columns.size(); ++k) places[block.columns[k]].index = copy.columns[k];
    add_adversary(model, block, copy, std::move(part));
  }
  SparseVector terms = row.leader;
  for (const auto& [j, value] : row.follower) terms.push_back({places[j].index, value});
  model.milp.add_row({collected(std::move(terms)), row.lower, row.upper});
}

}  // namespace

void add_pessimism(SingleLevel& model, const Stage& stage, std::span<const PricedBlock> blocks) {
  const std::vector<double> leader_costs = cost_vector(stage.columns());
  for (const PricedBlock& block : blocks) {
    std::vector<double> part = block.part_of(leader_costs);
    if (!sparse(part).empty()) add_adversary(model, block, copy_of(block, model), std::move(part));
  }
  for (const StageRow& row : stage.coupling_rows()) {
    if (row.follower.empty()) continue;
    if (row.upper < kInfinity) add_strained_row(model, stage, blocks, row, 1);
    if (row.lower > -kInfinity) add_strained_row(model, stage, blocks, row, -1);
  }
}

}  // namespace twostage::complementarity
