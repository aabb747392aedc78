#include "io/results/report.h"

#include <set>

#include "model/lower_levels.h"
#include "model/origin.h"
#include "util/log.h"

namespace twostage {
namespace {

Estimate user_estimate(const Problem& problem, const Estimate& estimate) {
  return {problem.user_objective(estimate.mean), estimate.half_width};
}

/// A difference that is mere round-off is none.
double advantage(double better, double worse) {
  return std::abs(worse - better) <= slack(better) ? 0 : worse - better;
}

double first_stage_cost(const Problem& problem, const std::vector<double>& leader) {
  double cost = 0;
  for (int j = 0; j < problem.leader_columns; ++j) cost += problem.core.columns[j].cost * leader[j];
  if (!problem.prices) return cost;
  for (const auto& [left, right, value] : problem.prices->leader_products) {
    if (right < problem.leader_columns) cost += value * leader[left] * leader[right];
  }
  return cost;
}

}  // namespace

std::vector<std::string> distinct_warnings() {
  std::vector<std::string> warnings;
  std::set<std::string> seen;
  for (const std::string& warning : log::warnings()) {
    if (!seen.contains(warning)) warnings.push_back(warning);
    seen.insert(warning);
  }
  return warnings;
}

std::string_view Report::status() const {
  if (running) return "running";
  switch (result.status) {
    case Status::Optimal:
      return "optimal";
    case Status::Infeasible:
      return "infeasible";
    case Status::Unbounded:
      return "unbounded";
    case Status::Sampled:
      return "sampled";
    case Status::TimeLimit:
      return "time_limit";
    case Status::NodeLimit:
      return "node_limit";
    case Status::MemoryLimit:
      return "memory_limit";
    case Status::Interrupted:
      return "interrupted";
    case Status::Failed:
      break;
  }
  return "error";
}

double Report::objective() const {
  return problem.user_objective(result.solution ? result.solution->objective : kInfinity);
}

double Report::bound() const {
  return problem.user_objective(result.bound);
}

double Report::gap() const {
  if (result.sampling) return kInfinity;  // the objective is an estimate
  return std::abs(objective() - bound()) / std::max(1.0, std::abs(objective()));
}

const Reply* Report::only_reply() const {
  const bool answered = result.solution && !result.solution->replies.empty();
  return answered && !problem.stochastic() && problem.follower_columns() > 0 ? result.solution->replies.data()
                                                                             : nullptr;
}

std::span<const Reply> Report::scenario_replies() const {
  if (!result.solution || !problem.stochastic()) return {};
  return result.solution->replies;
}

void Report::write_scenarios(const Sink& sink, const ItemWriter& append) const {
  constexpr long kWorkPerScenario = 500;
  constexpr long kWorkPerColumn = 5;
  write_items(sink, static_cast<int>(scenario_replies().size()),
              kWorkPerScenario + kWorkPerColumn * problem.follower_columns(), threads, append);
}

double Report::leader_cost(const Reply& reply) const {
  return problem.leader_maximises ? -reply.leader_cost : reply.leader_cost;
}

double Report::follower_objective(const Reply& reply) const {
  return problem.user_follower_objective(reply.follower_cost + follower_offset);
}

std::vector<LevelPart> Report::levels() const {
  const Solution& solution = *result.solution;
  std::vector<LevelPart> parts;
  parts.reserve(level_count(problem));
  for (int level = 0; level < level_count(problem); ++level)
    parts.push_back({level + 1, level_objective(problem, solution, level)});
  for (int j = 0; j < problem.core.column_count(); ++j) {
    LevelPart& part = parts[column_level(problem, j)];
    if (&part == &parts.back() && problem.stochastic()) continue;
    const int follower_column = j - problem.leader_columns;
    part.names.push_back(problem.column_names[j]);
    part.values.push_back(follower_column < 0 ? solution.leader[j]
                                              : solution.replies.front().decisions[follower_column]);
  }
  return parts;
}

Estimate Report::lower_estimate() const {
  return user_estimate(problem, problem.leader_maximises ? result.sampling->upper : result.sampling->lower);
}

Estimate Report::upper_estimate() const {
  return user_estimate(problem, problem.leader_maximises ? result.sampling->lower : result.sampling->upper);
}

const Analysis& Report::analysis() const {
  static const Analysis kNone;
  return result.analysis ? *result.analysis : kNone;
}

double Report::value_of_perfect_information() const {
  return advantage(analysis().information->wait_and_see, result.solution->objective);
}

double Report::value_of_stochastic_solution() const {
  return advantage(result.solution->objective, analysis().information->mean_value_decision);
}

std::vector<double> Report::duals(int scenario) const {
  if (!analysis().duals) return {};
  std::vector<double> rates = analysis().duals->by_scenario[scenario];
  for (double& rate : rates) rate = problem.user_follower_objective(rate);
  if (!problem.origin || rates.empty()) return rates;
  for (const Origin::Follower& follower : problem.origin->followers) {
    if (follower.maximises == problem.follower_maximises) continue;
    for (const int row : follower.rows)
      rates[row - analysis().duals->first_row] = 0 - rates[row - analysis().duals->first_row];
  }
  return rates;
}

std::vector<double> Report::first_stage_duals() const {
  if (!analysis().duals) return {};
  std::vector<double> rates = analysis().duals->first_stage.value_or(std::vector<double>());
  for (double& rate : rates) rate = problem.user_follower_objective(rate);
  return rates;
}

std::span<const std::string> Report::dual_row_names() const {
  if (!analysis().duals) return {};
  return std::span(problem.row_names).subspan(analysis().duals->first_row);
}

std::vector<std::string> Report::row_names(const ChanceGroup& group) const {
  std::vector<std::string> names;
  for (const int row : group.rows) names.push_back(problem.row_names[row]);
  return names;
}

std::vector<std::string> Report::waived_rows(int scenario) const {
  std::vector<std::string> names;
  for (std::size_t g = 0; g < waivers.size(); ++g) {
    if (waivers[g][scenario])
      std::ranges::move(row_names(problem.chance_constraints->groups[g]), std::back_inserter(names));
  }
  return names;
}

std::span<const std::string> Report::leader_names() const {
  return std::span(problem.column_names).first(problem.leader_columns);
}

std::span<const std::string> Report::follower_names() const {
  return std::span(problem.column_names).subspan(problem.leader_columns);
}

std::vector<WeightedCost> Report::scenario_objectives() const {
  std::vector<WeightedCost> objectives;
  if (scenario_replies().empty()) return objectives;
  const double first_stage = first_stage_cost(problem, result.solution->leader);
  const std::vector<double> probabilities = problem.scenarios.probabilities();
  for (std::size_t s = 0; s < probabilities.size(); ++s)
    objectives.push_back(
        {problem.user_objective(first_stage + scenario_replies()[s].leader_cost), probabilities[s]});
  return objectives;
}

double Report::expectation() const {
  // Under a risk measure the scenarios of a tree cost their nested risk, so the mean is not known.
  const bool nested = problem.scenario_tree && !options.risk.is_expectation();
  if (scenario_replies().empty() || nested) return kInfinity;
  long double sum = 0;
  for (const auto& [objective, probability] : scenario_objectives()) sum += probability * objective;
  return static_cast<double>(sum);
}

}  // namespace twostage
