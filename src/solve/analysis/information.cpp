#include "solve/analysis/information.h"

#include <map>

#include "model/lower_levels.h"
#include "search/milp_solver.h"
#include "solve/analysis/evaluate.h"
#include "solve/analysis/joint_model.h"
#include "solve/analysis/reason.h"
#include "util/error.h"
#include "util/parallel.h"
#include "util/quiet.h"

namespace twostage {
namespace analysis {
namespace {

constexpr double kNotKnown = std::numeric_limits<double>::quiet_NaN();

double value_in_core(const Problem& problem, const Change& change) {
  using enum Change::Kind;
  const Milp& core = problem.core;
  if (change.kind == RowLower) return core.rows[change.row].lower;
  if (change.kind == RowUpper) return core.rows[change.row].upper;
  if (change.kind == Cost) return core.columns[change.column].cost;
  if (change.kind == FollowerCost) return problem.follower_cost[change.column - problem.leader_columns];
  if (change.kind == ColumnLower) return core.columns[change.column].lower;
  if (change.kind == ColumnUpper) return core.columns[change.column].upper;
  const SparseVector& entries = core.rows[change.row].entries;
  const auto place = std::partition_point(entries.begin(), entries.end(),
                                          [&](const Entry& entry) { return entry.index < change.column; });
  return place != entries.end() && place->index == change.column ? place->value : 0;
}

/// Each random number at its expectation. A number belongs to one block, so the blocks are averaged apart.
Scenario mean_scenario(const Problem& problem) {
  using Key = std::tuple<Change::Kind, int, int>;
  struct Sum {
    long double weighted = 0;
    long double probability = 0;
  };
  std::map<Key, Sum> sums;
  for (const RandomBlock& block : problem.scenarios.blocks()) {
    for (const Scenario& outcome : block.outcomes) {
      std::map<Key, double> last;  // of two changes to a number, the later one stands
      for (const Change& change : outcome.changes)
        last[{change.kind, change.row, change.column}] = change.value;
      for (const auto& [key, value] : last) {
        sums[key].weighted += static_cast<long double>(outcome.probability) * value;
        sums[key].probability += outcome.probability;
      }
    }
  }
  Scenario mean{"mean"};
  for (auto& [key, sum] : sums) {
    const auto& [kind, row, column] = key;
    Change& change = mean.changes.emplace_back(Change{kind, row, column});
    if (const long double rest = 1 - sum.probability; rest > tolerance::kRoundoff) {
      sum.weighted += rest * value_in_core(problem, change);
      sum.probability = 1;
    }
    change.value = static_cast<double>(sum.weighted / sum.probability);
    // Round-off must not take a whole mean off an integer row's grid.
    if (is_integral(change.value, slack(change.value, tolerance::kRoundoff)))
      change.value = std::rint(change.value);
  }
  return mean;
}

class Benchmarks {
 public:
  Benchmarks(const Problem& problem, const Options& options, const Stop& stop)
      : problem_(problem), options_(options), stop_(stop), alone_(problem) {}

  Information work_out() {
    const double mean_value_decision = cost_of_mean_decision();
    const double wait_and_see = cost_with_foresight();
    if (problem_.scenario_tree) note("Foresight and the mean scenario cover the second period only.");
    return {wait_and_see, mean_value_decision, note_};
  }

 private:
  void note(const std::string& sentence) { note_ += (note_.empty() ? "" : " ") + sentence; }

  Result solve_alone(Scenario scenario) {
    const log::Quiet quiet;
    scenario.probability = 1;
    alone_.scenarios = {std::move(scenario)};
    return solve(alone_,
                 {.gap = options_.gap,
                  .threads = options_.threads,
                  .seed = options_.seed,
                  .pessimistic = options_.pessimistic,
                  .cbc_oracle = options_.cbc_oracle,
                  .margin = options_.margin,
                  .disabled = options_.disabled},
                 stop_);
  }

  double cost_of_mean_decision() {
    const Result mean = solve_alone(mean_scenario(problem_));
    if (mean.status == Status::Infeasible || mean.status == Status::Unbounded) {
      note(mean.status == Status::Infeasible ? "The mean scenario is infeasible, so it gives no decision."
                                             : "The mean scenario is unbounded, so it gives no decision.");
      return kNotKnown;
    }
    if (mean.status == Status::Optimal) {
      const log::Quiet quiet;
      const std::vector<double>& leader = mean.solution->leader;
      const Result tried = evaluate_decision(problem_, leader, options_, stop_);
      if (tried.status == Status::Optimal) return tried.solution->objective;
      if (tried.status == Status::Infeasible) {
        note(
            "The mean scenario's decision is infeasible, so the value of the stochastic solution is "
            "infinite. " +
            reason_for(tried.status, problem_, leader, options_, stop_));
        return kInfinity;
      }
    }
    note("The run ended before the mean scenario's decision was evaluated.");
    return kNotKnown;
  }

  /// With one objective a scenario is a plain MILP, and many small ones are best solved side by side.
  std::vector<double> recourse_optima() const {
    constexpr int kScenariosPerTask = 64;
    const int count = problem_.scenario_count();
    const int step = std::clamp(count / options_.threads, 1, kScenariosPerTask);
    const JointModel first_stage(problem_);
    std::vector<double> optima(count, kNotKnown);
    parallel_for(options_.threads, (count + step - 1) / step, [&](int task) {
      if (stop_.requested()) return;
      Stage stage(problem_);
      for (int s = task * step; s < std::min(count, (task + 1) * step); ++s) {
        stage.select(s);
        JointModel model = first_stage;
        model.add(stage);
        const MilpResult result = solve_milp(model.milp(), stop_);
        if (result.outcome == Outcome::Optimal) optima[s] = result.value;
        if (result.outcome == Outcome::Unbounded) optima[s] = -kInfinity;
      }
    });
    return optima;
  }

  double cost_with_foresight() {
    std::vector<double> optima(problem_.scenario_count(), kNotKnown);
    if (problem_.common_objective && !options_.cbc_oracle) optima = recourse_optima();
    for (int s = 0; s < problem_.scenario_count(); ++s) {
      if (std::isnan(optima[s]) && !stop_.requested()) {
        const Result result = solve_alone(problem_.scenarios.scenario(s));
        if (result.status == Status::Optimal) optima[s] = result.solution->objective;
        if (result.status == Status::Unbounded) optima[s] = -kInfinity;
      }
      if (std::isfinite(optima[s])) continue;
      note(std::isnan(optima[s])
               ? "The run ended before each scenario was solved with foresight."
               : "With foresight, scenario " + problem_.scenarios.name(s) + " is unbounded.");
      return kNotKnown;
    }
    return options_.risk.measure(problem_.scenarios, optima);
  }

  const Problem& problem_;
  const Options& options_;
  const Stop& stop_;
  Problem alone_;  ///< The core, with one scenario at a time.
  std::string note_;
};

}  // namespace
}  // namespace analysis

void require_information(const Problem& problem) {
  require_two_levels(problem, "--information");
  if (!problem.stochastic())
    throw InputError("--information compares scenarios; name a stoch file or a table");
}

Information value_of_information(const Problem& problem, const Options& options, const Stop& stop) {
  return analysis::Benchmarks(problem, options, stop).work_out();
}

}  // namespace twostage
