// Prices against enumeration. With no leader's column in the follower's rows, some optimum has its reply at a
// corner, and the best prices that keep one corner optimal are an LP.
#include "model/prices.h"

#include <gtest/gtest.h>

#include "engines/complementarity/conditions.h"
#include "engines/complementarity/linearisation.h"
#include "engines/complementarity/paths.h"
#include "engines/complementarity/route_block.h"
#include "engines/complementarity/toll_annealing.h"
#include "model/units.h"
#include "solve/analysis/evaluate.h"
#include "solve/solve.h"
#include "solve/verify.h"
#include "support/enumeration.h"
#include "support/random_problem.h"
#include "support/technique_uses.h"
#include "util/error.h"

namespace twostage::testing {
namespace {

constexpr int kTolls = 2;

/// A leader who sets two tolls and earns `shares` of them, on the first columns of `follower`.
Problem toll_problem(const Milp& follower, Column toll, int tolled, std::span<const double> shares) {
  Problem problem{.core = {std::vector(kTolls, toll)}, .leader_columns = kTolls};
  for (Column column : follower.columns) {
    problem.follower_cost.push_back(std::exchange(column.cost, 0));
    problem.core.add_column(column);
  }
  for (Row row : follower.rows) {
    for (Entry& entry : row.entries) entry.index += kTolls;
    problem.core.add_row(row);
  }
  Prices prices;
  for (int j = 0; j < tolled; ++j) {
    prices.follower_products.push_back({j % kTolls, kTolls + j, 1});
    prices.leader_products.push_back({j % kTolls, kTolls + j, -shares[j]});
  }
  problem.prices = std::make_shared<const Prices>(prices);
  name_everything(problem);
  return problem;
}

/// `replies` are the follower's corners. A toll with no bound gets one that no reply would pay.
double enumerate_tolls(const Problem& problem, const std::vector<Point>& replies) {
  double best = kInfinity;
  for (const Point& reply : replies) {
    Milp tolls = problem.first_stage();
    double fixed = 0;
    for (Column& toll : tolls.columns) toll.upper = std::min(toll.upper, 500.0);
    for (std::size_t j = 0; j < reply.size(); ++j) fixed += problem.core.columns[kTolls + j].cost * reply[j];
    for (const auto& [toll, j, value] : problem.prices->leader_products)
      tolls.columns[toll].cost += value * reply[j - kTolls];
    for (const Point& other : replies) {
      std::vector<double> dearer(kTolls);
      for (const auto& [toll, j, value] : problem.prices->follower_products)
        dearer[toll] += value * (reply[j - kTolls] - other[j - kTolls]);
      tolls.add_row({sparse(dearer), -kInfinity,
                     dot(problem.follower_cost, other) - dot(problem.follower_cost, reply)});
    }
    best = std::min(best, fixed + enumerate_milp(tolls));
  }
  return best;
}

Result expect_optimum(const Problem& problem, double optimum, const Options& options = {}) {
  Result result = solve(problem, options, Stop(20));
  EXPECT_EQ(result.status, optimum < kInfinity ? Status::Optimal : Status::Infeasible);
  if (!result.solution) return result;
  EXPECT_EQ(result.statistics.engine, "prices");
  const Solution& solution = *result.solution;
  EXPECT_NEAR(solution.objective, optimum, slack(optimum, 1e-5));
  const Result again = evaluate_decision(problem, solution.leader, options, Stop(20));
  EXPECT_NEAR(again.solution ? again.solution->objective : kInfinity, optimum, slack(optimum, 1e-5));
  const Verification verdict = verify(
      problem, {solution.leader, {solution.replies[0].decisions}, solution.objective}, options, Stop());
  EXPECT_EQ(verdict.kind, Verification::Kind::Holds) << verdict.reason;
  return result;
}

/// Two rows to cover. The last column bears no toll, and can do it alone.
Milp covering(Dice& dice, int columns, int integers) {
  Milp follower;
  for (int j = 0; j < columns; ++j)
    follower.add_column({0, j < integers ? 1.0 : 3.0, 1.0 * dice.between(1, 9), j < integers});
  follower.columns.back().cost = dice.between(12, 25);
  for (int i = 0; i < 2; ++i) {
    Row row{{}, 1.0 * dice.between(1, 4)};
    for (int j = 0; j < columns; ++j) row.entries.push_back({j, j + 1 == columns ? 4.0 : dice.between(1, 3)});
    follower.add_row(row);
  }
  return follower;
}

/// Paths over four nodes, with a dear arc from the first to the last.
Milp routing(Dice& dice, double amount) {
  const std::vector<std::pair<int, int>> arcs{{0, 1}, {2, 3}, {1, 2}, {0, 2}, {1, 3}, {0, 3}};
  Milp follower{{}, {{{}, amount, amount}, {{}, 0, 0}, {{}, 0, 0}}};
  for (const auto& [tail, head] : arcs) {
    const int j = follower.add_column(
        {0, amount, 1.0 * (head - tail == 3 ? dice.between(12, 20) : dice.between(1, 6))});
    follower.rows[tail].entries.push_back({j, 1});
    if (head < 3) follower.rows[head].entries.push_back({j, -1});
  }
  return follower;
}

std::vector<Point> whole_corners(Milp milp) {
  for (Column& column : milp.columns) column.integer = true;
  return corners(milp);
}

TEST(Prices, TollsOnAnLpAreLinearisedJustWhereTheSharesAgree) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Milp follower = covering(dice, 3, 0);
    const bool agree = seed % 2 == 0;
    const Problem problem = toll_problem(follower, {seed % 3 == 2 ? -1.0 : 0.0, 12, 0.25, seed % 5 == 0}, 2,
                                         {{2, agree ? 2 : 0.5}});
    const Result result = expect_optimum(problem, enumerate_tolls(problem, corners(follower)));
    EXPECT_EQ(use_of(complementarity::kLinearisation, result).successes > 0, agree);
  }
}

TEST(Prices, IntegerAndMixedFollowersNeedNoBoundOnATollOfBinaries) {
  long flip_searches = 0;
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Milp follower = covering(dice, 4, seed % 3 == 0 ? 3 : 4);
    const Problem problem =
        toll_problem(follower, {0, seed % 2 == 0 ? kInfinity : 9}, 3, {{1, 1, seed % 4 < 2 ? 1 : 0.5}});
    const double optimum = enumerate_tolls(problem, corners(follower));
    flip_searches += use_of(complementarity::kFlipSearch, expect_optimum(problem, optimum)).successes;
    expect_optimum(problem, optimum, {.cbc_oracle = true, .disabled = {"pattern-search", "flip-search"}});
  }
  EXPECT_GT(flip_searches, 0);
}

TEST(Prices, AKnapsacksCutsAreRefilledJustWhereEveryItemTakesRoom) {
  long cuts = 0;
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Milp follower{{}, {{{}, -kInfinity, 1.0 * dice.between(8, 14)}}};
    for (int j = 0; j < 6; ++j) {
      follower.add_column({0, 1, -1.0 * dice.between(1, j < 3 ? 20 : 6), true});
      follower.rows[0].entries.push_back({j, 1.0 * dice.between(j < 3 ? 4 : 1, 7)});
    }
    const bool gives_room = seed % 5 == 0;
    if (gives_room) follower.rows[0].entries.back().value = -1;
    const Problem problem =
        toll_problem(follower, {0, seed % 2 == 0 ? kInfinity : 9}, 2 + seed % 3, {{1, 1, 1, 0.5}});
    const Result result = expect_optimum(problem, enumerate_tolls(problem, corners(follower)));
    EXPECT_TRUE(!gives_room || use_of(complementarity::kRefill, result).calls == 0);
    cuts += use_of(complementarity::kRefill, result).successes;
  }
  EXPECT_GT(cuts, 10);
}

/// Seven binaries in a ring, of which each two neighbours need one, or allow one. Its LP has a wide gap.
Milp ring(Dice& dice, bool covers) {
  constexpr int kSize = 7;
  Milp follower;
  for (int j = 0; j < kSize; ++j) {
    follower.add_column({0, 1, (covers ? 1.0 : -1.0) * dice.between(8, 12), true});
    const SparseVector pair = complementarity::collected({{2 * j % kSize, 1}, {(2 * j + 2) % kSize, 1}});
    follower.add_row(covers ? Row{pair, 1, kInfinity} : Row{pair, -kInfinity, 1});
  }
  return follower;
}

TEST(Prices, RepliesAreRankedWhateverElseTheLeaderCaresAbout) {
  long branchings = 0;
  for (int seed = 0; seed < 48; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Milp follower = ring(dice, seed % 2 == 0);
    Problem problem = toll_problem(follower, {seed % 5 == 0 ? -1.0 : 0.0, 9, seed % 7 == 0 ? 0.25 : 0.0},
                                   2 + seed % 3, {{1, 1, 0.5, 1}});
    if (seed % 4 > 1) problem.core.columns[kTolls + 5].cost = dice.between(-3, 3);
    const double optimum = enumerate_tolls(problem, corners(follower));
    const Result result = expect_optimum(problem, optimum, {.disabled = {"pattern-search"}});
    branchings += use_of(complementarity::kReplyRanking, result).calls;
  }
  EXPECT_GT(branchings, 10);
}

/// A toll that lies a hair past the follower's indifference earns nothing when it is evaluated.
TEST(Prices, RankedRepliesLeaveTheTollsAtIndifference) {
  for (int seed = 40; seed < 56; seed += 2) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Milp follower = ring(dice, false);
    const Problem problem = toll_problem(follower, {0, 30}, 2 + seed % 3, {{1, 1, 1, 1}});
    expect_optimum(problem, enumerate_tolls(problem, corners(follower)));
  }
}

/// So large that the search for one reply outlasts its first round.
Milp stable_set(Dice& dice) {
  constexpr int kVertices = 80;
  Milp follower;
  for (int j = 0; j < kVertices; ++j) {
    follower.add_column({0, 1, -1.0 * dice.between(80, 100), true});
    for (int k = 0; k < j; ++k) {
      if (dice.chance(12)) follower.add_row({{{k, 1}, {j, 1}}, -kInfinity, 1});
    }
  }
  return follower;
}

TEST(ParallelPrices, ReplicasDivideAHardFollowerAndSplitTheTree) {
  Dice dice(1);
  const Problem hard = toll_problem(stable_set(dice), {0, 100}, 4, {{1, 1, 1, 1}});
  const Result alone = solve(hard, {.threads = 1}, Stop(100));
  const Result together = solve(hard, {.threads = 2}, Stop(100));
  ASSERT_EQ(alone.status, Status::Optimal);
  ASSERT_EQ(together.status, Status::Optimal);
  EXPECT_NEAR(together.solution->objective, alone.solution->objective, 1e-3);
  for (int seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    const Milp follower = seed % 2 == 0 ? routing(dice, 2) : ring(dice, false);
    const Problem problem = toll_problem(follower, {0, 30}, 2, {{1, 1}});
    expect_optimum(problem, enumerate_tolls(problem, whole_corners(follower)),
                   {.threads = 3, .disabled = {"long-rounds"}});
  }
}

TEST(Prices, AnnealingComesNearTheBestTolls) {
  for (int seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Milp follower = routing(dice, 2);
    const Problem problem = toll_problem(follower, {0, 30}, 2, {{1, 1}});
    const auto conditions = complementarity::optimality_conditions({problem, analyse(problem), {}}, Stop());
    const auto box = std::span(conditions.model.milp.columns).first(kTolls);
    std::vector<double> tolls{0, 0};
    complementarity::TollAnnealing(conditions.routes, box, conditions.mean_costs, seed)
        .anneal(tolls, 0.3, 200);
    const Result result = evaluate_decision(problem, tolls, {}, Stop(20));
    ASSERT_TRUE(result.solution);
    EXPECT_LE(result.solution->objective, 0.9 * enumerate_tolls(problem, whole_corners(follower)) + 1e-6);
  }
}

TEST(Prices, RoutesAreListedJustWhereEachArcCanCarryAll) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Milp follower = routing(dice, 2);
    const bool narrow = seed % 4 == 0;
    if (narrow) follower.columns[0].upper = 1;
    Problem problem =
        toll_problem(follower, {seed % 3 == 2 ? 1.0 : 0.0, seed % 2 == 0 ? 8 : kInfinity}, 3, {{1, 1, 1}});
    if (seed % 5 == 0) problem.core.columns[kTolls + 3].cost = -2;
    const double optimum = enumerate_tolls(problem, whole_corners(follower));
    EXPECT_EQ(use_of(complementarity::kPathLists, expect_optimum(problem, optimum)).successes > 0, !narrow);
    expect_optimum(problem, optimum, {.disabled = {"path-lists"}});
  }
}

TEST(Prices, PathsThatTieButForRoundOffCostTheSame) {
  const complementarity::PricedGraph graph{
      3, {{0, 1, 0.1, 0.1, true}, {1, 2, 0.2, 0.2}, {0, 2, 0.3, 0.3}}, 0, 2};
  const auto routes = complementarity::undominated_routes(graph, 10, Stop()).value();
  ASSERT_EQ(routes.size(), 2);
  EXPECT_EQ(routes[0].least_cost, routes[1].least_cost);
}

/// One bus. The columns: a bid; then the leader's unit, two rivals and the price.
Problem market(Dice& dice) {
  const double own_cost = dice.between(1, 8);
  const double demand = 5 * dice.between(1, 4);
  Problem problem{.core = {{{0, 20}, {0, 5.0 * dice.between(1, 3), own_cost}, {0, 5}, {0, 15}, {0, 30}},
                           {{{{1, 1}, {2, 1}, {3, 1}}, demand, demand}}},
                  .leader_columns = 1,
                  .follower_cost = {0, 3.0 * dice.between(2, 5), 3.0 * dice.between(4, 8), 0}};
  problem.prices = std::make_shared<const Prices>(Prices{{{1, 4, -1}}, {{0, 1, 1}}, {{4, 0, 1}}});
  name_everything(problem);
  return problem;
}

double enumerate_market(const Problem& problem) {
  Milp dispatch = Stage(problem).follower_problem(std::vector{0.0});
  dispatch.columns.pop_back();
  double best = kInfinity;
  for (const Point& sold : corners(dispatch)) {
    Milp prices{{problem.core.columns[0], {0, 30, -sold[0]}}};
    for (int j = 0; j < 3; ++j) {
      // The price less the offer is at least 0 for a unit that runs, and at most 0 for one with room.
      Row margin{{{0, j == 0 ? -1.0 : 0.0}, {1, 1}}};
      if (sold[j] > 0) margin.lower = problem.follower_cost[j];
      if (sold[j] < dispatch.columns[j].upper) margin.upper = problem.follower_cost[j];
      prices.add_row(margin);
    }
    best = std::min(best, problem.core.columns[1].cost * sold[0] + enumerate_milp(prices));
  }
  return best;
}

TEST(Prices, ABidderEarnsTheShadowPrice) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Problem problem = market(dice);
    const double optimum = enumerate_market(problem);
    EXPECT_GT(use_of(complementarity::kLinearisation, expect_optimum(problem, optimum)).successes, 0);
    expect_optimum(problem, optimum, {.disabled = {"linearisation"}});
  }
}

TEST(Prices, UnitsDoNotMatter) {
  for (int seed = 0; seed < 45; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Milp follower = seed % 3 == 0 ? routing(dice, 2) : covering(dice, 3, 3);
    const Problem plain = seed % 3 == 2 ? market(dice) : toll_problem(follower, {0, 9}, 2, {{1, 1}});
    const double optimum =
        seed % 3 == 2 ? enumerate_market(plain) : enumerate_tolls(plain, whole_corners(follower));
    Units units = written_units(plain);
    const auto wild = [&] { return std::pow(10.0, dice.between(-8, 8)); };
    for (int j = 0; j < plain.core.column_count(); ++j)
      units.columns[j] = plain.core.columns[j].integer ? 1 : wild();
    std::ranges::generate(units.rows, wild);
    units.lower_objectives = {wild()};
    expect_optimum(scaled(plain, units), optimum);
  }
}

TEST(Prices, VerifyNamesAWrongReplyAndAWrongShadowPrice) {
  Problem problem{.core = {{{0, 20}, {0, 10, 1}, {0, 15}, {0, 30}}, {{{{1, 1}, {2, 1}}, 12, 12}}},
                  .leader_columns = 1,
                  .follower_cost = {0, 9, 0},
                  .prices = std::make_shared<const Prices>(Prices{{{1, 3, -1}}, {{0, 1, 1}}, {{3, 0, 1}}})};
  name_everything(problem);
  const auto reason = [&](const Claim& claim) { return verify(problem, claim, {}, Stop()).reason; };
  EXPECT_EQ(reason({{4}, {{10, 2, 9}}, -80}), "");
  EXPECT_EQ(reason({{4}, {}, -80}), "");
  EXPECT_NE(reason({{9.001}, {{10, 2, 9}}}).find("better reply"), std::string::npos);
  EXPECT_NE(reason({{4}, {{10, 2, 9.001}}}).find("shadow prices"), std::string::npos);
  EXPECT_EQ(solve(problem, {.node_limit = 0, .start = {4}}, Stop()).solution->objective, -80);
}

TEST(Prices, WhatCannotBeSolvedIsRefusedByName) {
  const auto refusal = [](const Problem& problem, const Options& options) -> std::string {
    try {
      solve(problem, options, Stop());
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  const Milp captive{{{0, 1, 1, true}, {0, 1, 2, true}}, {{{{0, 1}, {1, 1}}, 1, kInfinity}}};
  EXPECT_NE(refusal(toll_problem(captive, {}, 2, {{1, 1}}), {}).find("the column x"), std::string::npos);
  const Problem bounded = toll_problem(captive, {0, 5}, 2, {{1, 1}});
  EXPECT_NE(refusal(bounded, {.pessimistic = true}).find("--pessimistic"), std::string::npos);
  EXPECT_NE(refusal(bounded, {.engine = "branch-and-cut"}).find("branch-and-cut"), std::string::npos);
}

}  // namespace
}  // namespace twostage::testing
