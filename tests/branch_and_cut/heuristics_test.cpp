#include <gtest/gtest.h>

#include "engines/heuristics/moves.h"
#include "engines/heuristics/primal_heuristics.h"
#include "engines/heuristics/start_decisions.h"
#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

/// The leader blocks two of four items, and the follower takes the others.
Problem blocking_game() {
  Problem problem;
  problem.leader_columns = 4;
  problem.leader_rows = 1;
  problem.core.columns.assign(8, {0, 1, 0, true});
  problem.core.add_row({{{0, 1}, {1, 1}, {2, 1}, {3, 1}}, -kInfinity, 2});
  for (int j = 0; j < 4; ++j) problem.core.add_row({{{j, 1}, {4 + j, 1}}, -kInfinity, 1});
  problem.follower_cost.assign(4, -1);
  return problem;
}

double sum_of(const Point& decision) {
  return dot(decision, Point(decision.size(), 1));
}

TEST(StartDecisions, LeaveTheFollowerTheLeastAndTheMostRoom) {
  using heuristics::Start;
  long work = 0;
  EXPECT_EQ(sum_of(start_decision(blocking_game(), Start::Tight, 1'000'000, Stop(), work)), 2);
  EXPECT_EQ(start_decision(blocking_game(), Start::Loose, 1'000'000, Stop(), work), Point(4));
}

TEST(StartDecisions, MeetTheMeanDemand) {
  Problem problem;
  problem.leader_columns = 1;
  problem.core = {{{0, 20, 1, true}, {0, 20, 5}}, {{{{0, 1}, {1, 1}}, 0}}};
  problem.follower_cost = {5};
  problem.scenarios = std::vector<Scenario>{{"low", 0.75, {{Change::Kind::RowLower, 0, -1, 4}}},
                                            {"high", 0.25, {{Change::Kind::RowLower, 0, -1, 12}}}};
  long work = 0;
  EXPECT_EQ(start_decision(problem, heuristics::Start::Mean, 1'000'000, Stop(), work), Point{6});
}

TEST(StartDecisions, AverageACoefficientThatSomeScenarioLacks) {
  Problem problem;
  problem.leader_columns = 1;
  problem.core = {{{0, 20, 1, true}, {0, 20, 5}}, {{{{0, 1}, {1, 1}}, 6}}};
  problem.follower_cost = {5};
  problem.scenarios = std::vector<Scenario>{{"works", 0.75, {{Change::Kind::Coefficient, 0, 0, 4}}},
                                            {"fails", 0.25, {{Change::Kind::Coefficient, 0, 0, 0}}}};
  long work = 0;
  EXPECT_EQ(start_decision(problem, heuristics::Start::Mean, 1'000'000, Stop(), work), Point{2});
}

TEST(Moves, TurnAFlipThatBreaksTheBudgetIntoASwap) {
  heuristics::Moves moves(blocking_game(), 1);
  const Point decision{1, 1, 0, 0};
  int swaps = 0;
  for (int trial = 0; trial < 50; ++trial) {
    const Point neighbour = moves.neighbour(decision, {});
    EXPECT_NE(neighbour, decision);
    EXPECT_LE(sum_of(neighbour), 2);
    swaps += sum_of(neighbour) == 2 ? 1 : 0;
  }
  EXPECT_GT(swaps, 10);
}

/// The best value that the heuristics find with no search beside them.
double heuristic_value(const Problem& problem) {
  const Stop stop;
  const Options options;
  const Structure structure = analyse(problem);
  Progress progress(problem, stop);
  Evaluator evaluator(problem, structure, options, stop);
  Checker checker(problem, options, evaluator, progress);
  const Run run{{problem, structure, options}, stop, progress, evaluator, checker};
  Refiner refiner(run, evaluator.oracle(0));
  heuristics::PrimalHeuristics heuristics(run, refiner);
  heuristics.find_first();
  heuristics.improve(100'000'000);
  return checker.value();
}

TEST(PrimalHeuristics, FindTheOptimumOfMostSmallProblemsAndNothingBelowIt) {
  int feasible = 0;
  int solved = 0;
  for (int seed = 0; seed < 30; ++seed) {
    const Problem problem = random_problem({.leader_columns = 4,
                                            .integer_columns = 3,
                                            .scenarios = 1 + seed % 2 * 5,
                                            .largest_value = 1,
                                            .recourse = seed % 4 == 1},
                                           seed);
    const std::optional<Solution> expected = enumerate_optimum(problem);
    const double optimum = expected ? expected->objective : kInfinity;
    const double value = heuristic_value(problem);
    EXPECT_GE(value, optimum - 1e-6) << seed;
    feasible += expected ? 1 : 0;
    solved += expected && value < optimum + 1e-6 ? 1 : 0;
  }
  EXPECT_GE(feasible, 15);
  EXPECT_GE(10 * solved, 9 * feasible);
}

}  // namespace
}  // namespace twostage::testing
