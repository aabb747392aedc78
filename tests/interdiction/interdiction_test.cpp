#include "engines/interdiction/interdiction.h"

#include "engines/interdiction/knapsack_game.h"
#include "random_game.h"
#include "solve/plan.h"
#include "support/expect_optimum.h"
#include "support/expect_sharing.h"
#include "support/technique_uses.h"
#include "util/error.h"

namespace twostage::testing {
namespace {

constexpr int kProfitKinds = 5;

Options with_engine(const std::string& engine, std::vector<std::string> disabled = {}) {
  Options options;
  options.engine = engine;
  options.disabled = std::move(disabled);
  return options;
}

/// Varies the profits and the sizes of the two knapsacks with the seed.
Problem varied_game(GameShape shape, int seed) {
  shape.profits = static_cast<Profits>(seed % kProfitKinds);
  shape.capacity_percent = 15 + seed % 7 * 8;
  shape.budget_percent = 5 + seed % 4 * 8;
  return random_game(shape, seed);
}

void expect_enumerated_optima(const GameShape& shape, int seeds,
                              const Options& options = with_engine("interdiction")) {
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    expect_enumerated_optimum(varied_game(shape, seed), options);
  }
}

void expect_agreement(const GameShape& shape, int seeds, const Options& other) {
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = varied_game(shape, seed);
    const Result expected = solve(problem, other, Stop());
    const Result result = solve(problem, with_engine("interdiction"), Stop());
    ASSERT_EQ(result.status, expected.status);
    if (!expected.solution) continue;
    EXPECT_NEAR(result.solution->objective, expected.solution->objective, 1e-5);
  }
}

std::string_view chosen_engine(const Problem& problem) {
  return plan_for({problem, analyse(problem), Options{}}).first().name;
}

TEST(Interdiction, RecognisesKnapsacksInDisguise) {
  int recognised = 0;
  for (int seed = 0; seed < 100; ++seed) {
    const Problem problem = random_game({.items = 20, .budget_percent = 50, .disguised = true}, seed);
    recognised += interdiction::as_knapsacks(problem, interdiction::GainBlocks(problem)) ? 1 : 0;
  }
  EXPECT_EQ(recognised, 100);
}

TEST(Interdiction, TwoKnapsacksMatchEnumeration) {
  expect_enumerated_optima({.items = 7}, 50);
  expect_enumerated_optima({.items = 7, .disguised = true}, 100);
}

TEST(Interdiction, MonotoneFollowersMatchEnumeration) {
  expect_enumerated_optima({.knapsacks = 2, .budgets = 2, .leader_costs = true, .disguised = true}, 100);
  expect_enumerated_optima(
      {.leader_costs = true, .general_items = true, .leader_side_row = true, .disguised = true}, 100);
}

TEST(Interdiction, OtherFollowersMatchEnumeration) {
  expect_enumerated_optima({.side_row = true}, 100);
  expect_enumerated_optima(
      {.budgets = 2, .leader_costs = true, .general_items = true, .side_row = true, .disguised = true}, 60);
  expect_enumerated_optima({.leader_costs = true, .side_row = true, .zero_sum = false, .disguised = true},
                           100);
}

TEST(Interdiction, PessimismMatchesEnumeration) {
  Options options = with_engine("interdiction");
  options.pessimistic = true;
  expect_enumerated_optima({.largest = 4, .zero_sum = false}, 100, options);
  expect_enumerated_optima({}, 20, options);
}

TEST(Interdiction, SideRulesScenariosAndRiskMatchEnumeration) {
  for (int seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    const GameShape shape{.items = 5,
                          .leader_costs = seed % 2 == 0,
                          .general_items = seed % 7 == 0,
                          .needs = seed % 3,
                          .own_weights = seed % 4 == 1,
                          .scenarios = 1 + seed / 3 % 3,
                          .coupling_row = seed % 11 == 0,
                          .disguised = seed % 5 < 2};
    const Problem problem = varied_game(shape, seed);
    Options options{.pessimistic = seed % 8 == 1, .risk = {seed % 2 == 0 ? "expectation" : "cvar", 0.5}};
    const std::optional<Solution> expected = enumerate_optimum(problem, options);
    for (const char* engine : {"interdiction", "zero-sum"}) {
      options.engine = engine;
      expect_to_find(problem, options, expected);
    }
  }
}

TEST(Interdiction, EachTechniqueRunsAndCanBeLeftOut) {
  const std::vector<std::pair<std::string, GameShape>> cases{
      {"knapsack-search", {.items = 12}},
      {"subset-sum", {.items = 16, .largest = 40, .profits = Profits::Weights, .capacity_percent = 30}},
      {"conflict-graph-follower",
       {.items = 30, .budget_percent = 10, .knapsacks = 0, .conflict_percent = 40}},
      {"knapsack-follower", {.items = 12, .leader_costs = true}},
      {"dominance", {.items = 12, .knapsacks = 2}},
      {"greedy-cuts", {.items = 12, .needs = 2}},
      {"reply-costs", {.items = 12, .own_weights = true}},
      {"lifting", {.items = 12, .scenarios = 2}},
      {"master-heuristics", {.items = 22, .largest = 100, .knapsacks = 3}},
      {"slack-rows",
       {.items = 22, .largest = 100, .capacity_percent = 80, .budget_percent = 50, .knapsacks = 3}},
      {"tabu-cuts", {.items = 20, .budget_percent = 15, .knapsacks = 0, .conflict_percent = 40}}};
  for (const auto& [name, shape] : cases) {
    SCOPED_TRACE(name);
    long successes = 0;
    for (int seed = 0; seed < 5; ++seed) {
      const Problem problem = random_game(shape, seed);
      const Result with = solve(problem, with_engine("interdiction"), Stop());
      const Result without = solve(problem, with_engine("interdiction", {name}), Stop());
      ASSERT_EQ(with.status, Status::Optimal);
      EXPECT_EQ(with.statistics.engine, "interdiction");
      EXPECT_NEAR(with.solution->objective, without.solution->objective, 1e-6);
      EXPECT_EQ(use_of(name, without).calls, 0);
      successes += use_of(name, with).successes;
    }
    EXPECT_GT(successes, 0);
  }
}

TEST(Interdiction, TablesAgreeWithCuts) {
  const Options cuts = with_engine("interdiction", {"knapsack-search"});
  expect_agreement({.items = 22, .largest = 30}, 70, cuts);
  expect_agreement({.items = 24, .disguised = true}, 35, cuts);
}

TEST(Interdiction, SubsetSumsAgreeWithTheTables) {
  long searches = 0;
  for (int seed = 0; seed < 100; ++seed) {
    const Problem problem = random_game({.items = 8 + seed % 11,
                                         .largest = 10 + seed % 4 * 15,
                                         .profits = Profits::Weights,
                                         .capacity_percent = 15 + seed % 5 * 8,
                                         .budget_percent = 10 + seed % 3 * 10,
                                         .disguised = seed % 2 == 0},
                                        seed);
    const Result sums = solve(problem, with_engine("interdiction"), Stop());
    const Result tables = solve(problem, with_engine("interdiction", {"subset-sum"}), Stop());
    ASSERT_EQ(sums.status, tables.status) << seed;
    if (!tables.solution) continue;
    EXPECT_NEAR(sums.solution->objective, tables.solution->objective, 1e-6) << seed;
    searches += use_of("subset-sum", sums).successes;
  }
  EXPECT_GT(searches, 40);
}

TEST(Interdiction, AgreesWithTheGeneralEngine) {
  const Options general = with_engine("branch-and-cut");
  expect_agreement({.items = 12, .largest = 50}, 15, general);
  expect_agreement({.items = 12, .largest = 50, .knapsacks = 3, .budgets = 2}, 15, general);
  expect_agreement({.items = 12, .largest = 50, .side_row = true}, 15, general);
}

TEST(InterdictionParallel, TheKnapsackSearchFindsTheSameOptimumEachTime) {
  const Problem problem = random_game({.items = 30,
                                       .largest = 200,
                                       .profits = Profits::Weights,
                                       .capacity_percent = 30,
                                       .budget_percent = 25},
                                      2);
  Options options = with_engine("interdiction", {"subset-sum"});
  const Result alone = solve(problem, options, Stop());
  options.threads = 3;
  const Result first = solve(problem, options, Stop());
  const Result second = solve(problem, options, Stop());
  EXPECT_GT(use_of("knapsack-search", first).successes, 0);
  EXPECT_GT(alone.statistics.nodes, 5000);  // more than one round
  ASSERT_EQ(first.status, Status::Optimal);
  EXPECT_EQ(first.solution->objective, alone.solution->objective);
  EXPECT_EQ(first.solution->leader, second.solution->leader);
  EXPECT_EQ(first.statistics.nodes, second.statistics.nodes);
}

TEST(Interdiction, CutsTakeOverWhereTheTablesDoNotFit) {
  Options options = with_engine("interdiction");
  options.node_limit = 1000;  // too few for the cuts to go first
  for (int seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    expect_enumerated_optimum(random_game({.items = 7, .largest = 50'000'000}, seed), options);
  }
}

TEST(Interdiction, ALimitLeavesASolutionAndABound) {
  for (const GameShape& shape :
       {GameShape{.items = 40, .largest = 100, .profits = Profits::Weights, .budget_percent = 12},
        GameShape{.items = 25, .largest = 100, .knapsacks = 2},
        GameShape{.items = 16, .largest = 100, .side_row = true}}) {
    const Problem problem = random_game(shape, 1);
    Options options = with_engine("interdiction");
    options.node_limit = 2;
    const Result result = solve(problem, options, Stop());
    EXPECT_EQ(result.status, Status::NodeLimit);
    ASSERT_TRUE(result.solution);
    EXPECT_GT(result.bound, -kInfinity);
    EXPECT_LE(result.bound, solve(problem, with_engine("interdiction"), Stop()).solution->objective);
  }
}

TEST(Interdiction, IsChosenWhereASideRuleOnlyWeakensItsCuts) {
  EXPECT_EQ(chosen_engine(random_game({}, 0)), "interdiction");
  EXPECT_EQ(chosen_engine(random_game({.items = 60, .needs = 3}, 0)), "interdiction");
  EXPECT_EQ(chosen_engine(random_game({.items = 60, .own_weights = true}, 0)), "interdiction");
  EXPECT_EQ(chosen_engine(random_game({.items = 60, .scenarios = 3}, 0)), "interdiction");
  EXPECT_EQ(chosen_engine(random_game({.items = 60, .side_row = true}, 0)), "zero-sum");
  EXPECT_EQ(chosen_engine(random_game({.items = 20, .zero_sum = false}, 0)), "interdiction");
  EXPECT_NE(chosen_engine(random_game({.items = 60, .zero_sum = false}, 0)), "interdiction");
  Problem problem = random_game({}, 0);
  problem.core.columns.front().upper = 2;
  EXPECT_THROW(solve(problem, {.engine = "interdiction", .disabled = {"presolve"}}, Stop()), InputError);
}

TEST(InterdictionParallel, SharesTheMasterAndTheSearchOfCovers) {
  expect_replicas_to_agree(9, with_engine("interdiction"), [](int seed) {
    return varied_game({.items = 22, .knapsacks = 3, .budgets = 2}, seed);
  });
  expect_replicas_to_agree(9, with_engine("interdiction"),
                           [](int seed) { return varied_game({.items = 16, .side_row = true}, seed); });
}

}  // namespace
}  // namespace twostage::testing
