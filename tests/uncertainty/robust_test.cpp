#include "solve/robust/robust.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/read_problem.h"
#include "model/uncertainty_set.h"
#include "solve/analysis/evaluate.h"
#include "support/enumeration.h"
#include "support/random_problem.h"
#include "util/error.h"

namespace twostage::testing {
namespace {

struct Kind {
  bool recourse = true;
  bool integer_recourse = false;
  bool integer_set = false;
  bool moves_rows = true;
  bool moves_costs = false;
};

Problem robust_problem(const std::string& lp) {
  return enumerated(parse_instance(
      {.model = TextFile{"model.lp", lp}, .options = {.first_stage = "x*", .uncertain = "u*"}}));
}

/// Two whole decisions, three uncertain columns under a whole budget, and perhaps two replies.
Problem random_robust(const Kind& kind, int seed) {
  Dice dice(seed);
  const auto term = [&](int low, int high, std::string_view name) {
    return fmt::format(" {:+} {}", dice.between(low, high), name);
  };
  std::string lp = "minimize\n cost:" + term(-3, 6, "x0");
  lp += term(-3, 6, "x1");
  if (kind.recourse) lp += term(-2, 5, "y0");
  if (kind.recourse) lp += term(-2, 5, "y1");
  lp += term(0, 2, "u2");
  if (kind.moves_costs) {
    lp += " + [" + term(1, 9, kind.recourse ? "u0 * y0" : "u0 * x0");
    lp += term(1, 9, kind.recourse ? "u1 * y1" : "u1 * x1") + " ] / 2";
  }
  lp += "\nsubject to\n";
  for (int i = 0; i < 3; ++i) {
    lp += fmt::format(" r{}:", i) + term(1, 3, "x0");
    lp += term(-1, 3, "x1");
    if (kind.recourse) lp += term(1, 3, "y0");
    if (kind.recourse) lp += term(-2, 3, "y1");
    if (kind.moves_rows) {
      lp += term(-4, -1, fmt::format("u{}", i));
      lp += " + [" + term(-2, -1, fmt::format("u{} * x1", (i + 1) % 3)) + " ]";
    }
    lp += fmt::format(" >= {}\n", dice.between(-3, 6));
  }
  lp += fmt::format(" budget: u0 + u1 + u2 <= {}\nbounds\n x0 <= 3\n x1 <= 3\n u0 <= 1\n u1 <= 1\n u2 <= 1\n",
                    dice.between(1, 2));
  if (kind.recourse) lp += " y0 <= 3\n y1 <= 3\n";
  return robust_problem(lp + "general\n x0 x1" + (kind.integer_recourse ? " y0 y1" : "") +
                        (kind.integer_set ? " u0 u1 u2" : "") + "\nend\n");
}

/// The worst case lies at a whole point of the set in each kind that is tested.
double enumerated_worst_case(const Problem& problem, const Point& decision) {
  const UncertaintySet& set = *problem.uncertainty_set;
  double worst = -kInfinity;
  for (int bits = 0; bits < 8; ++bits) {
    Milp milp = problem.core;
    Point point(milp.columns.size());
    for (int j = 0; j < 2; ++j) milp.columns[j].lower = milp.columns[j].upper = decision[j];
    for (int k = 0; k < 3; ++k) point[set.columns[k]] = bits >> k & 1;
    if (!holds(milp.rows[set.rows.front()], point)) continue;
    for (const int j : set.columns) milp.columns[j] = {point[j], point[j], milp.columns[j].cost, true};
    for (const auto& [row, uncertain, other, value] : set.products) {
      if (row < 0) milp.columns[other].cost += value * point[uncertain];
      if (row >= 0) milp.rows[row].lower -= value * point[uncertain] * decision[other];
    }
    worst = std::max(worst, enumerate_milp(milp));
  }
  return worst;
}

void expect_enumerated_robust_optima(const Kind& kind, std::string_view engine, const Options& options = {}) {
  int solved = 0;
  for (int seed = 0; seed < 25; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_robust(kind, seed);
    double best = kInfinity;
    for (const double first : {0, 1, 2, 3}) {
      for (const double second : {0, 1, 2, 3}) {
        const double worst = enumerated_worst_case(problem, {first, second});
        best = std::min(best, worst);
        if (first != second) continue;
        const Result given = evaluate_decision(problem, {first, second}, {}, Stop(60));
        ASSERT_EQ(given.status, worst < kInfinity ? Status::Optimal : Status::Infeasible);
        if (!given.solution) continue;
        EXPECT_NEAR(given.solution->objective, worst, 1e-5);
      }
    }
    const Result result = solve(problem, options, Stop(60));
    ASSERT_EQ(result.status, best < kInfinity ? Status::Optimal : Status::Infeasible);
    if (!result.solution) continue;
    solved += result.statistics.engine == engine ? 1 : 0;
    EXPECT_NEAR(result.solution->objective, best, 1e-5);
    const Claim claim{.leader = result.solution->leader,
                      .replies = {result.solution->replies.front().decisions}};
    EXPECT_EQ(verify(problem, claim, {}, Stop(60)).kind, Verification::Kind::Holds);
  }
  EXPECT_GT(solved, 10);
}

TEST(Robust, LinearRecourseUnderAContinuousSet) {
  expect_enumerated_robust_optima({}, "robust-benders");
}

TEST(ParallelRobust, ReplicasShareTheTree) {
  expect_enumerated_robust_optima({}, "robust-benders",
                                  {.threads = 3, .disabled = {std::string(kLongRounds)}});
}

TEST(Robust, LinearRecourseWithUncertainCosts) {
  expect_enumerated_robust_optima({.integer_set = true, .moves_costs = true}, "column-and-constraint");
}

TEST(Robust, IntegerRecourseUnderAnIntegerSet) {
  expect_enumerated_robust_optima({.integer_recourse = true, .integer_set = true, .moves_costs = true},
                                  "column-and-constraint");
}

TEST(Robust, WithoutASecondStage) {
  expect_enumerated_robust_optima({.recourse = false, .moves_costs = true}, "robust-counterpart");
  expect_enumerated_robust_optima({.recourse = false, .integer_set = true}, "column-and-constraint");
}

TEST(Robust, TheWorstCostsMayLieBetweenTheVertices) {
  // Without the spare, the adversary splits its budget over both ways, and either costs 6.
  const auto with_spare_at = [](int price) {
    return robust_problem(
        fmt::format("minimize\n cost: {} x + y0 + y1 + [ 20 u0 * y0 + 20 u1 * y1 ] / 2\nsubject to\n"
                    " way: x + y0 + y1 >= 1\n budget: u0 + u1 <= 1\nbinary\n x y0 y1\nend\n",
                    price));
  };
  const Result result = solve(with_spare_at(7), {}, Stop(60));
  EXPECT_EQ(result.statistics.engine, "branch-and-price");
  EXPECT_NEAR(result.solution->objective, 6, 1e-5);
  EXPECT_NEAR(solve(with_spare_at(5), {}, Stop(60)).solution->objective, 5, 1e-5);
}

/// Against the worst case of each decision, which is found without the tree.
void expect_best_of_all_decisions(const Options& options) {
  long most_nodes = 0;
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem =
        random_robust({.integer_recourse = true, .moves_rows = false, .moves_costs = true}, seed);
    double best = kInfinity;
    for (const Point& decision : corners({problem.first_stage().columns})) {
      const Result given = evaluate_decision(problem, decision, {}, Stop(60));
      if (given.solution) best = std::min(best, given.solution->objective);
    }
    const Result result = solve(problem, options, Stop(60));
    ASSERT_EQ(result.status, best < kInfinity ? Status::Optimal : Status::Infeasible);
    if (!result.solution) continue;
    EXPECT_EQ(result.statistics.engine, "branch-and-price");
    EXPECT_NEAR(result.solution->objective, best, 1e-4);
    most_nodes = std::max(most_nodes, result.statistics.nodes);
  }
  EXPECT_GT(most_nodes, 2);
}

TEST(Robust, IntegerRecourseWithUncertainCosts) {
  expect_best_of_all_decisions({});
}

TEST(ParallelRobust, ReplicasShareBranchAndPrice) {
  expect_best_of_all_decisions({.threads = 3, .disabled = {std::string(kLongRounds)}});
}

TEST(Robust, RefusesWhatHasNoWorstCase) {
  const std::string rows = "minimize\n cost: x + y\nsubject to\n need: x + y - u >= 1\n";
  EXPECT_THROW(solve(robust_problem(rows + "end\n"), {}, Stop()), InputError);
  EXPECT_THROW(solve(robust_problem(rows + " empty: u >= 2\nbounds\n u <= 1\nend\n"), {}, Stop()),
               InputError);
  EXPECT_THROW(solve(robust_problem(rows + "bounds\n u <= 1\ngeneral\n y\nend\n"), {}, Stop()), InputError);
}

}  // namespace
}  // namespace twostage::testing
