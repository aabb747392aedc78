#include <gtest/gtest.h>

#include "search/milp_handler.h"
#include "search/packing/packing_search.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

/// Conflicts in several spellings, a few side rows of both signs, and now and then a fixed column.
Milp random_packing(int seed) {
  Dice dice(seed);
  const int size = dice.between(20, seed % 10 == 0 ? 70 : 30);
  const bool covering = seed % 7 == 0;
  Milp milp;
  for (int j = 0; j < size; ++j) {
    const double profit = seed % 3 == 0 ? 1 : dice.between(-5, 20) * (seed % 3 == 1 ? 1 : 0.37);
    milp.add_column({0, dice.chance(3) && !covering ? 0.0 : 1.0, covering ? profit : -profit, true});
  }
  const int density = size > 30 ? 80 : dice.between(15, 70);
  for (int a = 0; a < size; ++a) {
    for (int b = a + 1; b < size; ++b) {
      if (!dice.chance(density)) continue;
      milp.add_row(covering ? Row{{{a, 1}, {b, 1}}, 1, kInfinity} : Row{{{a, 3}, {b, 4}}, -kInfinity, 5});
    }
  }
  for (int sides = covering ? 0 : seed % 4; sides > 0; --sides) {
    Row row{{}, -kInfinity, 1.0 * dice.between(-8, 12)};
    for (int j = 0; j < size; ++j) row.entries.push_back({j, 1.0 * dice.between(-6, 9)});
    milp.add_row(std::move(row));
  }
  return milp;
}

TEST(PackingSearch, AgreesWithTheLpTree) {
  const Stop stop;
  int searched = 0;
  for (int seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    const Milp milp = random_packing(seed);
    const auto graph = packing::read_conflict_graph(milp);
    if (!graph) continue;
    ++searched;
    MilpHandler handler(milp, {});
    const MilpResult expected = handler.result(Tree(milp, {.reliability = 0}, stop).solve(handler));
    long work = 0;
    const auto search = [&](const MilpLimits& limits) {
      return packing::search(milp, *graph, limits, std::numeric_limits<long>::max(), stop, work);
    };
    const MilpResult found = search({});
    ASSERT_EQ(found.outcome, expected.outcome);
    if (found.outcome != Outcome::Optimal) continue;
    EXPECT_NEAR(found.value, expected.value, 1e-9);
    EXPECT_TRUE(milp.admits(found.point));
    EXPECT_NEAR(milp.objective(found.point), found.value, 1e-9);
    EXPECT_EQ(search({.cutoff = expected.value - 1e-6}).outcome, Outcome::Cutoff);
    EXPECT_NEAR(search({.cutoff = expected.value + 1e-6}).value, expected.value, 1e-9);
  }
  EXPECT_GT(searched, 100);
}

TEST(PackingSearch, LeavesAssignmentsToTheLp) {
  constexpr int kSide = 8;
  Milp milp{std::vector<Column>(kSide * kSide, {0, 1, -1, true}),
            std::vector<Row>(2 * kSide, {{}, -kInfinity, 1})};
  for (int j = 0; j < kSide * kSide; ++j) {
    milp.rows[j / kSide].entries.push_back({j, 1});
    milp.rows[kSide + j % kSide].entries.push_back({j, 1});
  }
  EXPECT_FALSE(packing::read_conflict_graph(milp));
}

TEST(PackingSearchParallel, AgreesWithOneThreadAndRepeatsItself) {
  constexpr int kVertices = 130;
  Dice dice(1);
  Milp milp;
  for (int j = 0; j < kVertices; ++j) milp.add_column({0, 1, -1.0 * dice.between(10, 14), true});
  for (int a = 0; a < kVertices; ++a) {
    for (int b = a + 1; b < kVertices; ++b) {
      if (dice.chance(22)) milp.add_row({{{a, 1}, {b, 1}}, -kInfinity, 1});
    }
  }
  const packing::ConflictGraph graph = packing::read_conflict_graph(milp).value();
  const auto search = [&](int threads) {
    long work = 0;
    const MilpResult result =
        packing::search(milp, graph, {.workers = {threads}}, std::numeric_limits<long>::max(), Stop(), work);
    return std::pair(result, work);
  };
  const auto [alone, work_alone] = search(1);
  for (const int threads : {2, 8}) {
    const auto [together, work] = search(threads);
    EXPECT_EQ(together.outcome, Outcome::Optimal);
    EXPECT_EQ(together.value, alone.value);
    EXPECT_NE(work, work_alone) << "too easy to reach the other threads";
    EXPECT_EQ(search(threads).first.point, together.point);
  }
}

}  // namespace
}  // namespace twostage::testing
