// Big Ms, penalties, offsets and loose gaps. Each random problem is rewritten in a way that keeps its
// optimum, so that enumeration on its harmless original gives the right value.
#include <gtest/gtest.h>

#include "instances.h"
#include "solve/plan.h"
#include "solve/solve.h"
#include "solve/verify.h"
#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

/// `optimum` is in the user's sense, of a problem that is minimised.
void expect_everywhere(const Problem& problem, double optimum, Options options = {}) {
  const Structure structure = analyse(problem);
  for (const Engine* engine : all_engines()) {
    if (engine->obstacle({problem, structure, options})) continue;
    SCOPED_TRACE(engine->name);
    options.engine = engine->name;
    const Result result = solve(problem, options, Stop(20));
    ASSERT_EQ(result.status, optimum < kInfinity ? Status::Optimal : Status::Infeasible);
    if (optimum == kInfinity) continue;
    const double value = problem.user_objective(result.solution->objective);
    const double bound = problem.user_objective(result.bound);
    EXPECT_GE(value, optimum - slack(optimum, 1e-5));
    EXPECT_LE(bound, optimum + slack(optimum, 1e-5));
    EXPECT_LE(value - bound, slack(value, options.gap));
    expect_to_verify(problem, *result.solution, options);
  }
}

double enumerated_value(const Problem& problem, const Options& options = {}) {
  const std::optional<Solution> best = enumerate_optimum(problem, options);
  return best ? problem.user_objective(best->objective) : kInfinity;
}

/// Integer, mixed and LP followers, the last under continuous decisions too.
Shape varied_shape(int seed) {
  const bool lp_follower = seed % 4 == 3;
  return {.integer_columns = lp_follower ? 0 : 2,
          .continuous_columns = lp_follower ? 2 : seed % 2,
          .follower_rows = 2,
          .scenarios = seed % 8 == 7 ? 1 : 1 + seed % 3 / 2,
          .fractional = true,
          .continuous_leader = seed % 8 == 7,
          .recourse = seed % 5 == 0,
          .zero_sum = seed % 5 == 1};
}

TEST(Numbers, FixedChargeBehindABigM) {
  for (const std::string big : {"1e4", "1e5", "1e7"}) {
    const std::string model =
        "min\n 2 s + 369 z + p\nst\n s + p = 31\n p - " + big + " z <= 0\nbinary\n z\nend";
    expect_everywhere(written_as(model), 62);
    expect_everywhere(written_as(model), 62, {.disabled = {"own-tree", "presolve"}});
  }
}

TEST(Numbers, LargeFollowerCostsThatDifferByOneAreNoTie) {
  const Problem problem = written_as("min\n x + 5 a\nst\n one: a + b - 0 x = 1\nbinary\n x a b\nend",
                                     "LC a LC b LO 100000000000 LO 100000000001 LR one");
  expect_everywhere(problem, 5);
  EXPECT_EQ(verify(problem, {{0}, {{0, 1}}}, {}, Stop()).kind, Verification::Kind::Fails);
}

TEST(Numbers, RowsOfIntegersHoldAsWritten) {
  expect_everywhere(
      written_as("min\n x + y\nst\n r: 0.3333333 y + x >= 1\nbounds\n y <= 9\n x <= 0\ngeneral\n x y\nend",
                 "LC y LO 1 LR r"),
      4);
}

TEST(Numbers, TenthsSurviveBesideABigM) {
  for (const std::string side : {"100000000.1", "100000000.3", "100000000.6", "100000000.7"}) {
    const Problem problem = written_as("min\n y - 99 x\nst\n r: 0.1 y + 1e8 x <= " + side +
                                           "\nbounds\n y <= 9\nbinary\n x\ngeneral\n y\nend",
                                       "LC y LO -1 LR r");
    expect_everywhere(problem, side.back() - '0' - 99);
  }
}

TEST(Numbers, RecourseWithoutAFloorIsUnbounded) {
  Problem problem = written_as("min\n x - y\nst\n r: y - x >= 0\nbinary\n x\nend", "LC y LO -1 LR r");
  EXPECT_EQ(solve(problem, {}, Stop()).status, Status::Infeasible);
  problem.common_objective = true;
  EXPECT_EQ(solve(problem, {}, Stop()).status, Status::Unbounded);
}

TEST(Numbers, APenaltyThatIsNeverPaidChangesNothing) {
  for (int seed = 0; seed < 80; ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = random_problem(varied_shape(seed), seed);
    const Options options{.pessimistic = seed % 3 == 0 && seed % 8 != 7};
    const double optimum = enumerated_value(problem, options);
    // A slack that can excuse only a row which the bounds imply.
    const double penalty = std::pow(10.0, 5 + seed % 5);
    const int last = problem.core.column_count() - 1;
    const int excuse = problem.core.add_column({0, kInfinity, seed % 5 == 0 ? penalty : 1});
    problem.follower_cost.push_back(penalty);
    problem.core.add_row({{{0, 1}, {last, 1}, {excuse, -1}}, -kInfinity, 20});
    name_everything(problem);
    expect_everywhere(problem, optimum, {.pessimistic = options.pessimistic, .disabled = {"presolve"}});
  }
}

/// A site costs 140 to open and 0.12 a unit of capacity. Demand is served at 2.83, by a lorry, or not at all.
Problem site_with_shortfall(double penalty, double most_capacity, double unit, bool lorry) {
  const auto cost = [&](double value) { return std::to_string(unit * value); };
  const std::string costs = cost(2.83) + " sent + " + cost(penalty) + " unmet + " + cost(28) + " lorry";
  Problem problem =
      written_as("min\n " + cost(140) + " open + " + cost(0.12) + " built + " + costs +
                     "\nst\n site: built - " + std::to_string(most_capacity) +
                     " open <= 0\n room: sent - built <= 0\n demand: sent + unmet + " + (lorry ? "6" : "0") +
                     " lorry = 39.2\nbounds\n lorry <= 1\nbinary\n open" + (lorry ? " lorry" : "") + "\nend",
                 "LC sent LC unmet LC lorry LO " + cost(2.83) + " LO " + cost(penalty) + " LO " + cost(28) +
                     " LR room LR demand");
  const auto demand = [](double value) {
    return std::vector<Change>{{Change::Kind::RowLower, 2, -1, value},
                               {Change::Kind::RowUpper, 2, -1, value}};
  };
  problem.scenarios = {{"low", 0.5, demand(20.4)}, {"high", 0.5, demand(39.2)}};
  return problem;
}

TEST(Numbers, ExtremePenaltiesDoNotMisleadTheCuts) {
  for (const bool lorry : {false, true}) {
    for (const double penalty : {1e7, 1e8, 1e9, 1e10}) {
      SCOPED_TRACE(penalty);
      expect_everywhere(site_with_shortfall(penalty, 100, 1, lorry), 229.038);
    }
    expect_everywhere(site_with_shortfall(11, 100, 1e10, lorry), 229.038e10);
  }
}

TEST(Numbers, AnExtremePenaltyThatMustBePaidIsPaidInFull) {
  expect_everywhere(site_with_shortfall(1e10, 30, 1, false), 140 + 0.12 * 30 + 2.83 * 25.2 + 4.6e10);
}

TEST(Numbers, AnExtremePenaltyOfTheFollowerHidesNoBestReply) {
  const Problem problem = written_as(
      "min\n 4 a + 2 b + 4 c + 4 u + 7 v + 4 w + 0 s\nst\n f: 2 a + 2 b - 4 c - 4 u + v - 3 w <= -42\n"
      " g: 2 a + 6 b + 2 c + 2 u - 3 v + 4 w - s <= 63\nbounds\n c <= 2\n v <= 8\n w <= 17\n"
      "binary\n a b u\ngeneral\n c\nend",
      "LC u LC v LC w LC s LO 0.005 LO -0.009 LO -0.007 LO 1e10 LR f LR g");
  expect_everywhere(problem, 124);
}

TEST(Numbers, AConstantThatCancelsLargeCostsHidesNoGap) {
  constexpr double kLarge = 1e9;
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Problem problem =
        random_problem({.leader_columns = 3, .largest_value = 1 + seed % 2, .zero_sum = seed % 3 == 0}, seed);
    problem.core.rows.insert(problem.core.rows.begin(), {{{0, 1}, {1, 1}, {2, 1}}, 2, 2});
    ++problem.leader_rows;
    name_everything(problem);
    const double optimum = enumerated_value(problem);
    for (int j = 0; j < 3; ++j) problem.core.columns[j].cost += kLarge;
    problem.objective_constant -= 2 * kLarge;
    expect_everywhere(problem, optimum);
  }
}

TEST(Numbers, TheBoundHoldsUnderALooseGap) {
  for (int seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem(varied_shape(seed), seed);
    expect_everywhere(problem, enumerated_value(problem), {.gap = seed % 2 == 0 ? 0.2 : 0.6});
  }
}

TEST(Numbers, EveryOracleAgrees) {
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Shape shape = varied_shape(seed);
    shape.coupling_rows = shape.recourse ? 0 : seed % 2;
    const Problem problem = random_problem(shape, seed);
    const bool pessimistic = seed % 3 == 0 && !shape.continuous_leader;
    const double optimum = enumerated_value(problem, {.pessimistic = pessimistic});
    expect_everywhere(problem, optimum, {.pessimistic = pessimistic, .cbc_oracle = true});
    expect_everywhere(problem, optimum,
                      {.pessimistic = pessimistic, .disabled = {std::string(kFloatingPointOracle)}});
  }
}

}  // namespace
}  // namespace twostage::testing
