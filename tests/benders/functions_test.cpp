// Every bound that a scenario gives is held against the true functions on a whole grid.
#include <gtest/gtest.h>

#include "engines/benders/bundles.h"
#include "oracle/cuts/lagrangian_cut.h"
#include "oracle/functions/dual_function.h"
#include "oracle/functions/primal_function.h"
#include "oracle/parallel/scenario_worker.h"
#include "server_location.h"
#include "support/enumeration.h"

namespace twostage::testing {
namespace {

constexpr double kNear = 1e-5;

/// One scenario, with the LPs of both players and the integer points of the leader's box.
struct Bench {
  explicit Bench(Problem drawn) : problem(std::move(drawn)) {}

  double value(const Point& leader) const { return enumerate_milp(stage.follower_problem(leader)); }
  double reaction(const Point& leader) const {
    const std::optional<Reply> reply = enumerate_reaction(stage, leader);
    return reply ? reply->leader_cost : kInfinity;
  }
  SubproblemResult ask(Query::Kind kind, const Point& leader, const Box& within) {
    return worker.answer({kind, leader, within}, {});
  }

  Problem problem;
  Stop stop;
  Structure structure = analyse(problem);
  Stage stage{problem};
  ScenarioData scenario_data{problem, structure};
  std::span<const Fixing> fixings = scenario_data.fixings();
  StageLp follower{stage, structure, fixings, Player::Follower, stop};
  ScenarioWorker worker{{problem, structure, false, stop, nullptr}};
  Box box = box_of(problem.first_stage().columns);
  std::vector<Point> grid = corners({problem.first_stage().columns});
};

void expect_equal(double found, double expected) {
  if (std::isinf(expected)) {
    EXPECT_EQ(found, expected);
  } else {
    EXPECT_NEAR(found, expected, kNear);
  }
}

/// Three points of the grid.
std::vector<Point> some(const std::vector<Point>& grid) {
  return {grid.front(), grid[grid.size() / 2], grid.back()};
}

/// Expects the finding's cut to hold at those of `points` that lie in `box`, where the cost is `truth`.
void expect_valid(const SubproblemResult& finding, const Box& box, const std::vector<Point>& points,
                  const Point& truth) {
  for (std::size_t k = 0; k < points.size() && finding.cut.finite(); ++k) {
    bool inside = true;
    for (std::size_t j = 0; j < box.lower.size(); ++j)
      inside &= points[k][j] >= box.lower[j] && points[k][j] <= box.upper[j];
    if (truth[k] == kInfinity || (finding.local && !inside)) continue;
    EXPECT_LE(finding.cut.at(points[k]), (finding.outcome == Outcome::Infeasible ? 0 : truth[k]) + kNear);
  }
}

TEST(DualFunction, LiesBelowTheValueFunctionAndMeetsItWhereverItWasRefined) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Bench bench(random_problem(
        {.continuous_columns = seed % 2, .largest_value = 4, .fractional = seed % 3 == 0}, seed));
    DualFunction dual;
    for (const Point& leader : some(bench.grid)) dual.refine(bench.follower, leader, kInfinity, {});
    for (const Point& leader : some(bench.grid)) expect_equal(dual.at(leader), bench.value(leader));
    for (const Point& leader : bench.grid) EXPECT_LE(dual.at(leader), bench.value(leader) + kNear);
  }
}

TEST(PrimalFunction, LiesAboveTheValueFunctionAndMeetsItWhereItsRepliesWereFound) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Bench bench(
        random_problem({.continuous_columns = seed % 2, .largest_value = 4, .packing = seed % 3 == 0}, seed));
    PrimalFunction primal;
    for (const Point& leader : some(bench.grid)) {
      const MilpResult best = DualFunction().refine(bench.follower, leader, kInfinity, {});
      if (best.outcome == Outcome::Optimal) primal.add(bench.follower, best.point);
      expect_equal(primal.at(bench.follower, leader), bench.value(leader));
    }
    const double ceiling = primal.over(bench.follower, bench.box);
    for (const Point& leader : bench.grid) {
      const double value = bench.value(leader);
      EXPECT_GE(primal.at(bench.follower, leader), value - kNear);
      EXPECT_TRUE(value == kInfinity || ceiling >= value - kNear);
    }
  }
}

TEST(ReactionFunction, IsMetAtTheDecisionAndUnderEstimatedInEveryBox) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Bench bench(random_problem(
        {.continuous_columns = seed % 2, .coupling_rows = seed / 2 % 2, .recourse = seed % 5 == 0}, seed));
    Point truth;
    for (const Point& leader : bench.grid) truth.push_back(bench.reaction(leader));
    for (std::size_t k = 0; k < bench.grid.size(); k += 2) {
      const Point& leader = bench.grid[k];
      const Box box = k % 4 == 0 ? Box{leader, bench.box.upper} : bench.box;
      for (const auto kind : {Query::Kind::Estimate, Query::Kind::Relaxation, Query::Kind::Refinement}) {
        expect_valid(bench.ask(kind, leader, box), box, bench.grid, truth);
      }
      const SubproblemResult exact = bench.ask(Query::Kind::Refinement, leader, {leader, leader});
      expect_equal(exact.bound, truth[k]);
      if (truth[k] < kInfinity) expect_equal(exact.cut.at(leader), truth[k]);
    }
  }
}

/// min 4·y with 5·y ≥ x and y integer: the LP gives 0.8·x, and one tree gives whole steps.
TEST(DualFunction, CutsOffDecisionsThatWereNeverEvaluated) {
  Problem problem{.core = {{{0, 20, 0, true}, {0, 9, 4, true}}, {{{{0, -1}, {1, 5}}, 0, kInfinity}}},
                  .leader_columns = 1,
                  .follower_cost = {4}};
  Bench bench(problem);
  EXPECT_NEAR(bench.ask(Query::Kind::Refinement, {6}, bench.box).bound, 8, kNear);
  for (const double never_evaluated : {7.0, 8.0, 9.0}) {
    EXPECT_LT(bench.ask(Query::Kind::Relaxation, {never_evaluated}, {}).bound, 7.5);
    const SubproblemResult estimate = bench.ask(Query::Kind::Estimate, {never_evaluated}, {{6}, {20}});
    EXPECT_NEAR(estimate.cut.at(Point{never_evaluated}), 8, kNear);
    EXPECT_EQ(estimate.work, 0);
  }
}

TEST(LagrangianCut, IsValidAndSometimesAboveTheLp) {
  int stronger = 0;
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = random_problem(
        {.leader_columns = 3, .integer_columns = 4, .largest_value = 1, .recourse = true}, seed);
    problem.core.rows.front() = {};
    Bench bench(problem);
    Point truth;
    for (const Point& leader : bench.grid) truth.push_back(bench.reaction(leader));
    const Point middle(3, 0.5);
    const SubproblemResult relaxed = bench.ask(Query::Kind::Relaxation, middle, {});
    if (relaxed.outcome != Outcome::Optimal) continue;
    bench.follower.reset();
    const Affine cut = lagrangian_cut(bench.follower.joined(problem.first_stage()), middle, relaxed.cut.slope,
                                      10, bench.stop)
                           .cut;
    expect_valid({.cut = cut}, bench.box, bench.grid, truth);
    stronger += cut.finite() && cut.at(middle) > relaxed.bound + 0.01 ? 1 : 0;
  }
  EXPECT_GT(stronger, 10);
}

TEST(LiftedCut, LiesBelowTheLpAtEveryBinaryDecision) {
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    const Network network{
        .servers = 4, .clients = 8, .scenarios = 3, .hard = seed % 2 == 0, .split = seed % 3 == 0};
    Bench bench(benders::bundled(server_location(network, seed), 1));
    Point truth;
    for (const Point& leader : bench.grid) {
      bench.follower.place(leader);
      ASSERT_EQ(bench.follower.lp().solve(), LpStatus::Optimal);
      truth.push_back(bench.follower.lp().objective());
    }
    expect_valid(bench.ask(Query::Kind::Relaxation, {0.2, 0.5, 0, 0.9}, {}), bench.box, bench.grid, truth);
    for (std::size_t k = 0; k < bench.grid.size(); ++k) {
      const SubproblemResult finding = bench.ask(Query::Kind::Relaxation, bench.grid[k], {});
      expect_valid(finding, bench.box, bench.grid, truth);
      EXPECT_GT(finding.bound, truth[k] - 1 - 0.02 * std::abs(truth[k]));
    }
  }
}

}  // namespace
}  // namespace twostage::testing
