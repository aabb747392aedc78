#include "oracle/oracle.h"

#include <gtest/gtest.h>

#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

void expect_enumerated_reactions(const Problem& problem, bool pessimistic) {
  const Stop stop;
  const Structure structure = analyse(problem);
  Oracle oracle({problem, structure, pessimistic, stop});
  Stage stage(problem);
  for (const Point& leader : corners(problem.first_stage())) {
    for (int s = 0; s < problem.scenario_count(); ++s) {
      stage.select(s);
      const std::optional<Reply> expected = enumerate_reaction(stage, leader, pessimistic);
      if (expected) {
        const Answer bounded = oracle.reaction(s, leader, expected->leader_cost - 0.25);
        ASSERT_TRUE(bounded.outcome == Outcome::Cutoff || bounded.outcome == Outcome::Optimal);
        ASSERT_LE(bounded.bound, expected->leader_cost + 1e-6);
      }
      const Answer answer = oracle.reaction(s, leader, expected ? expected->leader_cost + 0.25 : kInfinity);
      ASSERT_EQ(answer.outcome, expected ? Outcome::Optimal : Outcome::Infeasible);
      if (!expected) continue;
      ASSERT_NEAR(answer.reply.leader_cost, expected->leader_cost, 1e-6);
      ASSERT_NEAR(answer.reply.follower_cost, expected->follower_cost, 1e-6);
    }
  }
}

TEST(Oracle, ReactsAsEnumerationDoes) {
  for (int seed = 0; seed < 180; ++seed) {
    SCOPED_TRACE(seed);
    const Shape shape{.continuous_columns = seed % 3,
                      .coupling_rows = seed / 3 % 2,
                      .scenarios = 1 + seed / 6 % 3,
                      .fractional = seed % 4 == 0,
                      .recourse = seed % 5 == 0,
                      .zero_sum = seed % 5 == 1};
    expect_enumerated_reactions(random_problem(shape, seed), seed % 7 < 2);
  }
}

TEST(Oracle, AnUnboundedFollowerAllowsNoDecision) {
  Problem problem{.core = {{{0, 1, 1, true}, {0, kInfinity, 1, true}}, {{{{0, -1}, {1, 1}}, 0, kInfinity}}},
                  .leader_columns = 1,
                  .follower_cost = {-1}};
  const Stop stop;
  const Structure structure = analyse(problem);
  Oracle oracle({problem, structure, false, stop});
  EXPECT_EQ(oracle.best_reply(0, Point{1}).outcome, Outcome::Unbounded);
  EXPECT_EQ(oracle.reaction(0, Point{1}).outcome, Outcome::Infeasible);
  EXPECT_TRUE(oracle.met_unbounded_follower());
}

TEST(Oracle, ASolveThatWasStoppedIsUnknown) {
  const Problem problem = random_problem({.integer_columns = 12, .follower_rows = 6, .packing = true}, 3);
  const Stop stop(0);
  const Structure structure = analyse(problem);
  EXPECT_EQ(Oracle({problem, structure, false, stop}).reaction(0, Point{0, 0}).outcome, Outcome::Unknown);
}

}  // namespace
}  // namespace twostage::testing
