#include "support/expect_optimum.h"
#include "support/random_problem.h"
#include "support/technique_uses.h"

namespace twostage {
namespace {

using testing::Shape;

void expect_optima(const Shape& shape, Options options, int count) {
  options.engine = "complementarity";
  for (int seed = 0; seed < count && !::testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    testing::expect_enumerated_optimum(testing::random_problem(shape, seed), options);
  }
}

/// A leader with one continuous column x, and a follower with continuous columns and all the rows.
Problem linear_bilevel(Milp core, std::vector<double> follower_cost) {
  Problem problem{.core = std::move(core), .leader_columns = 1, .follower_cost = std::move(follower_cost)};
  testing::name_everything(problem);
  return problem;
}

TEST(Complementarity, ContinuousLeader) {
  const Shape shape{.integer_columns = 0, .continuous_columns = 2, .continuous_leader = true};
  expect_optima(shape, {}, 60);
  expect_optima(shape, {.disabled = {"duality-cut", "pair-probing"}}, 30);
  expect_optima(shape, {.disabled = {"blocking-sides"}}, 30);
}

TEST(Complementarity, BlockingSidesAgreeWithSinglePairs) {
  long branchings = 0;
  for (int seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = testing::random_problem({.leader_columns = 5,
                                                     .integer_columns = 0,
                                                     .continuous_columns = 6,
                                                     .follower_rows = 6,
                                                     .coupling_rows = seed % 2,
                                                     .scenarios = seed % 3 == 0 ? 2 : 1,
                                                     .continuous_leader = true},
                                                    seed);
    const auto without = [&](const std::string& technique) {
      return solve(problem,
                   {.engine = "complementarity", .pessimistic = seed % 5 == 0, .disabled = {technique}},
                   Stop(60));
    };
    const Result expected = without("blocking-sides");
    const Result result = without("duality-cut");
    ASSERT_EQ(result.status, expected.status);
    branchings += testing::use_of("blocking-sides", result).successes;
    if (!result.solution) continue;
    EXPECT_NEAR(result.solution->objective, expected.solution->objective, slack(result.bound, 1e-5));
  }
  EXPECT_GT(branchings, 60);
}

TEST(Complementarity, CouplingRowsAndFractionalData) {
  expect_optima({.integer_columns = 0,
                 .continuous_columns = 2,
                 .coupling_rows = 2,
                 .fractional = true,
                 .continuous_leader = true},
                {}, 60);
}

TEST(Complementarity, TheBoundHoldsUnderAGap) {
  for (int seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = testing::random_problem(
        {.integer_columns = 0, .continuous_columns = 3, .continuous_leader = true}, seed);
    const auto expected = testing::enumerate_optimum(problem);
    const Result result = solve(problem, {.engine = "complementarity", .gap = 0.4}, Stop(60));
    EXPECT_LE(result.bound, expected ? expected->objective + 1e-6 : kInfinity);
  }
}

TEST(Complementarity, ALargeConstantClosesNoNode) {
  for (int seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Problem problem =
        testing::random_problem({.leader_columns = 3, .integer_columns = 0, .continuous_columns = 2}, seed);
    problem.core.columns[0] = {1, 1, 1e7, true};
    problem.objective_constant = -1e7;
    const auto expected = testing::enumerate_optimum(problem);
    const Result result = solve(problem, {.engine = "complementarity", .disabled = {"presolve"}}, Stop(60));
    ASSERT_EQ(result.status, expected ? Status::Optimal : Status::Infeasible);
    if (!expected) continue;
    EXPECT_NEAR(result.solution->objective, expected->objective, 0.02);
  }
}

TEST(Complementarity, ScenariosUnderEachRiskMeasure) {
  for (const char* const kind : {"expectation", "worst-case", "cvar"}) {
    expect_optima({.integer_columns = 0, .continuous_columns = 2, .coupling_rows = 1, .scenarios = 3},
                  {.risk = {kind, 0.6}}, 25);
  }
}

TEST(Complementarity, PessimismWithManyTies) {
  for (int seed = 0; seed < 120 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = testing::random_problem(
        {.integer_columns = 0, .continuous_columns = 2, .coupling_rows = seed % 3, .scenarios = 1 + seed % 2},
        seed);
    problem.follower_cost[seed % 2] = 0;
    testing::expect_enumerated_optimum(problem, {.engine = "complementarity", .pessimistic = true});
  }
}

TEST(Complementarity, PessimismWithAContinuousLink) {
  // The indifferent follower picks any y in [0, 2 − x], and the leader pays x + 3y.
  const Problem problem =
      linear_bilevel({{{0, 1.5, 1}, {0, kInfinity, 3}}, {{{{0, 1}, {1, 1}}, -kInfinity, 2}}}, {0});
  EXPECT_NEAR(solve(problem, {}, Stop()).solution->objective, 0, 1e-6);
  EXPECT_NEAR(solve(problem, {.pessimistic = true}, Stop()).solution->objective, 3, 1e-6);
}

TEST(Complementarity, NeedsNoBoundOnTheMultipliers) {
  // The follower's multiplier of y ≥ x / 10⁵ is 10⁵ times its cost, beyond any customary big-M.
  const Problem problem =
      linear_bilevel({{{0, 2, 0}, {0, 1e6, -1}}, {{{{0, -1}, {1, 1e-5}}, 0, kInfinity}}}, {1});
  EXPECT_NEAR(solve(problem, {}, Stop()).solution->objective, -2e5, 1e-2);
}

TEST(Complementarity, AnEquationWithAPinnedLeaderColumn) {
  Problem problem{.core = {{{0, 2, -2}, {-1, 3, -1}, {0, 3, -6}, {0, 2, -5}},
                           {{{{0, -3}}, 0, kInfinity},
                            {{{0, -3}, {2, -5}, {3, -2}}, -10, -10},
                            {{{0, 1}, {1, -4}, {2, -3}, {3, 2}}, -20, kInfinity}}},
                  .leader_columns = 2,
                  .leader_rows = 1,
                  .follower_cost = {-1, 2}};
  testing::name_everything(problem);
  testing::expect_enumerated_optimum(problem, {});
}

TEST(Complementarity, TellsAnOpenRelaxationFromAnOpenProblem) {
  // The follower answers y = x, though the relaxation lets y grow.
  Problem problem =
      linear_bilevel({{{0, 4, 0}, {0, kInfinity, -1}}, {{{{0, -1}, {1, 1}}, 0, kInfinity}}}, {1});
  EXPECT_NEAR(solve(problem, {}, Stop()).solution->objective, -4, 1e-6);
  problem.core.columns[0].upper = kInfinity;
  EXPECT_EQ(solve(problem, {}, Stop()).status, Status::Unbounded);
  problem.core.columns[1].cost = 1;
  problem.follower_cost = {-1};
  EXPECT_EQ(solve(problem, {}, Stop()).status, Status::Infeasible);
}

}  // namespace
}  // namespace twostage
