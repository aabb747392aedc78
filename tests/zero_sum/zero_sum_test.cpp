#include <map>

#include "engines/interdiction/priced_replies.h"
#include "engines/zero_sum/dualised.h"
#include "engines/zero_sum/engine.h"
#include "engines/zero_sum/open_replies.h"
#include "engines/zero_sum/sparse_replies.h"
#include "search/covering/moves.h"
#include "support/expect_optimum.h"
#include "support/expect_sharing.h"
#include "support/random_problem.h"
#include "support/technique_uses.h"

namespace twostage::testing {
namespace {

enum class Attack { CutsFlow, ClosesPath };

/// Six arcs from a source to a sink through two inner nodes. The leader may strike two of the first five.
Problem network_game(Attack attack, bool integer_follower, std::uint64_t seed) {
  constexpr int kStruck = 5;
  constexpr std::array<std::pair<int, int>, 6> kArcs{{{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 3}, {0, 3}}};
  const bool flow = attack == Attack::CutsFlow;
  Dice dice(seed);
  Problem problem{.leader_columns = kStruck, .leader_rows = 1};
  Row budget{{}, -kInfinity, 1.0 * dice.between(1, 3)};
  for (int j = 0; j < kStruck; ++j)
    budget.entries.push_back(
        {problem.core.add_column({0, 1, 0.25 * dice.between(0, 2), true}), 1.0 * dice.between(1, 2)});
  problem.core.add_row(budget);
  std::array<Row, 4> balances;
  for (int arc = 0; arc < std::ssize(kArcs); ++arc) {
    const auto [tail, head] = kArcs[arc];
    const double capacity = flow ? dice.between(1, 3) : 1;
    const double length = arc < kStruck ? dice.between(1, 9) : 30;
    const double cost = flow ? -static_cast<int>(tail == 0) : length;
    const int column = problem.core.add_column({0, capacity, -cost, integer_follower});
    problem.follower_cost.push_back(cost);
    balances[tail].entries.push_back({column, 1});
    balances[head].entries.push_back({column, -1});
    if (arc < kStruck) problem.core.add_row({{{arc, capacity}, {column, 1}}, -kInfinity, capacity});
  }
  for (int node = flow ? 1 : 0; node < 3; ++node)
    problem.core.add_row({balances[node].entries, node == 0 ? 1.0 : 0, node == 0 ? 1.0 : 0});
  name_everything(problem);
  return problem;
}

/// A network with whole capacities has a whole best flow, and whole flows are far quicker to enumerate.
std::optional<Solution> optimum_in_whole_flows(Problem problem, const Risk& risk = {}) {
  for (Column& column : problem.core.columns) column.integer = true;
  return enumerate_optimum(problem, {.risk = risk});
}

const std::vector<std::vector<std::string>> kSwitches{
    {"presolve"},
    {"presolve", std::string(zero_sum::kDualisedFollower)},
    {"presolve", std::string(zero_sum::kDualisedFollower), std::string(zero_sum::kSparseReplies)},
    {"presolve", std::string(zero_sum::kDualisedFollower), "threat-pool"}};

TEST(ZeroSum, SolvesNetworkInterdictionByEachMethod) {
  const TechniqueRecord record;
  for (int seed = 0; seed < 24 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem =
        network_game(seed % 2 == 0 ? Attack::CutsFlow : Attack::ClosesPath, seed % 4 < 2, seed);
    const std::optional<Solution> expected = optimum_in_whole_flows(problem);
    for (const auto& disabled : kSwitches)
      expect_to_find(problem, {.engine = "zero-sum", .disabled = disabled}, expected);
  }
  const Result all{.statistics = {.techniques = record.uses()}};
  for (const char* name : {"dualised-follower", "sparse-replies", "threat-pool"})
    EXPECT_GT(use_of(name, all).successes, 0) << name;
}

TEST(ZeroSum, SolvesNetworkInterdictionWithScenariosUnderRisk) {
  for (int seed = 0; seed < 12 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = network_game(Attack::CutsFlow, false, seed);
    std::vector<Scenario> scenarios(3);
    for (int arc = 0; arc < 3; ++arc)  // the attack on one arc fails
      scenarios[arc] = {
          std::to_string(arc), arc == 0 ? 0.5 : 0.25, {{Change::Kind::Coefficient, 1 + arc, arc, 0}}};
    problem.scenarios = scenarios;
    const Risk risk{seed % 2 == 0 ? "cvar" : "expectation", 0.6};
    const std::optional<Solution> expected = optimum_in_whole_flows(problem, risk);
    for (const auto& disabled : kSwitches)
      expect_to_find(problem, {.engine = "zero-sum", .risk = risk, .disabled = disabled}, expected);
  }
}

TEST(PricedReplies, AreExactAtTheirDecisionAndHoldAtAllOthers) {
  const Stop stop;
  for (int seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = network_game(seed % 2 == 0 ? Attack::CutsFlow : Attack::ClosesPath, true, seed);
    interdiction::GainBlock block = interdiction::GainBlocks(problem).blocks.back();
    ASSERT_TRUE(price_links(block, stop));
    const std::vector<Point> decisions = corners({problem.first_stage().columns});
    Point gains;
    for (const Point& decision : decisions)
      gains.push_back(
          block.gain_of(block.from_rest(enumerate_reaction(Stage(problem), decision)->decisions)));
    interdiction::PricedReplies replies(block, stop);
    for (std::size_t k = 0; k < decisions.size(); ++k) {
      const interdiction::GainBound bound = replies.best_at(decisions[k], problem.leader_columns).value();
      EXPECT_NEAR(bound.at(decisions[k]), gains[k], 1e-3);
      for (std::size_t other = 0; other < decisions.size(); ++other)
        EXPECT_LE(bound.at(decisions[other]), gains[other] + 1e-7);
    }
  }
}

TEST(PricedReplies, NeedWholeVerticesOfAnIntegerFollower) {
  Problem problem = network_game(Attack::CutsFlow, true, 1);
  problem.core.rows.back().entries.front().value = 2;
  interdiction::GainBlock block = interdiction::GainBlocks(problem).blocks.back();
  EXPECT_FALSE(price_links(block, Stop()));
}

TEST(PricedReplies, SolveGamesWithManyScenarios) {
  const TechniqueRecord record;
  for (int seed = 0; seed < 8 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = network_game(seed % 2 == 0 ? Attack::CutsFlow : Attack::ClosesPath, seed % 4 < 2, seed);
    std::vector<Scenario> scenarios(8);
    for (int s = 0; s < 8; ++s)
      scenarios[s] = {std::to_string(s), 0.125, {{Change::Kind::Coefficient, 1 + s % 5, s % 5, 0}}};
    problem.scenarios = scenarios;
    const Risk risk{seed % 3 == 0 ? "cvar" : "expectation", 0.6};
    expect_to_find(problem, {.engine = "interdiction", .risk = risk, .disabled = {"ladders"}},
                   optimum_in_whole_flows(problem, risk));
  }
  EXPECT_GT(use_of("priced-replies", {.statistics = {.techniques = record.uses()}}).successes, 0);
}

/// Infinite where some scenario has no reply. Hands each reply to `visit`.
double cost_of(const Problem& problem, const Risk& risk, const Point& decision, auto visit) {
  Point costs;
  for (int s = 0; s < problem.scenario_count(); ++s) {
    const std::optional<Reply> reaction = enumerate_reaction(Stage(problem, s), decision);
    if (!reaction) return kInfinity;
    costs.push_back(reaction->leader_cost);
    visit(s, *reaction);
  }
  return risk.measure(problem.scenarios, costs);
}

TEST(OpenReplies, GiveThreatsThatHoldWhereverTheirColumnsStay) {
  int carried = 0;
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem({.leader_columns = 4,
                                            .integer_columns = 3,
                                            .scenarios = 3,
                                            .largest_value = 1,
                                            .zero_sum = seed % 5 > 0,
                                            .packing = seed % 2 == 0},
                                           seed);
    const Risk risk{seed % 3 == 0 ? "cvar" : "expectation", 0.5};
    zero_sum::OpenReplies known(problem, risk);
    const Milp box{problem.first_stage().columns};
    covering::Moves moves(box);
    std::map<Point, double> costs;
    for (const Point& decision : corners(box))
      costs[decision] = cost_of(problem, risk, decision, [](int, const Reply&) {});
    for (const auto& [decision, cost] : costs) {
      const ColumnSet open = moves.reset(decision);
      open.for_each([&moves, &wanted = decision](int j) {
        if (moves.point()[j] != wanted[j]) moves.make(j);
      });
      cost_of(problem, risk, decision, [&](int s, const Reply& reply) {
        known.add(s, moves.point(), moves.moved(), reply.decisions);
      });
      const bool refuted = known.least_cost(moves.moved()) >= cost - 2;
      EXPECT_TRUE(refuted || cost == kInfinity || seed % 5 == 0);
      if (!refuted) continue;
      const covering::Threat threat = known.threat(moves.moved(), open, cost - 2);
      for (const auto& [other, other_cost] : costs) {
        bool stays = true;
        for (int j = 0; j < problem.leader_columns; ++j)
          stays &= !threat.kept.contains(j) || other[j] == decision[j];
        EXPECT_TRUE(!stays || other_cost >= threat.cost - 1e-9);
        carried += stays && other != decision ? 1 : 0;
      }
    }
  }
  EXPECT_GT(carried, 100);
}

TEST(ZeroSum, SearchesCoversUnderAnyObjectivesAndRows) {
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem({.leader_columns = 5,
                                            .integer_columns = 3,
                                            .coupling_rows = seed % 3 == 0 ? 1 : 0,
                                            .scenarios = 1 + seed % 5 / 3,
                                            .largest_value = 1,
                                            .zero_sum = seed % 4 == 0,
                                            .packing = seed % 2 == 0},
                                           seed);
    if (analyse(problem).recourse) continue;
    expect_enumerated_optimum(problem,
                              {.engine = "zero-sum", .pessimistic = seed % 7 < 2, .disabled = {"presolve"}});
  }
}

TEST(ZeroSum, SolvesGamesWithoutStructure) {
  for (int seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Shape shape{.leader_columns = 5,
                      .integer_columns = seed % 3 * 2,
                      .continuous_columns = 2 - seed % 3,
                      .largest_value = 1,
                      .fractional = seed % 5 == 0,
                      .zero_sum = true,
                      .packing = seed % 2 == 0};
    const Problem problem = random_problem(shape, seed);
    if (analyse(problem).recourse) continue;
    const std::optional<Solution> expected = enumerate_optimum(problem, {});
    for (const auto& disabled : kSwitches)
      expect_to_find(problem, {.engine = "zero-sum", .disabled = disabled}, expected);
  }
}

TEST(ZeroSum, DualisesAnLpFollowerOnProvenBounds) {
  const Problem problem = network_game(Attack::CutsFlow, false, 1);
  const Options options;
  const Structure structure = analyse(problem);
  EXPECT_TRUE(zero_sum::dualise({problem, structure, options}, Stop()));
  EXPECT_GT(use_of(zero_sum::kDualisedFollower, solve(problem, {.engine = "zero-sum"}, Stop())).calls, 0);
}

TEST(ZeroSumParallel, SharesTheSearchOfCovers) {
  expect_replicas_to_agree(12, {.engine = "zero-sum", .disabled = kSwitches[1]}, [](int seed) {
    return random_problem({.leader_columns = 10,
                           .integer_columns = 0,
                           .continuous_columns = 5,
                           .follower_rows = 4,
                           .largest_value = 1,
                           .zero_sum = true},
                          seed);
  });
}

}  // namespace
}  // namespace twostage::testing
