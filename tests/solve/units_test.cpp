// The optimum must not depend on the units in which a problem is written.
#include "model/units.h"

#include <gtest/gtest.h>

#include <map>

#include "instances.h"
#include "model/scenario_tree.h"
#include "solve/analysis/evaluate.h"
#include "solve/plan.h"
#include "solve/solve.h"
#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

/// Powers of ten up to 1e8 either way, for each row, continuous column and objective.
Units wild_units(const Problem& problem, std::uint64_t seed) {
  Dice dice(seed);
  const auto wild = [&] { return std::pow(10.0, dice.between(-8, 8)); };
  Units units = written_units(problem);
  for (int j = 0; j < problem.core.column_count(); ++j)
    units.columns[j] = problem.core.columns[j].integer ? 1 : wild();
  std::ranges::generate(units.rows, wild);
  units.objective = wild();
  for (double& unit : units.lower_objectives) unit = problem.common_objective ? units.objective : wild();
  if (!problem.scenario_tree) return units;
  for (const ScenarioTree::Period& period : problem.scenario_tree->periods) {
    for (const int j : period.columns) std::fill_n(units.columns.begin() + j, period.nodes, units.columns[j]);
    for (const int i : period.rows) std::fill_n(units.rows.begin() + i, period.nodes, units.rows[i]);
  }
  return units;
}

/// Solves, evaluates and verifies under each engine that takes the problem, and counts these in `runs`.
void expect_in_wild_units(const Problem& plain, double optimum, int seed, std::map<std::string, int>& runs,
                          Options options = {}) {
  Units units = wild_units(plain, seed);
  if (options.margin > 0) {
    std::fill(units.rows.begin(), units.rows.end(), units.rows.back());
    options.margin /= units.rows.back();
  }
  const Problem problem = scaled(plain, units);
  const Structure structure = analyse(problem);
  for (const Engine* engine : all_engines()) {
    options.engine = engine->name;
    const bool has_own_engine = problem.lower_levels || problem.prices || options.margin > 0;
    if (has_own_engine && engine != &plan_for({problem, structure, {.margin = options.margin}}).first())
      continue;
    if (engine->obstacle({problem, structure, options})) continue;
    SCOPED_TRACE(engine->name);
    const Result result = solve(problem, options, Stop(20));
    ASSERT_EQ(result.status, optimum < kInfinity ? Status::Optimal : Status::Infeasible);
    if (optimum == kInfinity) continue;
    ++runs[result.statistics.engine];
    const Solution& solution = *result.solution;
    EXPECT_NEAR(solution.objective * units.objective, optimum, slack(optimum, 1e-5));
    const Result again = evaluate_decision(problem, solution.leader, options, Stop());
    ASSERT_EQ(again.status, Status::Optimal);
    EXPECT_NEAR(again.solution->objective * units.objective, optimum, slack(optimum, 1e-5));
    expect_to_verify(problem, solution, options);
  }
}

TEST(Units, DoNotMatterToAnyEngine) {
  std::map<std::string, int> runs;
  for (int seed = 0; seed < 90; ++seed) {
    SCOPED_TRACE(seed);
    const bool lp_follower = seed % 3 == 2;
    const bool recourse = seed % 5 < 2;
    const Problem problem = random_problem({.integer_columns = lp_follower ? 0 : 2,
                                            .continuous_columns = lp_follower ? 2 : seed % 3,
                                            .coupling_rows = !recourse && seed % 4 == 0 ? 1 : 0,
                                            .scenarios = seed % 2 == 0 ? 1 : 2,
                                            .fractional = seed % 7 < 3,
                                            .continuous_leader = seed % 6 == 2,
                                            .recourse = recourse,
                                            .zero_sum = seed % 5 == 2},
                                           seed);
    const std::optional<Solution> best = enumerate_optimum(problem);
    expect_in_wild_units(problem, best ? best->objective : kInfinity, seed, runs);
  }
  for (const std::string name : {"farmer.cor", "three_periods.cor", "recourse.cor", "interdiction.mps",
                                 "zero_sum.mps", "fortification.lp", "no_optimum.lp"}) {
    SCOPED_TRACE(name);
    const Problem problem = shipped_problem(name);
    const Options options{.margin = name == "no_optimum.lp" ? 1e-2 : 0};
    const double optimum = solve(problem, options, Stop()).solution->objective;
    for (int seed = 0; seed < 6; ++seed) expect_in_wild_units(problem, optimum, seed, runs, options);
  }
  const Problem tolls = enumerated(
      read_instance({TWOSTAGE_INSTANCES "/tolls.lp"},
                    {.first_stage = "toll*", .followers = {TWOSTAGE_INSTANCES "/tolls.drivers.lp"}}));
  for (int seed = 0; seed < 6; ++seed) expect_in_wild_units(tolls, -1200, seed, runs);
  for (const Engine* engine : all_engines()) EXPECT_GT(runs[std::string(engine->name)], 0) << engine->name;
}

TEST(Units, StayAsWrittenBesideBigMsPenaltiesAndIdleBounds) {
  // A site's capacity behind a big M, a demand of 30, and a penalty for a shortfall.
  const Problem problem{.core = {{{0, 1, 140, true}, {0, 1e12, 2}, {0, 1e12, 1e9}},
                                 {{{{0, -1e7}, {1, 1}}, -kInfinity, 0}, {{{1, 1}, {2, 1}}, 30, kInfinity}}},
                        .leader_columns = 3,
                        .leader_rows = 2};
  EXPECT_FALSE(natural_units(problem).change_anything());
}

TEST(Units, ArePowersOfTwoThatBringTheDataBack) {
  const Problem plain = shipped_problem("farmer.cor");
  const Problem wild = scaled(plain, wild_units(plain, 1));
  const Units units = natural_units(wild);
  for (const double unit : units.columns) EXPECT_EQ(std::exp2(std::ilogb(unit)), unit);
  for (const Row& row : scaled(wild, units).core.rows) {
    for (const Entry& entry : row.entries) EXPECT_LT(std::abs(std::log10(std::abs(entry.value))), 2);
  }
}

}  // namespace
}  // namespace twostage::testing
