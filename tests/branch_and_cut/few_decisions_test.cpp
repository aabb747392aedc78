// The enumeration of decisions, and the stored bases that spare it most solves.
#include <set>

#include "engines/blocks.h"
#include "engines/enumeration/decisions.h"
#include "engines/enumeration/enumeration.h"
#include "support/expect_optimum.h"
#include "support/in_step.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

TEST(Decisions, AreThoseThatTheRowsAllowEachOnce) {
  const std::vector<int> columns{0, 1, 2, 3};
  for (int seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    Milp leader;
    for (const int j : columns) leader.add_column({-1.0 * (j % 2), 1.0 * dice.between(0, 2), 0, true});
    for (int i = 0; i < 2; ++i) {
      Row row{{}, dice.chance(50) ? -kInfinity : dice.between(-2, 1), 1.0 * dice.between(1, 3)};
      for (const int j : columns) row.entries.push_back({j, 1.0 * dice.between(-2, 3)});
      leader.add_row(row);
    }
    std::multiset<Point> visited;
    enumeration::Decisions decisions(leader, columns);
    double left = decisions.count(1000);
    for (bool more = true; more; more = decisions.advance()) {
      --left;
      Point decision{0, -1, 0, -1};
      for (const auto& [place, count] : decisions.steps()) decision[place] += count;
      if (decisions.fits()) visited.insert(decision);
    }
    EXPECT_EQ(left, 0);
    const std::vector<Point> allowed = corners(leader);
    EXPECT_EQ(visited, std::multiset<Point>(allowed.begin(), allowed.end())) << seed;
  }
}

TEST(Decisions, AreCountedRoughlyWhereTheyAreMany) {
  Milp leader{std::vector<Column>(60, {0, 1, 0, true}), {{{}, -kInfinity, 5}}};
  std::vector<int> columns;
  for (int j = 0; j < leader.column_count(); ++j) {
    leader.rows[0].entries.push_back({j, 1});
    columns.push_back(j);
  }
  EXPECT_NEAR(enumeration::Decisions(leader, columns).count(1e7), 5'985'198, 1e6);
  EXPECT_EQ(enumeration::Decisions(leader, columns).count(1e6), kInfinity);
}

/// The follower buys one unit in three lots, and the leader's two columns each close one. It minds the
/// second.
Problem three_lots(double second_price, double demand, bool integer) {
  Problem problem{
      .core = {{{0, 1, 0, true}, {0, 1, 0, true}, {0, 1, 5, integer}, {0, 1, 2, integer}, {0, 1, 9, integer}},
               {{{{0, 1}, {2, 1}}, -kInfinity, 1},
                {{{1, 1}, {3, 1}}, -kInfinity, 1},
                {{{2, 1}, {3, 1}, {4, 1}}, demand}}},
      .leader_columns = 2,
      .follower_cost = {1, second_price, 3}};
  name_everything(problem);
  return problem;
}

double least_cost_at_rest(const Problem& problem) {
  const Stop stop;
  const Stage stage(problem);
  return enumeration::StoredBases(linked_blocks(stage, problem).back(), stage, problem.first_stage().columns,
                                  std::vector{0, 1}, stop)
      .least_cost({});
}

TEST(StoredBases, BreakTiesForTheLeaderAndSayNothingOfNearTiesOrFractions) {
  EXPECT_EQ(least_cost_at_rest(three_lots(1, 1, false)), 2);
  EXPECT_EQ(least_cost_at_rest(three_lots(1.001, 1, false)), 5);
  EXPECT_EQ(least_cost_at_rest(three_lots(1 + 1e-8, 1.0 / 2, false)), -kInfinity);
  EXPECT_EQ(least_cost_at_rest(three_lots(2, 1, true)), 5);
  EXPECT_EQ(least_cost_at_rest(three_lots(2, 1.5, true)), -kInfinity);
  EXPECT_EQ(least_cost_at_rest(three_lots(2, 4, false)), kInfinity);
}

Problem small_problem(int seed, int scenarios, int coupling_rows) {
  return random_problem({.leader_columns = 3,
                         .integer_columns = seed % 3 == 0 ? 2 : 0,
                         .continuous_columns = seed % 3 == 0 ? 1 : 3,
                         .coupling_rows = coupling_rows,
                         .scenarios = scenarios,
                         .largest_value = 2,
                         .packing = seed % 2 == 0},
                        seed);
}

TEST(StoredBases, GiveTheReactionsCostOrNothing) {
  const Stop stop;
  const std::vector<int> columns{0, 1, 2};
  const TechniqueUse before = enumeration::kStoredBases.total_use();
  long known = 0;
  for (int seed = 0; seed < 80; ++seed) {
    const Problem problem = small_problem(seed, 1, 0);
    const Stage stage(problem);
    const std::vector<LinkedBlock> blocks = linked_blocks(stage, problem);
    if (blocks.size() != 1 || std::ssize(blocks[0].rows) < std::ssize(stage.follower_rows())) continue;
    const std::vector<Column> leader = problem.first_stage().columns;
    enumeration::StoredBases bases(blocks[0], stage, leader, columns, stop);
    for (const Point& decision : corners({leader})) {
      Point steps = decision;
      for (const int j : columns) steps[j] -= leader[j].lower;
      const double cost = fixed_cost(stage) + bases.least_cost(sparse(steps));
      const std::optional<Reply> reaction = enumerate_reaction(stage, decision);
      if (cost == -kInfinity) continue;
      ++known;
      ASSERT_EQ(cost < kInfinity, reaction.has_value()) << seed;
      EXPECT_NEAR(reaction ? cost - reaction->leader_cost : 0, 0, 1e-7) << seed;
    }
  }
  const long solved = enumeration::kStoredBases.total_use().successes - before.successes;
  EXPECT_GT(known, solved + 100);
}

TEST(Enumeration, FindsTheOptimumAlone) {
  const Stop stop;
  for (int seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = small_problem(seed, 1 + seed % 4 / 2, seed % 5 == 0 ? 1 : 0);
    if (seed >= 90)
      problem = random_problem({.leader_columns = 5,
                                .follower_rows = 2,
                                .coupling_rows = seed % 2,
                                .scenarios = 1 + seed % 3,
                                .largest_value = 1,
                                .zero_sum = true,
                                .packing = seed % 4 < 2},
                               seed);
    const Structure structure = analyse(problem);
    if (structure.recourse) continue;
    const Options options{.pessimistic = seed % 7 == 0, .risk = {seed % 8 < 4 ? "cvar" : "expectation", 0.5}};
    Progress progress(problem, stop);
    Evaluator evaluator(problem, structure, options, stop, &progress);
    Checker checker(problem, options, evaluator, progress);
    const twostage::Run run{{problem, structure, options}, stop, progress, evaluator, checker};
    ASSERT_TRUE(enumeration::Enumeration(run).finish());
    const std::optional<Solution> expected = enumerate_optimum(problem, options);
    ASSERT_EQ(checker.incumbent() != nullptr, expected.has_value());
    EXPECT_NEAR(expected ? checker.value() - expected->objective : 0, 0, 1e-4);
  }
}

TEST(EnumerationParallel, ReplicasDivideTheDecisionsAndStayInStep) {
  for (int seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem({.leader_columns = 16,
                                            .integer_columns = 0,
                                            .continuous_columns = 4,
                                            .largest_value = 1,
                                            .packing = true},
                                           seed);
    const Structure structure = analyse(problem);
    const Options options;
    const auto enumerate = [&](Communicator* group) {
      const Stop stop;
      Progress progress(problem, stop);
      Evaluator evaluator(problem, structure, options, stop, &progress);
      Checker checker(problem, options, evaluator, progress);
      const twostage::Run run{{problem, structure, options}, stop, progress, evaluator, checker, group};
      EXPECT_TRUE(enumeration::Enumeration(run).finish());
      EXPECT_TRUE(group == nullptr || group->in_step());
      return checker.value();
    };
    const auto work_so_far = [] { return enumeration::kEnumeration.total_use().work; };
    const long began = work_so_far();
    const double alone = enumerate(nullptr);
    const long work_alone = work_so_far() - began;
    for (const double value : on_replicas(3, [&](Communicator& group) { return enumerate(&group); }))
      EXPECT_NEAR(value, alone, slack(alone, 1e-4));
    EXPECT_LT(work_so_far() - began - work_alone, 3 * work_alone);
  }
}

}  // namespace
}  // namespace twostage::testing
