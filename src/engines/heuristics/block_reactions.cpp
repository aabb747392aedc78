#include "engines/heuristics/block_reactions.h"

#include "engines/blocks.h"
#include "engines/replica.h"

namespace twostage::heuristics {

BlockReactions::BlockReactions(const Run& run) {
  constexpr double kMostEntries = 1e6;
  constexpr std::size_t kFewestBlocks = 3;
  const Problem& problem = run.problem;
  if (problem.coupling_rows > 0 || sharing::entry_count(problem) > kMostEntries) return;
  Stage stage(problem);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    std::vector<LinkedBlock> blocks = linked_blocks(stage, problem);
    const auto has_rows = [](const LinkedBlock& block) { return block.milp.column_count() > 1; };
    if (s == 0 && static_cast<std::size_t>(std::ranges::count_if(blocks, has_rows)) < kFewestBlocks) return;
    add_scenario(run, stage, std::move(blocks));
  }
  scenarios_.push_back({parts_.size()});
}

void BlockReactions::add_scenario(const Run& run, const Stage& stage, std::vector<LinkedBlock> blocks) {
  constexpr double kCacheShare = 0.3;
  Scenario& scenario = scenarios_.emplace_back(Scenario{parts_.size()});
  scenario.fixed.leader_cost = fixed_cost(stage);
  std::vector<double> leader_costs;
  for (const Column& column : stage.columns()) {
    scenario.fixed.decisions.push_back(column.lower >= column.upper ? column.lower : 0);
    leader_costs.push_back(column.cost);
  }
  const double share = kCacheShare / run.problem.scenario_count() / static_cast<double>(blocks.size());
  for (LinkedBlock& block : blocks) {
    Milp blended = block.milp;
    const std::vector<double> costs = block.part_of(leader_costs);
    double own_size = 0;
    double leader_size = 0;
    for (int j = 0; j < blended.column_count(); ++j) {
      own_size = std::max(own_size, std::abs(blended.columns[j].cost));
      leader_size = std::max(leader_size, std::abs(costs[j]));
    }
    const bool ties_matter = run.structure.alignment == Alignment::Free && leader_size > 0;
    const double weight = ties_matter ? tolerance::kTinyShare * std::max(own_size, 1.0) / leader_size : 0;
    for (int j = 0; j < blended.column_count(); ++j)
      blended.columns[j].cost += (run.options.pessimistic ? -weight : weight) * costs[j];
    parts_.push_back({std::move(block), costs, CachedMilp(run.stop, nullptr, share)});
    parts_.back().solver.load(0, std::move(blended));
  }
}

Answer BlockReactions::reaction(int scenario, std::span<const double> decision) {
  Answer answer{Outcome::Optimal, scenarios_[scenario].fixed};
  for (std::size_t k = scenarios_[scenario].first_part; k < scenarios_[scenario + 1].first_part; ++k) {
    auto& [block, leader_costs, solver] = parts_[k];
    sides_.assign(block.rows.size(), {});
    for (const RowSide& side : block.sides) {
      const double limit = side.limit - dot(side.leader, decision);
      (side.sign > 0 ? sides_[side.row].upper : sides_[side.row].lower) = side.sign * limit;
    }
    const MilpResult best = solver.solve(sides_, {});
    if (best.outcome != Outcome::Optimal) return {};
    answer.reply.leader_cost += dot(leader_costs, best.point);
    for (std::size_t j = 0; j < block.columns.size(); ++j)
      answer.reply.decisions[block.columns[j]] = best.point[j];
  }
  return answer;
}

long BlockReactions::work() const {
  long total = 0;
  for (const Part& part : parts_) total += part.solver.work();
  return total;
}

}  // namespace twostage::heuristics
