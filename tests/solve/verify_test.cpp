#include "solve/verify.h"

#include <gtest/gtest.h>

#include "instances.h"
#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

/// "holds", or the reason.
std::string verdict_on(const Problem& problem, const Claim& claim, const Options& options = {}) {
  const Verification verdict = verify(problem, claim, options, Stop());
  EXPECT_NE(verdict.kind, Verification::Kind::Undecided);
  return verdict.kind == Verification::Kind::Holds ? "holds" : verdict.reason;
}

TEST(Verify, NamesWhatIsWrong) {
  const Problem problem = shipped_problem("moore_bard.mps");
  EXPECT_EQ(verdict_on(problem, {{2}, {{2.0000001}}, -22}), "holds");
  EXPECT_EQ(verdict_on(problem, {{2}, {{2}}, -23}), "the stated objective is -23, but these values give -22");
  EXPECT_EQ(verdict_on(problem, {{2.5}, {{2}}}), "the variable x = 2.5 is not an integer");
  EXPECT_EQ(verdict_on(problem, {{2}, {{-1}}}), "the variable y = -1 lies below its lower bound 0");
  EXPECT_EQ(verdict_on(problem, {{2}, {{1}}}),
            "the row r4 is violated: its left side is 14, and must be at least 15");
  EXPECT_EQ(verdict_on(problem, {{2}, {{4}}}),
            "the follower has a better reply, with the objective 2 instead of 4: y = 2");
  EXPECT_EQ(verdict_on(problem, {{0}}), "the follower has no feasible reply to this decision");
}

TEST(Verify, HoldsAPessimistToTheWorstTie) {
  const Problem problem = shipped_problem("pessimism.lp");
  EXPECT_EQ(verdict_on(problem, {{4}, {{4, 0}}}), "holds");
  EXPECT_NE(verdict_on(problem, {{4}, {{4, 0}}}, {.pessimistic = true}).find("worse for the leader by 12"),
            std::string::npos);
}

TEST(Verify, IsNotFooledByLargeCoefficients) {
  const Problem big_m = written_as("min\n x - y\nst\n on: y - 1e6 x <= 0\nbounds\n y <= 1\nbinary\n x\nend",
                                   "LC y LO -1 LR on");
  EXPECT_NE(verdict_on(big_m, {{9e-7}, {{0.9}}}).find("the row on is violated"), std::string::npos);
  const Problem near_tie =
      written_as("min\n x + a\nst\n one: a + b = 1\nend", "LC a LC b LO 10000000 LO 10000001 LR one");
  EXPECT_NE(verdict_on(near_tie, {{0}, {{0, 1}}}).find("better reply"), std::string::npos);
}

TEST(Verify, ForgivesSixDecimals) {
  const Problem thirds = written_as("min\n x + y\nst\n need: 90 y - x >= 30\nend", "LC y LO 50 LR need");
  EXPECT_EQ(verdict_on(thirds, {{0}, {{0.333333}}}), "holds");
  EXPECT_EQ(verdict_on(thirds, {{0}, {{0.333334}}}), "holds");
  EXPECT_NE(verdict_on(thirds, {{0}, {{0.3334}}}), "holds");
}

TEST(Verify, AgreesWithEnumerationOnEveryDecision) {
  int allowed = 0;
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem(
        {.continuous_columns = seed % 2, .coupling_rows = 1, .scenarios = 1 + seed % 3, .fractional = true},
        seed);
    const Options options{.pessimistic = seed % 4 < 2, .risk = {seed % 5 < 2 ? "cvar" : "expectation", 0.5}};
    for (const Point& leader : corners(problem.first_stage())) {
      Claim claim{leader};
      std::vector<double> costs;
      for (int s = 0; s < problem.scenario_count(); ++s) {
        const std::optional<Reply> reply = enumerate_reaction(Stage(problem, s), leader, options.pessimistic);
        if (!reply) break;
        claim.replies.push_back(reply->decisions);
        costs.push_back(reply->leader_cost);
      }
      if (std::ssize(costs) < problem.scenario_count()) {
        EXPECT_NE(verdict_on(problem, {leader}, options), "holds");
        continue;
      }
      ++allowed;
      claim.objective = problem.user_objective(problem.first_stage().objective(leader) +
                                               options.risk.measure(problem.scenarios, costs));
      EXPECT_EQ(verdict_on(problem, claim, options), "holds");
      EXPECT_EQ(verdict_on(problem, {leader, {}, claim.objective}, options), "holds");
    }
  }
  EXPECT_GT(allowed, 50);
}

}  // namespace
}  // namespace twostage::testing
