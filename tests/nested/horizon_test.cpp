// SDDP and nested risk, against the deterministic equivalent of small trees.
#include "benders/random_program.h"
#include "solve/horizon/coarse_passes.h"
#include "solve/horizon/nested_risk.h"
#include "solve/horizon/sddp.h"

namespace twostage::testing {
namespace {

MilpResult optimum_of_tree(const Problem& tree, Risk risk) {
  const Problem nested = with_nested_risk(tree, risk);
  return solve_milp(deterministic_equivalent(nested, analyse(nested), risk).core, Stop(60));
}

struct Trained {
  Instance instance;
  Policy policy;
  Result result;
};

const HorizonPlan kPlan{.paths = 200, .confidence = 0.99999};

Trained trained(const ProgramShape& shape, int seed, const Options& options) {
  Trained run{RandomProgram(shape, seed).instance({.periods_apart = PeriodsApart::Always})};
  const Stop stop(60);
  Progress progress(run.instance.problem, stop);
  run.result = solve_horizon(run.instance.problem, run.instance.horizon.value(), kPlan, options, stop,
                             progress, [&](const Policy& policy) { run.policy = policy; });
  return run;
}

/// Returns how many had an optimum.
int expect_bounds_of_trees(const ProgramShape& shape, int count, const Options& options = {}) {
  int optimal = 0;
  for (int seed = 0; seed < count; ++seed) {
    SCOPED_TRACE(seed);
    const MilpResult expected = optimum_of_tree(RandomProgram(shape, seed).problem(), options.risk);
    const Result result = trained(shape, seed, options).result;
    EXPECT_EQ(result.status, expected.outcome == Outcome::Optimal ? Status::Sampled : Status::Infeasible);
    if (expected.outcome != Outcome::Optimal || !result.sampling) continue;
    ++optimal;
    EXPECT_LE(result.bound, expected.value + slack(expected.value, 1e-7));
    EXPECT_GE(result.bound, expected.value - slack(expected.value, 1e-3));
    if (!options.risk.is_expectation()) continue;
    EXPECT_NEAR(result.sampling->upper.mean, expected.value,
                result.sampling->upper.half_width + slack(expected.value, 1e-3));
  }
  return optimal;
}

TEST(Sddp, ReachesTheOptimumOfTheTree) {
  EXPECT_GT(expect_bounds_of_trees({.periods = 4, .random_numbers = 1}, 10), 7);
  EXPECT_GT(expect_bounds_of_trees({.periods = 3, .outcomes = 2, .convex = false}, 10), 7);
  EXPECT_GT(expect_bounds_of_trees({.periods = 3, .random_numbers = 1, .integer = true}, 5), 3);
}

TEST(Sddp, BacksOutOfInfeasiblePeriods) {
  const int optimal =
      expect_bounds_of_trees({.periods = 4, .random_numbers = 1, .outcomes = 2, .complete = false}, 20);
  EXPECT_GT(optimal, 3);
  EXPECT_LT(optimal, 20);
}

TEST(Sddp, NestsRiskAsTheTreeDoes) {
  for (const Risk& risk :
       {Risk{"worst-case"}, Risk{"cvar", 0.6, 0.5}, Risk{.name = "total-variation", .radius = 0.2},
        Risk{.name = "wasserstein", .radius = 0.7}})
    EXPECT_GT(expect_bounds_of_trees({.periods = 4, .random_numbers = 1, .outcomes = 2, .convex = false}, 6,
                                     {.risk = risk}),
              3);
}

TEST(Sddp, CoarsePassesAloneStayBelowTheOptimum) {
  const ProgramShape shape{.periods = 3, .columns = 3, .rows = 2, .random_numbers = 1, .outcomes = 22};
  int runs = 0;
  for (int seed = 0; seed < 4; ++seed) {
    for (const Risk& risk : {Risk{}, Risk{"cvar", 0.7, 0.5}}) {
      const Result coarse = trained(shape, seed, {.node_limit = 5, .risk = risk}).result;
      const Result fine = trained(shape, seed, {.risk = risk, .disabled = {"coarse-passes"}}).result;
      EXPECT_LE(coarse.bound, fine.bound + slack(fine.bound, 1e-6)) << seed;
      EXPECT_TRUE(fine.statistics.techniques.empty());
      runs += coarse.statistics.techniques.empty() ? 0 : 1;
    }
  }
  EXPECT_GT(runs, 1);
}

TEST(Sddp, RandomCostsAreNotMerged) {
  horizon::PeriodModel model{.problem = {.core = {{{0, 1, 1}}, {}}}};
  model.problem.scenarios.assign(20, {"", 0.05, {{Change::Kind::ColumnUpper, -1, 0, 2}}});
  EXPECT_EQ(horizon::with_coarse_outcomes(model).problem.scenario_count(), 2);
  model.problem.scenarios[3].changes.push_back({Change::Kind::Cost, -1, 0, 2});
  EXPECT_EQ(horizon::with_coarse_outcomes(model).problem.scenario_count(), 20);
}

TEST(Sddp, APolicyCostsTheSameWhenItIsSimulatedAgain) {
  const auto [instance, policy, result] = trained({.periods = 4}, 1, {});
  const Result again =
      evaluate_policy(instance.problem, instance.horizon.value(), kPlan, {}, Stop(60), policy);
  EXPECT_NEAR(again.solution->objective, result.solution->objective, 1e-6);
}

TEST(SddpParallel, ThreadsReachTheSameBound) {
  const ProgramShape shape{.periods = 3, .outcomes = 5};
  const double alone = trained(shape, 1, {}).result.bound;
  EXPECT_NEAR(trained(shape, 1, {.threads = 3}).result.bound, alone, slack(alone, 1e-3));
}

TEST(NestedRisk, ExtremeMeasuresAreTheMeanOrTheWorstCaseOnUnevenTrees) {
  for (int seed = 0; seed < 10; ++seed) {
    const Problem tree =
        RandomProgram({.periods = 4, .outcomes = 7, .listed = true, .convex = false}, seed).problem();
    const double mean = optimum_of_tree(tree, {}).value;
    EXPECT_NEAR(optimum_of_tree(tree, {"cvar", 1e-9}).value, mean, slack(mean, 1e-6)) << seed;
    const double worst = optimum_of_tree(tree, {"worst-case"}).value;
    EXPECT_NEAR(optimum_of_tree(tree, {.name = "wasserstein", .radius = 1e3}).value, worst,
                slack(worst, 1e-6))
        << seed;
  }
}

}  // namespace
}  // namespace twostage::testing
