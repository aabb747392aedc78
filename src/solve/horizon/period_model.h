// A problem of many periods, cut into one small problem for each.
#pragma once

#include <functional>

#include "model/horizon.h"

namespace twostage::horizon {

/// By period, the columns of the core that make up its incoming *state*: the earlier ones that it or a later
/// period holds in a row. One more, empty, stands for the end.
std::vector<std::vector<int>> find_states(const Problem& problem, const Horizon& horizon);

struct PeriodModel {
  /// The core's first columns are the incoming state, and the scenarios are the period's outcomes.
  Problem problem;
  /// For each of those: a column whose bounds hold in every outcome of its own period.
  std::vector<Column> incoming;
  std::vector<int> own_columns;  ///< The others, as the whole problem numbers them.
  std::vector<int> outgoing;     ///< The columns that make up the next state.

  static void fields(auto& archive, auto& model) {
    archive(model.problem, model.incoming, model.own_columns, model.outgoing);
  }
};

/// `outcomes_of` is asked for each period but the first.
std::vector<PeriodModel> split_periods(const Problem& problem, const Horizon& horizon,
                                       const std::function<ScenarioSet(int)>& outcomes_of);

}  // namespace twostage::horizon
