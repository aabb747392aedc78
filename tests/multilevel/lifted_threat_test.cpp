// Lifted threats, against every defence that they claim to refute.
#include "engines/multilevel/lifted_threat.h"

#include "games.h"
#include "support/expect_optimum.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

constexpr int kNodes = 5;

/// The defender vaccinates two nodes of a graph, the attacker infects one, and the defender saves those that
/// the infection cannot reach. Columns: vaccinated, infected, saved.
Problem infection_game(int seed) {
  Dice dice(seed);
  Problem game{.leader_columns = kNodes, .leader_rows = 1};
  LowerLevels levels{.objectives = {{}, {}}};
  std::array<Row, 3> sums{Row{{}, -kInfinity, 2}, Row{{}, -kInfinity, 1}, Row{{}, 0}};
  for (int j = 0; j < 3 * kNodes; ++j) {
    const double cost = j < 2 * kNodes ? 0 : -dice.between(1, 4);
    sums[j / kNodes].entries.push_back({game.core.add_column({0, 1, cost, true}), 1});
    if (j < kNodes) continue;
    levels.column_levels.push_back(j / kNodes);
    levels.objectives[0].cost.push_back(-cost);
    levels.objectives[1].cost.push_back(cost);
  }
  game.follower_cost = levels.objectives[0].cost;
  game.core.rows.assign(sums.begin(), sums.end());
  for (int u = 0; u < kNodes; ++u) {
    game.core.add_row({{{u, -1}, {kNodes + u, 1}, {2 * kNodes + u, 1}}, -kInfinity, 1});
    for (int v = 0; v < u; ++v) {
      if (!dice.chance(60)) continue;
      game.core.add_row({{{u, -1}, {2 * kNodes + v, -1}, {2 * kNodes + u, 1}}, -kInfinity, 0});
      game.core.add_row({{{v, -1}, {2 * kNodes + v, 1}, {2 * kNodes + u, -1}}, -kInfinity, 0});
    }
  }
  levels.row_levels.assign(game.core.rows.size() - 1, 2);
  levels.row_levels[0] = 1;
  game.lower_levels = std::make_shared<LowerLevels>(levels);
  name_everything(game);
  return game;
}

/// Of the attack on node 0, against no defence.
std::optional<covering::Threat> lifted(const Problem& game, double enough) {
  Point point(3 * kNodes);
  point[kNodes] = 1;
  ColumnSet free = no_columns(kNodes);
  for (int j = 0; j < kNodes; ++j) free.insert(j);
  long work = 0;
  return lift_threat(multilevel::Hierarchy(game), {0, point, free, enough, 100'000'000}, Stop(), work);
}

TEST(LiftedThreat, HoldsForEveryDefenceThatDoesNotEscapeIt) {
  int checked = 0;
  for (int seed = 0; seed < 20; ++seed) {
    Problem game = infection_game(seed);
    const std::optional<covering::Threat> threat = lifted(game, -6.5 - seed % 4);
    if (!threat) continue;
    threat->kept.for_each([&](int j) { game.core.columns[j].upper = 0; });
    EXPECT_GE(enumerate_levels(game), threat->cost) << seed;
    checked += threat->kept.size() < kNodes ? 1 : 0;
  }
  EXPECT_GT(checked, 5);
}

TEST(LiftedThreat, NeedsAReplyUnderEveryDefence) {
  Problem game = infection_game(1);
  EXPECT_TRUE(lifted(game, -100));
  game.core.rows[2].entries.insert(game.core.rows[2].entries.begin(),
                                   {1, -kNodes});  // to vaccinate 1 is fatal
  EXPECT_FALSE(lifted(game, -100));
}

TEST(LiftedThreat, LeavesTheOptimum) {
  for (int seed = 0; seed < 8; ++seed) {
    const Problem game = infection_game(seed);
    EXPECT_EQ(solve(game, {}, Stop(60)).solution->objective, enumerate_levels(game)) << seed;
  }
}

}  // namespace
}  // namespace twostage::testing
