// How the model's types travel. The fields of Problem and Options are taken by structured bindings, so that
// the compiler asks for any that is added.
#include "model/packer.h"

#include <cereal/types/memory.hpp>

#include "model/chance_constraints.h"
#include "model/lower_levels.h"
#include "model/options.h"
#include "model/prices.h"
#include "model/result.h"
#include "model/risk/wasserstein.h"
#include "model/scenario_tree.h"
#include "model/structure.h"
#include "model/uncertainty_set.h"

namespace twostage {

void serialize(auto& archive, Milp& milp) {
  archive(milp.columns, milp.rows);
}

void serialize(auto& archive, Scenario& scenario) {
  archive(scenario.name, scenario.probability, scenario.changes);
}

/// Independent laws travel as they are, since their combinations may be too many to list.
void save(messages::Writer& writer, const ScenarioSet& scenarios) {
  writer(scenarios.blocks().size());
  for (const RandomBlock& block : scenarios.blocks()) writer(block.outcomes);
}

void load(messages::Reader& reader, ScenarioSet& scenarios) {
  std::size_t count = 0;
  reader(count);
  std::vector<RandomBlock> blocks(count);
  for (RandomBlock& block : blocks) reader(block.outcomes);
  scenarios = count == 1 ? ScenarioSet(std::move(blocks.front().outcomes))
                         : ScenarioSet::combinations(std::move(blocks));
}

void serialize(auto& archive, LowerLevels::Objective& objective) {
  archive(objective.cost, objective.maximises);
}

void serialize(auto& archive, LowerLevels& levels) {
  archive(levels.column_levels, levels.row_levels, levels.objectives);
}

void serialize(auto& archive, ScenarioTree::Period& period) {
  auto& [nodes, columns, rows] = period;
  archive(nodes, columns, rows);
}

void serialize(auto& archive, ScenarioTree& tree) {
  auto& [periods, leaf_probabilities] = tree;
  archive(periods, leaf_probabilities);
}

void serialize(auto& archive, Prices& prices) {
  archive(prices.leader_products, prices.follower_products, prices.shadow_prices);
}

void serialize(auto& archive, UncertaintySet& set) {
  auto& [columns, rows, products] = set;
  archive(columns, rows, products);
}

void serialize(auto& archive, ChanceGroup& group) {
  auto& [rows, level] = group;
  archive(rows, level);
}

void serialize(auto& archive, ChanceConstraints& constraints) {
  archive(constraints.groups);
}

void serialize(auto& archive, ScenarioDistances& distances) {
  archive(distances.neighbours);
}

void serialize(auto& archive, Risk& risk) {
  auto& [name, alpha, weight, radius, distances] = risk;
  archive(name, alpha, weight, radius, distances);
}

namespace {

void problem_fields(auto& archive, auto& problem) {
  auto& [name, core, leader_columns, leader_rows, coupling_rows, follower_cost, constant, leader_maximises,
         follower_maximises, common_objective, column_names, row_names, scenarios, levels, tree, prices,
         uncertainty_set, chance_constraints, origin] = problem;
  // The origin serves only the output, which is the first process's.
  archive(name, core, leader_columns, leader_rows, coupling_rows, follower_cost, constant, leader_maximises,
          follower_maximises, common_objective, column_names, row_names, scenarios, levels, tree, prices,
          uncertainty_set, chance_constraints);
}

void option_fields(auto& archive, auto& options) {
  auto& [engine, gap, gap_floor, node_limit, rival_bound, threads, scenario_ranks, seed, pessimistic, risk,
         cbc_oracle, margin, start, disabled, debug_solution] = options;
  archive(engine, gap, gap_floor, node_limit, rival_bound, threads, scenario_ranks, seed, pessimistic, risk,
          cbc_oracle, margin, start, disabled, debug_solution);
}

void structure_fields(auto& archive, auto& structure) {
  // As plain data, since Clang cannot make an optional of a nested struct for cereal.
  archive(cereal::binary_data(&structure.continuous_link, sizeof structure.continuous_link));
  archive(structure.linking_columns, structure.coupled_columns, structure.binary_linking,
          structure.single_stage, structure.lp_follower, structure.integer_follower, structure.alignment,
          structure.recourse, structure.random_technology, structure.random_recourse, structure.random_costs,
          structure.random_bounds);
}

}  // namespace

void save(messages::Writer& writer, const Problem& problem) {
  problem_fields(writer, problem);
}

void load(messages::Reader& reader, Problem& problem) {
  problem_fields(reader, problem);
}

void save(messages::Writer& writer, const Options& options) {
  option_fields(writer, options);
}

void load(messages::Reader& reader, Options& options) {
  option_fields(reader, options);
}

void save(messages::Writer& writer, const Structure& structure) {
  structure_fields(writer, structure);
}

void load(messages::Reader& reader, Structure& structure) {
  structure_fields(reader, structure);
}

/// Most of a reply's decisions are zero.
void save(messages::Writer& writer, const Reply& reply) {
  const SparseVector nonzeros = sparse(reply.decisions);
  writer(reply.leader_cost, reply.follower_cost, reply.decisions.size(), nonzeros.size());
  writer.saveBinary(nonzeros.data(), std::ssize(nonzeros) * static_cast<long>(sizeof(Entry)));
}

void load(messages::Reader& reader, Reply& reply) {
  std::size_t size = 0;
  std::size_t count = 0;
  reader(reply.leader_cost, reply.follower_cost, size, count);
  SparseVector nonzeros(count);
  reader.loadBinary(nonzeros.data(), std::ssize(nonzeros) * static_cast<long>(sizeof(Entry)));
  reply.decisions.assign(size, 0);
  for (const auto& [index, value] : nonzeros) reply.decisions.at(index) = value;
}

}  // namespace twostage
