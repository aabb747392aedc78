// Replicas that are in step divide one hard MILP.
#include "support/in_step.h"

#include <gtest/gtest.h>

#include "search/milp_solver.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

Milp hard_independent_set(int seed) {
  constexpr int kVertices = 110;
  Dice dice(seed);
  Milp milp;
  for (int j = 0; j < kVertices; ++j) milp.add_column({0, 1, -1.0 * dice.between(10, 14), true});
  for (int a = 0; a < kVertices; ++a) {
    for (int b = a + 1; b < kVertices; ++b) {
      if (dice.chance(20)) milp.add_row({{{a, 1}, {b, 1}}, -kInfinity, 1});
    }
  }
  return milp;
}

Milp hard_knapsacks(int seed) {
  constexpr int kItems = 44;
  Dice dice(seed);
  Milp milp{std::vector<Column>(kItems, {0, 1, 0, true}),
            std::vector<Row>(5, {{}, -kInfinity, 250.0 * kItems})};
  for (Row& row : milp.rows) {
    for (int j = 0; j < kItems; ++j) {
      row.entries.push_back({j, 1.0 * dice.between(1, 1000)});
      milp.columns[j].cost -= row.entries.back().value / 4 + dice.between(0, 100);
    }
  }
  return milp;
}

struct Solved {
  MilpResult result;
  long work = 0;
  bool in_step = false;
};

Solved solve_with(const Milp& milp, Communicator* replicas) {
  const Stop stop;
  MilpSolver solver(milp, stop);
  MilpResult result = solver.solve({.workers = {1, replicas}});
  return {std::move(result), solver.work(), replicas != nullptr && replicas->in_step()};
}

class InStepParallel : public ::testing::TestWithParam<Milp (*)(int)> {
 protected:
  const Milp milp = GetParam()(1);
  const Solved alone = solve_with(milp, nullptr);
};

TEST_P(InStepParallel, AllEndAlike) {
  const auto all = on_replicas(3, [&](Communicator& group) { return solve_with(milp, &group); });
  EXPECT_NE(all[0].work, alone.work) << "too easy to be divided";
  for (const Solved& solved : all) {
    EXPECT_EQ(solved.result.outcome, Outcome::Optimal);
    EXPECT_EQ(solved.result.value, alone.result.value);
    EXPECT_EQ(solved.result.point, all[0].result.point);
    EXPECT_EQ(solved.work, all[0].work);
    EXPECT_TRUE(solved.in_step);
  }
}

TEST_P(InStepParallel, TheFirstTakesNoPartOfAnotherProblem) {
  const auto all = on_replicas(2, [&](Communicator& group) {
    Milp own = milp;
    for (Column& column : own.columns) column.cost *= group.first() ? 1 : 2;
    return solve_with(own, &group);
  });
  EXPECT_EQ(all[0].result.outcome, Outcome::Optimal);
  EXPECT_EQ(all[0].result.value, alone.result.value);
  EXPECT_FALSE(all[0].in_step);
}

INSTANTIATE_TEST_SUITE_P(HardProblems, InStepParallel,
                         ::testing::Values(hard_independent_set, hard_knapsacks));

}  // namespace
}  // namespace twostage::testing
