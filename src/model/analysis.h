// What a result may hold beyond the solution. Values are minimised, and without the constant.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace twostage {

/// The two benchmarks of a stochastic optimum (Birge and Louveaux, chapter 4). One that is not known, or
/// does not exist, is not finite.
struct Information {
  double wait_and_see = 0;         ///< With the scenario known before the first stage.
  double mean_value_decision = 0;  ///< Of the decision that is optimal in the mean scenario.
  std::string note;                ///< Why one of them is missing, or holds in a narrower sense.
};

/// The rate at which an optimum rises with each right-hand side, divided by the probability of the row's
/// node. It is that of the whole problem where `first_stage` is present, and otherwise the second stage's
/// own.
struct Duals {
  int first_row = 0;                               ///< They belong to the core's rows from this one on.
  std::vector<std::vector<double>> by_scenario;    ///< Empty for a scenario whose LP was not solved.
  std::optional<std::vector<double>> first_stage;  ///< By row of the first stage.
};

/// An objective value, both stages included, and its share of the probability.
struct WeightedCost {
  double cost = 0;
  double weight = 0;
};

/// What a policy does in one run through all periods.
struct SimulatedPath {
  struct Step {
    int outcome = 0;
    double probability = 1;  ///< Within the period; in a sample of its law, the outcome's share.
  };

  double cost = 0;
  std::vector<double> values;  ///< By column.
  std::vector<Step> steps;     ///< By period.
};

/// A column on which a later period depends, with its value at each node of its period, or on each path.
struct Stock {
  struct Value {
    double amount = 0;
    double weight = 0;
  };

  int column = 0;
  int period = 0;  ///< From 0 on.
  std::vector<Value> values;
};

struct Analysis {
  bool given_decision = false;  ///< Whether the first stage was fixed, rather than optimised.
  std::optional<Information> information;
  std::optional<Duals> duals;
  /// Of a sampled run: each replication's optimum, and the first of the fresh sample's outcomes.
  std::vector<double> replication_optima;
  std::vector<WeightedCost> fresh_costs;
  /// Of a simulated policy. Periods count from 0, and the stocks are in their order.
  std::vector<SimulatedPath> paths;
  std::vector<Stock> stocks;
  std::vector<int> column_periods;
};

}  // namespace twostage
