#include "engines/heuristics/start_decisions.h"

#include "model/stage.h"
#include "search/milp_handler.h"
#include "search/tree.h"

namespace twostage::heuristics {
namespace {

/// The stage's costs, bounds and rows as a MILP in the leader's and the follower's columns. Zeros stay, so
/// that all scenarios have one pattern.
Milp scenario_milp(const Problem& problem, const Stage& stage) {
  Milp milp{{problem.core.columns.begin(), problem.core.columns.begin() + problem.leader_columns}, {}};
  milp.columns.insert(milp.columns.end(), stage.columns().begin(), stage.columns().end());
  for (const StageRow& row : stage.all_rows()) {
    SparseVector entries = row.leader;
    for (const auto& [j, value] : row.follower) entries.push_back({problem.leader_columns + j, value});
    milp.add_row({std::move(entries), row.lower, row.upper});
  }
  return milp;
}

/// Moves each number of `mean` by `share` of the way to that of `other`, which has the same pattern.
void blend(Milp& mean, const Milp& other, double share) {
  const auto move = [share](double& value, double target) {
    if (std::isfinite(value) && std::isfinite(target)) value += share * (target - value);
  };
  for (int j = 0; j < mean.column_count(); ++j) {
    move(mean.columns[j].lower, other.columns[j].lower);
    move(mean.columns[j].upper, other.columns[j].upper);
    move(mean.columns[j].cost, other.columns[j].cost);
  }
  for (int i = 0; i < mean.row_count(); ++i) {
    Row& row = mean.rows[i];
    move(row.lower, other.rows[i].lower);
    move(row.upper, other.rows[i].upper);
    for (std::size_t k = 0; k < row.entries.size(); ++k)
      move(row.entries[k].value, other.rows[i].entries[k].value);
  }
}

/// The high-point relaxation under the mean of an even sample of the scenarios. A mean of whole numbers is
/// seldom whole, so with several scenarios the follower's columns are continuous.
Milp mean_problem(const Problem& problem, long& work) {
  constexpr long kSample = 100;
  const long count = problem.scenario_count();
  const long sample = std::min(count, kSample);
  Stage stage(problem);
  Milp mean = scenario_milp(problem, stage);
  double mass = problem.scenarios.probability(0);
  for (long k = 1; k < sample; ++k) {
    stage.select(static_cast<int>(k * count / sample));
    const double probability = problem.scenarios.probability(stage.scenario());
    mass += probability;
    if (mass > 0) blend(mean, scenario_milp(problem, stage), probability / mass);
  }
  for (int j = problem.leader_columns; j < mean.column_count(); ++j) mean.columns[j].integer &= count == 1;
  for (Row& row : mean.rows) {
    work += 10 * sample * std::ssize(row.entries);
    std::erase_if(row.entries, [](const Entry& entry) { return entry.value == 0; });
  }
  mean.rows.insert(mean.rows.end(), problem.core.rows.begin(),
                   problem.core.rows.begin() + problem.leader_rows);
  return mean;
}

/// 1 where the leader's part of the row takes room from the follower, −1 where it gives room, or 0.
double crowding_sign(const StageRow& row) {
  if (std::isinf(row.lower) != std::isinf(row.upper)) return std::isinf(row.lower) ? 1 : -1;
  const auto positive = [](const Entry& entry) { return entry.value > 0; };
  if (std::all_of(row.follower.begin(), row.follower.end(), positive)) return 1;
  return std::none_of(row.follower.begin(), row.follower.end(), positive) ? -1 : 0;
}

/// By leader column: how much room it takes from the follower, each row counted in its largest coefficient.
std::vector<double> crowding(const Problem& problem) {
  std::vector<double> taken(problem.leader_columns);
  const Stage stage(problem);
  for (const StageRow& row : stage.follower_rows()) {
    double unit = 0;
    for (const Entry& entry : row.leader) unit = std::max(unit, std::abs(entry.value));
    if (unit == 0) continue;
    const double sign = crowding_sign(row);
    for (const auto& [j, value] : row.leader) taken[j] += sign * value / unit;
  }
  return taken;
}

}  // namespace

std::vector<double> start_decision(const Problem& problem, Start start, long most_work, const Stop& stop,
                                   long& work) {
  constexpr long kNodesPerColumn = 5;
  constexpr double kGap = 0.02;
  Milp milp = mean_problem(problem, work);
  if (start != Start::Mean) {
    const std::vector<double> taken = crowding(problem);
    for (Column& column : milp.columns) column.cost = 0;
    for (int j = 0; j < problem.leader_columns; ++j)
      milp.columns[j].cost = start == Start::Tight ? -taken[j] : taken[j];
  }
  const MilpLimits limits{.gap = kGap};
  MilpHandler handler(milp, limits);
  const long nodes = kNodesPerColumn * milp.column_count();
  Tree tree(milp, {.node_limit = nodes, .work_limit = most_work, .reliability = 0}, stop);
  std::vector<double> point = handler.result(tree.solve(handler)).point;
  work += tree.work();
  if (!point.empty()) point.resize(problem.leader_columns);
  return point;
}

}  // namespace twostage::heuristics
