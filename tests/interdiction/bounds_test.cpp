// Each bound alone, against the follower's true value at every decision.
#include <gtest/gtest.h>

#include "engines/interdiction/interdiction_cuts.h"
#include "engines/interdiction/ladder.h"
#include "engines/interdiction/reply_costs.h"
#include "random_game.h"
#include "support/expect_optimum.h"
#include "support/technique_uses.h"

namespace twostage::testing {
namespace {

using interdiction::GainBlock;
using interdiction::GainBlocks;
using interdiction::GainBound;

struct Answered {
  Point decision;
  Point best_reply;
};

/// All binary decisions that have a reply, whatever the budget.
std::vector<Answered> all_answers(const Problem& problem) {
  std::vector<Answered> answers;
  for (const Point& decision : corners({problem.first_stage().columns})) {
    const std::optional<Reply> reply = enumerate_reaction(Stage(problem), decision);
    if (reply) answers.push_back({decision, reply->decisions});
  }
  return answers;
}

double true_gain(const GainBlock& block, const Answered& answer) {
  return block.gain_of(block.from_rest(answer.best_reply));
}

void expect_valid(const GainBound& bound, const GainBlock& block, const std::vector<Answered>& answers) {
  for (const Answered& answer : answers)
    EXPECT_LE(bound.at(answer.decision), true_gain(block, answer) + 1e-7);
}

/// Returns the number of bounds that it has checked.
int check_bounds(const Problem& problem, int seed) {
  const std::vector<Answered> answers = all_answers(problem);
  const Stop stop;
  Dice dice(seed);
  int count = 0;
  for (const GainBlock& block : GainBlocks(problem).blocks) {
    interdiction::InterdictionCuts cuts(block, problem.leader_columns, {}, stop);
    for (const Answered& answer : answers) {
      const GainBound exact = cuts.from_best_reply(answer.best_reply, answer.decision).value();
      EXPECT_NEAR(exact.at(answer.decision), true_gain(block, answer), 1e-7);
      expect_valid(exact, block, answers);
      Point fractional = answer.decision;
      for (double& value : fractional) value = dice.between(0, 4) / 4.0;
      const std::optional<GainBound> quick = cuts.seek(fractional, block.least_gain, false);
      if (quick) expect_valid(*quick, block, answers);
      count += quick ? 2 : 1;
    }
  }
  return count;
}

TEST(MendedReply, IsExactAtItsDecisionAndHoldsAtAllOthers) {
  int count = 0;
  for (int seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    count += check_bounds(random_game({.items = 5,
                                       .capacity_percent = 60,
                                       .general_items = seed % 3 == 0,
                                       .side_row = seed % 4 == 0,
                                       .needs = seed % 5,
                                       .disguised = seed % 2 == 0},
                                      seed),
                          seed);
  }
  EXPECT_GT(count, 2000);
}

TEST(MendedReply, HoldsForRowsOfAnySigns) {
  int count = 0;
  for (int seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Shape shape{.leader_columns = 4,
                      .integer_columns = 4,
                      .continuous_columns = seed % 4 == 0 ? 1 : 0,
                      .largest_value = 1,
                      .zero_sum = true,
                      .packing = seed % 3 == 0};
    count += check_bounds(random_problem(shape, seed), seed);
  }
  EXPECT_GT(count, 1000);
}

/// Item 0 gains 5 and needs item 1, which gains 3 and which the leader can block. Item 2 gains 7.
Problem needy_items(double least_taken) {
  Problem problem{.core = {{{0, 1, 0, true}, {0, 1, 5, true}, {0, 1, 3, true}, {0, 1, 7, true}},
                           {{{{0, 1}, {2, 1}}, -kInfinity, 1},
                            {{{1, 1}, {2, -1}}, -kInfinity, 0},
                            {{{1, 1}, {2, 1}, {3, 1}}, least_taken}}},
                  .leader_columns = 1,
                  .follower_cost = {-5, -3, -7}};
  return problem;
}

TEST(MendedReply, ChargesWhatIsDroppedOrAllWhereARowThenFails) {
  for (const auto& [least_taken, loss] : {std::pair{1.0, 8.0}, {2.0, 15.0}}) {
    const GainBlock block = GainBlocks(needy_items(least_taken)).blocks.at(0);
    long work = 0;
    const GainBound bound = mend(block, Point{1, 1, 1}, Point{0}, work).tangent(Point{0}, 1);
    EXPECT_EQ(bound.constant, 15);
    EXPECT_EQ(bound.slopes, Point{-loss});
  }
}

/// Each client takes its nearest of four plants, and the leader shuts two. With `guards` above 1, each of the
/// leader's next columns also shuts a plant.
Problem median_game(int clients, int guards, int seed) {
  constexpr int kPlants = 4;
  Dice dice(seed);
  Problem problem{.leader_columns = kPlants, .leader_rows = 1};
  problem.core.columns.assign(kPlants, {0, 1, 0, true});
  problem.core.add_row({{{0, 1}, {1, 1}, {2, 1}, {3, 1}}, -kInfinity, 2});
  for (int client = 0; client < clients; ++client) {
    Row choice{{}, 1, 1};
    for (int plant = 0; plant < kPlants; ++plant) {
      problem.follower_cost.push_back(dice.between(1, 20));
      const int visit = problem.core.add_column({0, 1, -problem.follower_cost.back(), true});
      choice.entries.push_back({visit, 1});
      for (int k = 0; k < guards; ++k)
        problem.core.add_row({{{(plant + k) % kPlants, 1}, {visit, 1}}, -kInfinity, 1});
    }
    problem.core.add_row(choice);
  }
  name_everything(problem);
  return problem;
}

TEST(Ladder, IsExactWithOneLiteralARungHoldsWithTwoAndIsNotBuiltWithThree) {
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    const int guards = 1 + seed % 3;
    const Problem problem = median_game(1, guards, seed);
    GainBlock block = GainBlocks(problem).blocks.at(0);
    ASSERT_EQ(build_ladder(block, Stop()), guards < 3);
    if (guards == 3) continue;
    const std::vector<Answered> answers = all_answers(problem);
    for (const Answered& answer : answers) {
      const GainBound bound = ladder_bound(block.ladder, answer.decision, problem.leader_columns);
      expect_valid(bound, block, answers);
      if (guards > 1) continue;
      EXPECT_NEAR(bound.at(answer.decision), true_gain(block, answer), 1e-9);
    }
  }
}

TEST(Ladder, SolvesMedianGames) {
  for (int seed = 0; seed < 4; ++seed) {
    const TechniqueRecord record;
    expect_enumerated_optimum(median_game(3, 1 + seed % 2, seed), {.disabled = {"presolve"}});
    EXPECT_GT(use_of("ladders", {.statistics = {.techniques = record.uses()}}).successes, 0) << seed;
  }
}

TEST(ReplyCosts, LieBelowEveryReplyThatGainsAsMuch) {
  const Stop stop;
  int above_floor = 0;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_game(
        {.items = 5, .general_items = seed % 4 == 0, .needs = seed % 3, .own_weights = true}, seed);
    const interdiction::GainBlock block = interdiction::GainBlocks(problem).blocks.back();
    const Stage stage(problem);
    const Point half(problem.leader_columns, 0.25);
    const double gain = 5.0 * seed;
    const auto bound =
        interdiction::ReplyCosts(block, problem.leader_columns, stop).best_at(half, gain).value();
    above_floor += bound.rest.at(half) + bound.rate * gain > block.floor.at(gain) + 1e-6 ? 1 : 0;
    for (const Point& decision : corners(problem.first_stage())) {
      for (const Point& reply : corners(stage.follower_problem(decision))) {
        double cost = 0;
        for (const int j : block.columns) cost += stage.columns()[j].cost * reply[j];
        EXPECT_LE(bound.rest.at(decision) + bound.rate * block.gain_of(block.from_rest(reply)), cost + 1e-7);
      }
    }
  }
  EXPECT_GT(above_floor, 0);
}

TEST(CostFloor, LiesBelowEveryReplyThatGainsAsMuch) {
  for (int seed = 0; seed < 50; ++seed) {
    Dice dice(seed);
    Milp box;
    Point follower_cost;
    for (int j = 0; j < 5; ++j) {
      follower_cost.push_back(dice.between(-9, 3));
      box.add_column({1.0 * dice.between(-1, 0), 1, dice.between(-2, 2) - follower_cost.back(), true});
    }
    const zero_sum::CostFloor floor(box.columns, follower_cost);
    for (const Point& reply : corners(box)) {
      const double gain = -dot(follower_cost, reply);
      EXPECT_LE(floor.at(gain), box.objective(reply) + 1e-9) << seed;
      EXPECT_LE(floor.at(gain - 1), floor.at(gain)) << seed;
    }
  }
}

TEST(CostFloor, IsExactInAZeroSumGameAndNeedsBoundsOtherwise) {
  std::vector<Column> columns{{-kInfinity, kInfinity, 0.3}, {-kInfinity, kInfinity, 0.7}};
  EXPECT_NEAR(zero_sum::CostFloor(columns, Point{-3, -7}).at(20), 2, 1e-12);
  columns[1].cost = 0.71;
  EXPECT_EQ(zero_sum::CostFloor(columns, Point{-3, -7}).at(20), -kInfinity);
  columns[1].lower = 0;
  EXPECT_NEAR(zero_sum::CostFloor(columns, Point{-3, -7}).at(20), 2, 1e-12);
}

}  // namespace
}  // namespace twostage::testing
