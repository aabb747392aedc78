// A result as the user is told it, and the writers of each format.
#pragma once

#include <string>

#include "io/results/follower_parts.h"
#include "io/text/sink.h"
#include "model/analysis.h"
#include "model/chance_constraints.h"
#include "model/options.h"
#include "model/result.h"

namespace twostage {

/// The warnings of the run so far, each once.
std::vector<std::string> distinct_warnings();

/// What a result says of one decision maker, where there are more than two.
struct LevelPart {
  int number = 0;  ///< The leader's is 1.
  double objective = 0;
  /// Both are empty for the last level where it decides in each scenario.
  std::vector<std::string> names;
  std::vector<double> values;
};

/// Values are in the user's sense, objective constant included. One that does not exist is not finite.
struct Report {
  const Problem& problem;
  const Options& options;
  const Result& result;
  bool running = false;  ///< The search goes on, and Result::status means nothing yet.
  int threads = 1;       ///< That the writers may use.
  std::vector<std::string> warnings = distinct_warnings();
  double follower_offset = result.solution ? follower_cost_offset(problem, result.solution->leader) : 0;
  /// Empty without chance constraints, or without a solution.
  Waivers waivers =
      problem.chance_constraints && result.solution ? broken_groups(problem, *result.solution) : Waivers();

  std::string_view status() const;
  double objective() const;
  /// The plain mean of the decision, whatever the risk measure.
  double expectation() const;
  double bound() const;
  double gap() const;
  /// The follower's answer, where there is a follower and there are no scenarios.
  const Reply* only_reply() const;
  /// The follower's answers, where there are scenarios.
  std::span<const Reply> scenario_replies() const;
  /// Gives `sink` the text that `append` writes for each of them.
  void write_scenarios(const Sink& sink, const ItemWriter& append) const;
  double leader_cost(const Reply& reply) const;
  double follower_objective(const Reply& reply) const;
  /// The objective of both stages in each scenario, with that scenario's probability.
  std::vector<WeightedCost> scenario_objectives() const;
  /// Needs a solution.
  std::vector<LevelPart> levels() const;
  /// Of a sampled result. Where the leader maximises, the chosen decision gives the lower one.
  Estimate lower_estimate() const;
  Estimate upper_estimate() const;

  const Analysis& analysis() const;
  /// What foresight would gain, and what the mean scenario's decision would lose. They need the information.
  double value_of_perfect_information() const;
  double value_of_stochastic_solution() const;
  /// What the second stage's own objective gains by each right-hand side. Empty where there are no duals.
  std::vector<double> duals(int scenario) const;
  std::span<const std::string> dual_row_names() const;
  /// Of the first stage's rows. Empty unless the duals are those of the whole problem.
  std::vector<double> first_stage_duals() const;

  std::vector<std::string> row_names(const ChanceGroup& group) const;
  /// The rows of the chance constraints that do not hold in a scenario.
  std::vector<std::string> waived_rows(int scenario) const;

  std::span<const std::string> leader_names() const;
  std::span<const std::string> follower_names() const;
};

void write_text(const Report& report, const Sink& sink);
/// A superset of BOBILib's solution file; docs/result.schema.json describes it.
void write_json(const Report& report, const Sink& sink);
/// MIPLIB's layout.
void write_sol(const Report& report, const Sink& sink);
void write_csv(const Report& report, const Sink& sink);
/// The bound and the incumbent over time, or the estimates of a sampled run, and the spread of the objective.
std::string result_svg(const Report& report);

}  // namespace twostage
