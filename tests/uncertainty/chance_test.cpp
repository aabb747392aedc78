#include "solve/chance/chance.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/read_problem.h"
#include "model/chance_constraints.h"
#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

constexpr int kScenarios = 5;

enum class Recourse { None, Free, Costly };

/// Two whole decisions, a group of two rows, and a row that must always hold.
Problem random_chance(Recourse recourse, int seed) {
  Dice dice(seed);
  const auto random_term = [&](int low, int high, std::string_view name) {
    return fmt::format(" {:+} {}", dice.between(low, high), name);
  };
  std::string lp = "minimize\n cost:" + random_term(1, 6, "x0");
  lp += random_term(1, 6, "x1");
  if (recourse == Recourse::Costly) lp += random_term(1, 8, "y");
  lp += "\nsubject to\n";
  for (const char* row : {"soft0", "soft1", "hard"}) {
    lp += fmt::format(" {}:", row) + random_term(1, 3, "x0");
    lp += random_term(-1, 3, "x1");
    if (recourse != Recourse::None) lp += random_term(1, 2, "y");
    if (recourse != Recourse::None) lp += random_term(-2, 2, "z");
    lp += " >= 0\n";
  }
  lp += std::string("bounds\n x0 <= 4\n x1 <= 4\n") +
        (recourse == Recourse::None ? "" : " y <= 1\n z <= 2\n") + "general\n x0 x1\nend\n";
  std::string table = "probability,soft0,soft1,hard\n";
  for (int s = 0; s < kScenarios; ++s) {
    table += seed % 2 == 0 ? "0.2" : std::array{"0.1", "0.3", "0.15", "0.25", "0.2"}[s];
    for (const int most : {12, 12, 3}) table += fmt::format(",{}", dice.between(0, most));
    table += '\n';
  }
  return enumerated(parse_instance({.model = TextFile{"model.lp", lp},
                                    .stoch = TextFile{"table.csv", table},
                                    .options = {.first_stage = "x*", .chances = {"soft*=0.6"}}}));
}

double best_over_all_waivers(const Problem& problem) {
  double best = kInfinity;
  for (int bits = 0; bits < 1 << kScenarios; ++bits) {
    std::vector<bool> waived(kScenarios);
    for (int s = 0; s < kScenarios; ++s) waived[s] = (bits >> s & 1) == 1;
    if (achieved_level(problem, waived) < 0.599) continue;
    const std::optional<Solution> optimum = enumerate_optimum(with_waivers(problem, {waived}));
    if (optimum) best = std::min(best, optimum->objective);
  }
  return best;
}

void expect_enumerated_chance_optima(Recourse recourse, std::string_view engine,
                                     const Options& options = {}) {
  int solved = 0;
  for (int seed = 0; seed < 25; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_chance(recourse, seed);
    const double best = best_over_all_waivers(problem);
    const Result result = solve(problem, options, Stop(60));
    ASSERT_EQ(result.status, best < kInfinity ? Status::Optimal : Status::Infeasible);
    EXPECT_EQ(result.statistics.engine, engine);
    if (!result.solution) continue;
    ++solved;
    EXPECT_NEAR(result.solution->objective, best, 1e-5);
    EXPECT_NEAR(solve(chance::kClass.equivalent(problem, {}), {}, Stop(60)).solution->objective, best, 1e-5);
    const Verification verdict = verify(problem, {result.solution->leader}, {}, Stop(60));
    EXPECT_EQ(verdict.kind, Verification::Kind::Holds) << verdict.reason;
    EXPECT_NEAR(verdict.objective, best, 1e-5);
  }
  EXPECT_GT(solved, 10);
}

TEST(Chance, WithoutASecondStage) {
  expect_enumerated_chance_optima(Recourse::None, "mixing");
}

TEST(Chance, WithAFreeSecondStage) {
  expect_enumerated_chance_optima(Recourse::Free, "mixing");
}

TEST(ParallelChance, ReplicasShareTheTree) {
  expect_enumerated_chance_optima(Recourse::Free, "mixing",
                                  {.threads = 3, .disabled = {std::string(kLongRounds)}});
}

TEST(Chance, WithACostlySecondStage) {
  expect_enumerated_chance_optima(Recourse::Costly, "extensive");
}

}  // namespace
}  // namespace twostage::testing
