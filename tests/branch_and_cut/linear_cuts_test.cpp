// The cuts that need no disjunction, each against all the follower's best replies to all decisions.
#include "engines/branch_and_cut/cuts/exchange.h"
#include "engines/branch_and_cut/cuts/local_optimality.h"
#include "engines/branch_and_cut/cuts/reply_repair.h"
#include "support/expect_optimum.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

constexpr int kLeaders = 4;
constexpr int kFollowers = 6;

Row short_row(Dice& dice, int kind) {
  const int x = dice.between(0, kLeaders - 1);
  const int other = (x + dice.between(1, kLeaders - 1)) % kLeaders;
  const int y = kLeaders + dice.between(0, kFollowers - 2);
  const int z = dice.between(y + 1, kLeaders + kFollowers - 1);
  const auto [first, second] = std::minmax(x, other);
  const std::vector<Row> rows{{{{x, 1}, {y, 1}}, -kInfinity, 1},
                              {{{x, 1}, {z, 1}}, -kInfinity, 1},
                              {{{x, 1}, {y, 1}, {z, -1}}, -kInfinity, 1},
                              {{{y, -1}, {z, 1}}, -kInfinity, 0},
                              {{{first, 1}, {second, 1}, {y, 1}, {z, 1}}, 1.0 * dice.between(1, 2)},
                              {{{first, 1}, {second, 1}, {y, -1}}, 0},
                              {{{x, 1}, {y, 1}, {z, 1}}, 1, 1},
                              {{{first, 1.5}, {second, -2}, {y, 2}, {z, 0.5}}, -kInfinity, 2}};
  return rows[kind % rows.size()];
}

/// Binary decisions that block, open, cover and multiply the follower's columns, which share a knapsack.
Problem sparse_game(int seed, bool binary_follower) {
  Dice dice(seed);
  Problem problem;
  problem.leader_columns = kLeaders;
  for (int j = 0; j < kLeaders; ++j) problem.core.add_column({0, 1, 1.0 * dice.between(-3, 6), true});
  Row knapsack{{}, -kInfinity, 1.0 * dice.between(6, 14)};
  for (int j = 0; j < kFollowers; ++j) {
    const bool odd = !binary_follower && j < 2;
    const Column column{0, odd ? 2.0 : 1.0, 1.0 * dice.between(-9, 9), !odd || (j + seed) % 3 > 0};
    knapsack.entries.push_back({problem.core.add_column(column), 1.0 * dice.between(1, 5)});
    problem.follower_cost.push_back(dice.between(-9, 5));
  }
  problem.core.add_row(knapsack);
  for (int i = dice.between(3, 7); i > 0; --i)
    problem.core.add_row(short_row(dice, seed + dice.between(0, 3)));
  name_everything(problem);
  return problem;
}

struct Game {
  Game(int seed, bool binary_follower) : problem(sparse_game(seed, binary_follower)) {
    const Stage stage(problem);
    for (const Point& leader : corners(problem.first_stage())) {
      const Milp follower = stage.follower_problem(leader);
      const std::vector<Point> replies = corners(follower);
      double best = kInfinity;
      for (const Point& reply : replies) best = std::min(best, follower.objective(reply));
      for (const Point& reply : replies) {
        if (follower.objective(reply) > best + 1e-9) continue;
        Point& point = feasible.emplace_back(leader);
        point.insert(point.end(), reply.begin(), reply.end());
      }
    }
  }

  void expect_valid(const Row& cut) const {
    for (const Point& point : feasible) EXPECT_GE(dot(cut.entries, point), cut.lower - 1e-9);
  }

  Problem problem;
  Structure structure = analyse(problem);
  Options options;
  branch_and_cut::Relaxation relaxation{{problem, structure, options}};
  std::vector<Point> feasible;  ///< Each decision with each of its best replies.
};

Point reply_in(const branch_and_cut::FollowerBlock& follower, const Point& point) {
  Point reply;
  for (int j = 0; j < follower.block.milp.column_count(); ++j) reply.push_back(point[follower.column(j)]);
  return reply;
}

/// Returns how many bounds it has checked.
int check_repairs(const Game& game, const branch_and_cut::FollowerBlock& follower) {
  const Stop stop;
  long work = 0;
  branch_and_cut::ReplyRepair repair(follower, game.relaxation.milp.columns, stop, work);
  const auto excess = [&](const branch_and_cut::ValueBound& bound, const Point& point) {
    double value = bound.constant - follower.block.milp.objective(reply_in(follower, point));
    for (std::size_t i = 0; i < bound.slopes.size(); ++i)
      value += bound.slopes[i] * point[repair.columns()[i]];
    return value;
  };
  int count = 0;
  for (const Point& base : game.feasible) {
    const auto bound = repair.bound(base, reply_in(follower, base), game.feasible.back());
    if (!bound) continue;
    ++count;
    EXPECT_NEAR(excess(*bound, base), 0, 1e-7);
    for (const Point& point : game.feasible) EXPECT_GE(excess(*bound, point), -1e-9);
  }
  return count;
}

TEST(ReplyRepair, IsExactAtItsDecisionAndHoldsAtAllOthers) {
  int count = 0;
  for (int seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    const Game game(seed, seed % 3 > 0);
    for (const auto& follower : game.relaxation.followers) count += check_repairs(game, follower);
  }
  EXPECT_GT(count, 500);
}

TEST(ReplyRepair, GivesTheInterdictionCutOfAnItemWithTwoBlockers) {
  Problem problem;
  problem.leader_columns = 2;
  problem.core = {{{0, 1, 0, true}, {0, 1, 0, true}, {0, 1, 7, true}},
                  {{{{0, 1}, {2, 1}}, -kInfinity, 1}, {{{1, 1}, {2, 1}}, -kInfinity, 1}}};
  problem.follower_cost = {-7};
  const Structure structure = analyse(problem);
  const Options options;
  const branch_and_cut::Relaxation relaxation({problem, structure, options});
  const Stop stop;
  long work = 0;
  branch_and_cut::ReplyRepair repair(relaxation.followers.at(0), relaxation.milp.columns, stop, work);
  const auto bound = repair.bound(Point{0, 0}, Point{1}, Point{0, 0}).value();
  EXPECT_NEAR(bound.constant, -7, 1e-9);
  EXPECT_EQ(bound.slopes, (Point{7, 7}));
}

TEST(LocalOptimality, KeepsEveryBestReply) {
  int count = 0;
  for (int seed = 200; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    const Game game(seed, seed % 3 > 0);
    for (const auto& follower : game.relaxation.followers) {
      for (const Row& cut : local_optimality_cuts(follower, game.relaxation.milp.columns)) {
        game.expect_valid(cut);
        ++count;
      }
    }
  }
  EXPECT_GT(count, 100);
}

TEST(Exchange, CutsOffItsPointAndKeepsEveryBestReply) {
  int count = 0;
  for (int seed = 400; seed < 500; ++seed) {
    SCOPED_TRACE(seed);
    const Game game(seed, true);
    const Stop stop;
    long work = 0;
    Dice dice(seed);
    for (const auto& follower : game.relaxation.followers) {
      branch_and_cut::ReplyFinder finder(follower, stop, nullptr, 1, work);
      for (int trial = 0; trial < 10; ++trial) {
        Point point(kLeaders + kFollowers);
        for (double& value : point) value = dice.chance(50) ? 0 : dice.between(7, 10) / 10.0;
        const std::optional<Row> cut = exchange_cut(follower, finder, point);
        if (!cut) continue;
        EXPECT_LT(dot(cut->entries, point), cut->lower);
        game.expect_valid(*cut);
        ++count;
      }
    }
  }
  EXPECT_GT(count, 100);
}

TEST(BranchAndCut, SolvesSparseGames) {
  for (int seed = 500; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    expect_enumerated_optimum(sparse_game(seed, seed % 3 > 0),
                              {.engine = "branch-and-cut", .pessimistic = seed % 5 == 0});
  }
}

}  // namespace
}  // namespace twostage::testing
