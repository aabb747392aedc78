#include "engines/extensive/deterministic_equivalent.h"

#include <unordered_set>

#include "engines/high_point_relaxation.h"
#include "model/risk/program.h"
#include "model/stage.h"

namespace twostage {
namespace extensive {
namespace {

/// The columns or the rows of the high-point relaxation, in a new order and with names that differ.
struct Listing {
  std::vector<int> sources;
  std::vector<std::string> names;
  std::unordered_set<std::string> taken;

  int size() const { return static_cast<int>(sources.size()); }
  void add(int source, std::string name) {
    while (taken.contains(name)) name += '_';
    taken.insert(name);
    sources.push_back(source);
    names.push_back(std::move(name));
  }
};

std::string name_in(const Problem& problem, int scenario, const std::string& name) {
  return problem.stochastic() ? name_in_scenario(name, problem.scenarios, scenario) : name;
}

/// The leader's, the risk measure's, then the followers'.
Listing list_columns(const Problem& problem, const RiskProgram& risk) {
  const int level = problem.leader_columns + problem.scenario_count() * problem.follower_columns();
  Listing listing;
  for (int j = 0; j < problem.leader_columns; ++j) listing.add(j, problem.column_names[j]);
  for (int j = 0; j < risk.milp.column_count(); ++j) listing.add(level + j, risk.column_names[j]);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    for (int j = problem.leader_columns; j < problem.core.column_count(); ++j) {
      listing.add(j + s * problem.follower_columns(), name_in(problem, s, problem.column_names[j]));
    }
  }
  return listing;
}

/// The leader's own, the risk measure's, the coupling rows, then the followers'.
Listing list_rows(const Problem& problem, const RiskProgram& risk) {
  const int stride = problem.core.row_count() - problem.leader_rows;
  const int first_risk_row = problem.leader_rows + problem.scenario_count() * stride;
  Listing listing;
  const auto add_copies = [&](int begin, int end) {
    for (int s = 0; s < problem.scenario_count(); ++s) {
      for (int i = begin; i < end; ++i)
        listing.add(i + s * stride, name_in(problem, s, problem.row_names[i]));
    }
  };
  for (int i = 0; i < problem.leader_rows; ++i) listing.add(i, problem.row_names[i]);
  for (int i = 0; i < risk.milp.row_count(); ++i) listing.add(first_risk_row + i, risk.row_names[i]);
  add_copies(problem.leader_rows, problem.first_follower_row());
  add_copies(problem.first_follower_row(), problem.core.row_count());
  return listing;
}

Milp reordered(Milp milp, const Listing& columns, const Listing& rows) {
  Milp result;
  std::vector<int> place(milp.column_count());
  for (const int j : columns.sources) place[j] = result.add_column(milp.columns[j]);
  for (const int i : rows.sources) {
    SparseVector& entries = milp.rows[i].entries;
    for (Entry& entry : entries) entry.index = place[entry.index];
    std::ranges::sort(entries, {}, &Entry::index);
    result.add_row(std::move(milp.rows[i]));
  }
  return result;
}

/// Hands the scenarios' columns and follower rows of the single-stage `equivalent` back to a follower.
void restore_follower(const Problem& problem, Problem& equivalent) {
  const int follower_rows = problem.core.row_count() - problem.first_follower_row();
  equivalent.leader_columns -= problem.scenario_count() * problem.follower_columns();
  equivalent.leader_rows = problem.leader_rows;
  equivalent.coupling_rows =
      equivalent.core.row_count() - problem.leader_rows - problem.scenario_count() * follower_rows;
  equivalent.follower_maximises = problem.follower_maximises;
  Stage stage(problem);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    equivalent.follower_cost.insert(equivalent.follower_cost.end(), stage.follower_cost().begin(),
                                    stage.follower_cost().end());
  }
}

}  // namespace
}  // namespace extensive

Problem deterministic_equivalent(const Problem& problem, const Structure& structure, const Risk& risk) {
  Milp relaxation = high_point_relaxation(problem, risk);
  const RiskProgram program = risk.program(problem.scenarios);
  extensive::Listing columns = extensive::list_columns(problem, program);
  extensive::Listing rows = extensive::list_rows(problem, program);
  Problem equivalent;
  equivalent.name = problem.name;
  equivalent.core = extensive::reordered(std::move(relaxation), columns, rows);
  equivalent.leader_columns = columns.size();
  equivalent.leader_rows = rows.size();
  equivalent.objective_constant = problem.objective_constant;
  equivalent.leader_maximises = problem.leader_maximises;
  equivalent.column_names = std::move(columns.names);
  equivalent.row_names = std::move(rows.names);
  if (!structure.recourse) extensive::restore_follower(problem, equivalent);
  return equivalent;
}

}  // namespace twostage
