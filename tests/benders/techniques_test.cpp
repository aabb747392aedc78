// Each technique on a problem where it runs, and the same problem without it.
#include "engines/benders/benders.h"
#include "engines/benders/step_cut.h"
#include "io/read_problem.h"
#include "random_program.h"
#include "server_location.h"
#include "support/expect_optimum.h"
#include "support/technique_uses.h"

namespace twostage::testing {
namespace {

/// Sensors on the arcs of a layered network make them less reliable, and an evader takes the most reliable
/// route. Column y_n is the reliability from node n on, and the last node's is 1.
Problem sensor_placement(int layers, int width, int scenarios, std::uint64_t seed) {
  Dice dice(seed);
  const int arcs = (layers - 1) * width * width;
  const int nodes = layers * width;
  Problem problem{.leader_columns = arcs, .leader_rows = 1, .common_objective = true};
  Row budget{.upper = 4};
  for (int a = 0; a < arcs; ++a) budget.entries.push_back({problem.core.add_column({0, 1, 0, true}), 1});
  problem.core.add_row(budget);
  for (int n = 0; n < nodes; ++n) problem.core.add_column({n < nodes - width ? 0.0 : 1.0, kInfinity, 0});
  for (int a = 0; a < arcs; ++a) {
    const int from = arcs + a / width;
    const int to = arcs + (a / width / width + 1) * width + a % width;
    const double open = dice.between(50, 95) / 100.0;
    problem.core.add_row({{{a, open / 2}, {from, 1}, {to, -open}}, 0, kInfinity});
    problem.core.add_row({{{from, 1}, {to, -open / 2}}, 0, kInfinity});
  }
  problem.follower_cost.resize(nodes);
  problem.scenarios.clear();
  for (int s = 0; s < scenarios; ++s) {
    const int origin = arcs + s % (nodes - width);
    problem.scenarios.push_back(
        {"s" + std::to_string(s),
         1.0 / scenarios,
         {{Change::Kind::Cost, -1, origin, 10}, {Change::Kind::FollowerCost, -1, origin, 10}}});
  }
  name_everything(problem);
  return problem;
}

/// Jobs of random length go to machines, whose overtime is bought in blocks, up to a limit. The machines are
/// the second stage's parts, unless they share that limit.
Problem overtime_planning(int jobs, int machines, std::uint64_t seed, bool shared_limit = false) {
  constexpr int kScenarios = 4;
  Dice dice(seed);
  Problem problem{.leader_columns = jobs * machines, .leader_rows = jobs + 1, .common_objective = true};
  for (int j = 0; j < jobs * machines; ++j) problem.core.add_column({0, 1, 1.0 * dice.between(0, 3), true});
  for (int i = 0; i < jobs; ++i) {
    Row once{{}, 1, 1};
    for (int m = 0; m < machines; ++m) once.entries.push_back({m * jobs + i, 1});
    problem.core.add_row(once);
  }
  problem.core.add_row({{{0, 1}, {1, 1}}, -kInfinity, 1});
  Row limit{.upper = 9};
  for (int m = 0; m < machines; ++m) {
    Row day{.upper = 5.0 * jobs / machines};
    for (int i = 0; i < jobs; ++i) day.entries.push_back({m * jobs + i, 5});
    day.entries.push_back({problem.core.add_column({0, 5, 10, true}), -4});
    limit.entries.push_back({day.entries.back().index, 1});
    problem.core.add_row(day);
    problem.follower_cost.push_back(10);
  }
  if (shared_limit) problem.core.add_row(limit);
  problem.scenarios.clear();
  for (int s = 0; s < kScenarios; ++s) {
    Scenario& scenario = problem.scenarios.emplace_back({"s" + std::to_string(s), 1.0 / kScenarios});
    for (int j = 0; j < jobs * machines; ++j)
      scenario.changes.push_back(
          {Change::Kind::Coefficient, jobs + 1 + j / jobs, j, 1.0 * dice.between(1, 12)});
    if (seed % 2 == 0) continue;
    const double price = dice.between(5, 15);
    for (const Change::Kind kind : {Change::Kind::Cost, Change::Kind::FollowerCost})
      scenario.changes.push_back({kind, -1, jobs * machines, price});
  }
  name_everything(problem);
  return problem;
}

Problem problem_for(std::string_view technique) {
  const auto among = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, technique) > 0;
  };
  if (among({"level-method", "partial-passes", "bunching", "aggregation"}))
    return RandomProgram({.columns = 5, .rows = 4, .random_numbers = 3, .outcomes = 14}, 1).problem();
  if (among({"step-cuts", "least-element", "master-cuts", "rounding-heuristic", "neighbourhood-search",
             "rounding-cuts"}))
    return sensor_placement(5, 3, 12, 1);
  if (technique == "tabulated-parts") return overtime_planning(5, 2, 0);
  if (technique == "dual-functions") return read_problem({TWOSTAGE_INSTANCES "/generalised_benders.mps"});
  if (technique == "perspective-bounds")
    return server_location({.servers = 26, .clients = 6, .scenarios = 4, .hard = true, .split = true}, 1);
  return server_location({.servers = 4, .clients = 6, .scenarios = 30}, 1);
}

TEST(Benders, RunsEachTechniqueAndNeedsNoneOfThem) {
  for (const Technique& technique : kBendersEngine.techniques) {
    // These two need a large LP follower, and have tests of their own.
    if (technique.name() == "enumeration" || technique.name() == "stored-bases") continue;
    SCOPED_TRACE(technique.name());
    const Problem problem = problem_for(technique);
    Options options{.engine = "benders", .disabled = {"presolve"}};
    options.disabled.emplace_back(technique);
    const Result without = solve(problem, options, Stop(60));
    ASSERT_EQ(without.status, Status::Optimal);
    EXPECT_EQ(use_of(technique, without).calls, 0);
    // Every cut is checked against the optimum that was found without the technique.
    options.disabled.pop_back();
    options.debug_solution = flatten(*without.solution);
    const Result with = solve(problem, options, Stop(60));
    ASSERT_EQ(with.status, Status::Optimal);
    EXPECT_GT(use_of(technique, with).calls, 0);
    EXPECT_NEAR(with.solution->objective, without.solution->objective, slack(with.solution->objective, 2e-6));
    EXPECT_EQ(with.statistics.engine, "benders");
    EXPECT_EQ(without.statistics.engine, "benders");
  }
}

TEST(TabulatedParts, CloseTheSearchAtTheEnumeratedOptimum) {
  long closed = 0;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = overtime_planning(seed < 10 ? 4 : 3, seed < 10 ? 2 : 3, seed);
    const Options options{.engine = "benders", .disabled = {"presolve"}};
    expect_enumerated_optimum(problem, options);
    closed += use_of("tabulated-parts", solve(problem, options, Stop(60))).successes;
  }
  EXPECT_GT(closed, 5);
}

TEST(TabulatedParts, NeedPartsAndTheExpectation) {
  const Options cvar{.engine = "benders", .risk = {"cvar", 0.5}};
  EXPECT_EQ(use_of("tabulated-parts", solve(overtime_planning(5, 2, 0), cvar, Stop(60))).calls, 0);
  const Options plain{.engine = "benders", .disabled = {"presolve"}};
  EXPECT_EQ(use_of("tabulated-parts", solve(overtime_planning(5, 2, 0, true), plain, Stop(60))).calls, 0);
}

TEST(LeastElement, GivesTheOptimumOfTheEquivalent) {
  for (int seed = 0; seed < 5; ++seed) {
    const Problem problem = sensor_placement(3, 3, 5, seed);
    const Result result = solve(problem, {.engine = "benders", .disabled = {"presolve"}}, Stop(60));
    ASSERT_EQ(result.status, Status::Optimal);
    EXPECT_GT(use_of("least-element", result).calls, 0);
    EXPECT_NEAR(result.solution->objective,
                solve_milp(deterministic_equivalent(problem, analyse(problem), {}).core, Stop()).value, 1e-5);
  }
}

TEST(StepCuts, LieBelowTheirSourcesAtEveryBinaryPointAndAboveThemBetween) {
  constexpr int kColumns = 5;
  const std::vector<Column> columns(kColumns, {0, 1, 0, true});
  int raised = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Dice dice(seed);
    benders::CutPool pool;
    for (int k = 0; k < 4; ++k) {
      Affine cut{1.0 * dice.between(1, 10)};
      for (int j = 0; j < kColumns; ++j) cut.slope.push_back(dice.chance(50) ? dice.between(-12, 3) : 0);
      pool.add(cut);
    }
    std::vector<double> point(kColumns);
    for (double& value : point) value = dice.between(0, 2) / 4.0;
    const double height = std::max(0.0, pool.highest(point).value);
    Affine step;
    if (benders::StepCutter(columns, 0).improve(pool.cuts(), point, height, step) == height) continue;
    ++raised;
    EXPECT_GT(step.at(point), height);
    for (const std::vector<double>& corner : binary_points(kColumns))
      EXPECT_LE(step.at(corner), std::max(0.0, pool.highest(corner).value) + 1e-9) << seed;
  }
  EXPECT_GT(raised, 50);
}

}  // namespace
}  // namespace twostage::testing
