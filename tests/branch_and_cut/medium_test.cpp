// Problems too large to enumerate, whose trees are deep enough for every cut and both strategies.
#include <gtest/gtest.h>

#include "engines/branch_and_cut/bilevel_tree.h"
#include "engines/branch_and_cut/engine.h"
#include "solve/replicas.h"
#include "solve/solve.h"
#include "support/enumeration.h"
#include "support/expect_sharing.h"
#include "support/random_problem.h"
#include "support/technique_uses.h"

namespace twostage::testing {
namespace {

Problem medium_problem(int seed, int size = 6) {
  const bool binary = seed % 2 == 0;
  return random_problem({.leader_columns = binary ? size + 2 : size - 2,
                         .integer_columns = binary ? 2 * size : size,
                         .continuous_columns = seed % 3 == 0 ? 2 : 0,
                         .follower_rows = size,
                         .coupling_rows = seed % 5 == 0 ? 1 : 0,
                         .largest_value = binary ? 1 : 4,
                         .fractional = seed % 7 == 0,
                         .zero_sum = seed % 4 < 2,
                         .packing = seed % 8 < 3},
                        seed);
}

/// Tries every leader decision, with the checker alone.
SharedSolution best_decision(const Problem& problem) {
  const Stop stop;
  const Options options;
  const Structure structure = analyse(problem);
  Progress progress(problem, stop);
  Evaluator evaluator(problem, structure, options, stop);
  Checker checker(problem, options, evaluator, progress);
  for (const Point& leader : corners(problem.first_stage())) checker.offer(leader);
  return checker.incumbent();
}

double value_with_wide_branching(const Problem& problem, const Options& options) {
  const Stop stop;
  const Structure structure = analyse(problem);
  Progress progress(problem, stop);
  Evaluator evaluator(problem, structure, options, stop);
  Checker checker(problem, options, evaluator, progress);
  Run run{{problem, structure, options}, stop, progress, evaluator, checker};
  const branch_and_cut::Relaxation relaxation(run);
  if (relaxation.infeasible) return kInfinity;
  enumeration::Enumeration enumeration(run);
  branch_and_cut::BilevelTree tree(run, relaxation, enumeration, true);
  while (tree.result().termination == Termination::NodeLimit) tree.advance(1'000'000);
  EXPECT_EQ(tree.result().termination, Termination::Complete);
  return checker.value();
}

TEST(MediumBilevel, BothStrategiesAndBendersAgreeWithTryingEveryDecision) {
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = medium_problem(seed);
    const SharedSolution expected = best_decision(problem);
    if (!expected) {
      EXPECT_EQ(solve(problem, {.engine = "branch-and-cut"}, Stop(60)).status, Status::Infeasible);
      continue;
    }
    const double allowed = slack(expected->objective, 1e-5);
    EXPECT_NEAR(value_with_wide_branching(problem, {.debug_solution = flatten(*expected)}),
                expected->objective, allowed);
    for (const char* engine : {"branch-and-cut", "benders"}) {
      const Result result =
          solve(problem, {.engine = engine, .debug_solution = flatten(*expected)}, Stop(60));
      ASSERT_EQ(result.status, Status::Optimal) << engine;
      EXPECT_NEAR(result.solution->objective, expected->objective, allowed) << engine;
    }
  }
}

/// Data with many digits leave the tenders next to no step, so branching on replies alone would creep.
TEST(MediumBilevel, EndsOnDataWithManyDigits) {
  for (int seed = 0; seed < 150; ++seed) {
    Problem problem = random_problem({.leader_columns = 6,
                                      .integer_columns = 5,
                                      .continuous_columns = 3,
                                      .follower_rows = 4,
                                      .largest_value = 1},
                                     seed);
    Dice dice(seed);
    for (Row& row : problem.core.rows) {
      for (Entry& entry : row.entries) entry.value *= 1 + dice.between(0, 100'000) / 1e6;
    }
    const SharedSolution expected = best_decision(problem);
    const Result result = solve(problem, {.engine = "branch-and-cut", .node_limit = 5000}, Stop(60));
    ASSERT_EQ(result.status, expected ? Status::Optimal : Status::Infeasible) << seed;
    if (!expected) continue;
    EXPECT_NEAR(result.solution->objective, expected->objective, slack(expected->objective, 1e-5)) << seed;
  }
}

TEST(MediumBilevel, MergedCliquesKeepTheOptimum) {
  for (int seed = 0; seed < 10; ++seed) {
    Problem problem = random_problem(
        {.leader_columns = 6, .integer_columns = 14, .follower_rows = 1, .largest_value = 1, .packing = true},
        seed);
    Dice dice(seed);
    for (int a = problem.leader_columns; a < problem.core.column_count(); ++a) {
      for (int b = a + 1; b < problem.core.column_count(); ++b) {
        const bool complemented = b == problem.core.column_count() - 1;
        if (dice.chance(50))
          problem.core.add_row(
              {{{a, 1}, {b, complemented ? -1.0 : 1.0}}, -kInfinity, complemented ? 0.0 : 1.0});
      }
    }
    name_everything(problem);
    const Stage stage(problem);
    const Result merged = solve(problem, {.engine = "branch-and-cut"}, Stop(60));
    const Result plain =
        solve(problem, {.engine = "branch-and-cut", .disabled = {"clique-merging"}}, Stop(60));
    ASSERT_EQ(merged.status, Status::Optimal) << seed;
    EXPECT_EQ(merged.solution->objective, plain.solution->objective) << seed;
    EXPECT_EQ(merged.solution->replies[0].follower_cost,
              enumerate_milp(stage.follower_problem(merged.solution->leader)))
        << seed;
  }
}

/// A plant meets each period's demand from production or from stock, and the leader adds to the first demand.
/// Costs tie often, and the leader dislikes stock.
Problem long_follower(int periods, double most_added) {
  Dice dice(periods);
  Problem problem{.core = {{{0, most_added, -1, true}}}, .leader_columns = 1};
  for (int t = 0; t < periods; ++t) {
    const int made = problem.core.add_column({0, 12});
    const int stocked = problem.core.add_column({0, kInfinity, t % 3 == 0 ? -1.0 : 1.0});
    problem.follower_cost.insert(problem.follower_cost.end(), {1.0 * dice.between(3, 7), 1});
    const double demand = dice.between(1, 6);
    const Entry inflow = t == 0 ? Entry{0, -1} : Entry{made - 1, 1};
    problem.core.add_row({{inflow, {made, 1}, {stocked, -1}}, demand, demand});
  }
  name_everything(problem);
  return problem;
}

TEST(LongLpFollower, FewDecisionsAreTriedAndTiesGoToTheLeader) {
  const Problem problem = long_follower(520, 5);
  const Result tried = solve(problem, {.engine = "branch-and-cut"}, Stop(60));
  ASSERT_EQ(tried.status, Status::Optimal);
  EXPECT_EQ(use_of("enumeration", tried).successes, 1);
  // A small share of the leader's costs breaks the ties as the leader would, and leaves no choice among the
  // best replies.
  Problem blended = problem;
  for (int j = 0; j < problem.follower_columns(); ++j)
    blended.follower_cost[j] += problem.core.columns[1 + j].cost / 1024;
  const Result searched = solve(blended, {.engine = "branch-and-cut", .disabled = {"enumeration"}}, Stop(60));
  EXPECT_NEAR(tried.solution->objective, searched.solution->objective, 1e-6);
}

TEST(MediumBilevel, ANodeLimitLeavesAValidBound) {
  const Problem problem = medium_problem(9, 9);
  const Result full = solve(problem, {.engine = "branch-and-cut"}, Stop(60));
  const Result cut_short = solve(problem, {.engine = "branch-and-cut", .node_limit = 3}, Stop(60));
  ASSERT_EQ(cut_short.status, Status::NodeLimit);
  EXPECT_LE(cut_short.statistics.nodes, 3);
  EXPECT_LE(cut_short.bound, full.solution->objective);
}

TEST(BranchAndCutParallel, RepeatsItselfAndAgreesWithOneThread) {
  Problem problem;
  Result alone;
  for (int size = 8; alone.statistics.nodes < 1500; ++size) {
    problem = medium_problem(5, size);
    alone = solve(problem, {.engine = "branch-and-cut"}, Stop(300));
  }
  const Result first = solve(problem, {.engine = "branch-and-cut", .threads = 3}, Stop(300));
  const Result second = solve(problem, {.engine = "branch-and-cut", .threads = 3}, Stop(300));
  ASSERT_EQ(first.status, Status::Optimal);
  EXPECT_NE(first.statistics.nodes, alone.statistics.nodes) << "too easy to reach the other threads";
  EXPECT_NEAR(first.solution->objective, alone.solution->objective, slack(alone.solution->objective, 1e-5));
  EXPECT_EQ(first.solution->leader, second.solution->leader);
  EXPECT_EQ(first.statistics.nodes, second.statistics.nodes);
}

TEST(BranchAndCutParallel, SharesSmallTreesFromTheFirstNode) {
  expect_replicas_to_agree(12, {.engine = "branch-and-cut"}, [](int seed) { return medium_problem(seed); });
}

TEST(OtherTreesParallel, ShareTheirNodes) {
  const auto problems = [](Shape shape) { return [shape](int seed) { return random_problem(shape, seed); }; };
  const auto recourse = problems(
      {.leader_columns = 8, .integer_columns = 10, .follower_rows = 8, .scenarios = 2, .recourse = true});
  expect_replicas_to_agree(9, {.engine = "extensive", .disabled = {"milp-cuts", "heuristics"}}, recourse);
  expect_replicas_to_agree(9, {.engine = "benders"}, [](int seed) { return medium_problem(seed, 5); });
  expect_replicas_to_agree(
      9, {.engine = "complementarity"},
      problems({.leader_columns = 8, .integer_columns = 0, .continuous_columns = 8, .follower_rows = 6}));
}

/// The second replica leaves after it has been given nodes, as one does that runs out of memory.
TEST(BranchAndCutParallel, LosesNoNodeWithAReplica) {
  for (int seed = 0; seed < 12; ++seed) {
    const Problem problem = medium_problem(seed);
    const Structure structure = analyse(problem);
    const Options options{.disabled = {std::string(kLongRounds)}};
    const auto search = [&](Communicator* group, const Stop& stop, int turns) {
      Progress progress(problem, stop);
      Evaluator evaluator(problem, structure, options, stop);
      Checker checker(problem, options, evaluator, progress);
      twostage::Run run{{problem, structure, options}, stop, progress, evaluator, checker, group};
      const branch_and_cut::Relaxation relaxation(run);
      if (relaxation.infeasible) return kInfinity;
      enumeration::Enumeration enumeration(run);
      branch_and_cut::BilevelTree tree(run, relaxation, enumeration, false);
      while (tree.result().termination == Termination::NodeLimit && turns-- > 0) tree.advance(20);
      return checker.value();
    };
    const Stop stop;
    Mailboxes mailboxes(2, nullptr, 0);
    const ReplicaThreads second(mailboxes, 1, 1,
                                [&](Communicator& group, const Stop& own) { search(&group, own, 1); });
    Communicator first(mailboxes, 0, stop);
    const double alone = search(nullptr, stop, 1'000'000);
    const double deserted = search(&first, stop, 1'000'000);
    EXPECT_TRUE(deserted == alone || std::abs(deserted - alone) <= slack(alone, 1e-5)) << seed;
  }
}

}  // namespace
}  // namespace twostage::testing
