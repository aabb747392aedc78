// A short decimal is exact, and a long one is known to its last digit: in solve, evaluate and verify alike.
#include <gtest/gtest.h>

#include "instances.h"
#include "oracle/reply_check.h"
#include "solve/analysis/evaluate.h"
#include "solve/solve.h"
#include "solve/verify.h"
#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

void expect_all_commands_to_give(const Problem& problem, double optimum, const Options& options = {}) {
  const Result result = solve(problem, options, Stop(20));
  ASSERT_EQ(result.status, Status::Optimal);
  EXPECT_NEAR(result.solution->objective, optimum, slack(optimum, 1e-7));
  const Result again = evaluate_decision(problem, result.solution->leader, options, Stop());
  ASSERT_EQ(again.status, Status::Optimal);
  EXPECT_NEAR(again.solution->objective, optimum, slack(optimum, 1e-7));
  const Claim claim{result.solution->leader, {result.solution->replies[0].decisions}, optimum};
  const Verification verdict = verify(problem, claim, options, Stop());
  EXPECT_EQ(verdict.kind, Verification::Kind::Holds) << verdict.reason;
}

TEST(Precision, SharesThatMissOneByALastDigitStillProduce) {
  const Problem problem = written_as(
      "min\n 10 open + feed - 4 a - 4 b\nst\n size: feed - 90 open <= 0\n ya: a - 0.28731946520174383 feed = "
      "0\n"
      " yb: b - 0.7126805347982563 feed = 0\n mass: a + b - feed = 0\nbinary\n open\nend",
      "LC feed LC a LC b LO 1 LO -4 LO -4 LR size LR ya LR yb LR mass");
  expect_all_commands_to_give(problem, -260);
  expect_all_commands_to_give(problem, -260, {.disabled = {"floating-point-oracle", "presolve"}});
}

TEST(Precision, RatesWhoseProductMissesOneByALastDigitMakeNoMoney) {
  const Problem problem = written_as(
      "min\n open - keep + 0 out + 0 back\nst\n home: keep + out - 1.3764209517284413 back - 50 open <= 0\n"
      " away: back - 0.7265219253922643 out <= 0\nbinary\n open\nend",
      "LC keep LC out LC back LO -1 LO 0 LO 0 LR home LR away");
  expect_all_commands_to_give(problem, -49);
}

TEST(Precision, AGapInARowIsNotForgiven) {
  for (const std::string side : {"-4.999999", "-4.9999999", "-4.999999999"}) {
    SCOPED_TRACE(side);
    const std::string model = "min\n -50 win + y\nst\n beat: mine - theirs - 5 win >= " + side +
                              "\n limit: mine - theirs <= 0\n f: y - win >= 0\nbounds\n mine <= 4\n"
                              " 2 <= theirs <= 4\nbinary\n win\nend";
    const Problem problem = written_as(model, "LC y LO 1 LR f");
    expect_all_commands_to_give(problem, 0);
    EXPECT_EQ(verify(problem, {{1, 2.5, 2.5}}, {}, Stop()).kind, Verification::Kind::Fails);
    EXPECT_EQ(solve(written_as(model), {}, Stop()).solution->objective, 0);
  }
}

TEST(Precision, CbcProvesNothingOnWideRows) {
  for (int seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Problem problem{.leader_columns = 7, .leader_rows = 3};
    for (int j = 0; j < 7; ++j) problem.core.add_column({0, 1, dice.between(-900, 900) / 10.0, true});
    for (int i = 0; i < 3; ++i) {
      Row row{{}, -kInfinity, 0};
      for (int j = 0; j < 7; ++j) {
        const double size = j == i || dice.chance(30) ? dice.between(100'000, 900'000) : dice.between(1, 20);
        row.entries.push_back({j, dice.chance(50) ? size : -size});
        row.upper += dice.chance(50) ? row.entries.back().value : 0;
      }
      problem.core.add_row(row);
    }
    name_everything(problem);
    const double optimum = enumerate_milp(problem.core);
    EXPECT_FALSE(is_benign(problem.core));
    const Result result = solve(problem, {.disabled = {"own-tree", "presolve"}}, Stop());
    ASSERT_EQ(result.status, optimum < kInfinity ? Status::Optimal : Status::Infeasible);
    EXPECT_TRUE(optimum == kInfinity || std::abs(result.solution->objective - optimum) < 1e-6);
  }
}

Problem capacity_with(const std::string& shortfall) {
  return written_as("min\n size + 2 sent + 1e7 unmet\nst\n room: sent - size <= 0\n need: sent + " +
                        shortfall + " unmet >= 5.66\nend",
                    "LC sent LC unmet LO 2 LO 1e7 LR room LR need");
}

TEST(Precision, ADecisionThatAnLpLeftJustShortCostsWhatItWasMeantTo) {
  for (const std::string shortfall : {"1", "0"}) {
    const Result computed = evaluate_decision(capacity_with(shortfall), {5.659999951234567}, {}, Stop());
    ASSERT_EQ(computed.status, Status::Optimal);
    EXPECT_NEAR(computed.solution->objective, 3 * 5.66, 1e-5);
  }
  EXPECT_NEAR(evaluate_decision(capacity_with("1"), {5.6599999}, {}, Stop()).solution->objective,
              3 * 5.66 + 1, 1e-5);
  EXPECT_EQ(evaluate_decision(capacity_with("0"), {5.6599}, {}, Stop()).status, Status::Infeasible);
}

TEST(Precision, AReplyIsPricedWithinItsBounds) {
  const Problem problem = capacity_with("1");
  Solution solution{{6}, {{{5.66000003, -3e-8}, 11.02, 11.02}}};
  ASSERT_TRUE(ReplyCheck(problem, 1).settle(solution));
  EXPECT_EQ(solution.replies[0].decisions[1], 0);
  EXPECT_NEAR(solution.replies[0].leader_cost, 11.32, 1e-6);
}

}  // namespace
}  // namespace twostage::testing
