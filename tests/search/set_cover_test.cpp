#include "search/set_cover.h"

#include <gtest/gtest.h>

#include "search/milp_handler.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

/// Costs that are equal, whole, fractional or far apart, and rows in two spellings.
Milp random_cover(int seed) {
  Dice dice(seed);
  Milp milp;
  for (int j = dice.between(8, 35); j > 0; --j) {
    const std::array costs{1.0, 1.0 * dice.between(5, 20), 3 + std::sqrt(dice.between(1, 99)),
                           std::pow(10.0, dice.between(0, 6))};
    milp.add_column({0, 1, costs[seed % 4], true});
  }
  for (int i = dice.between(5, 45); i > 0; --i) {
    const bool negated = dice.chance(20);
    Row row = negated ? Row{{}, -kInfinity, -2} : Row{{}, 1, kInfinity};
    const int holder = dice.between(0, milp.column_count() - 1);
    for (int j = 0; j < milp.column_count(); ++j) {
      if (j == holder || dice.chance(20)) row.entries.push_back({j, negated ? -1.0 * dice.between(2, 3) : 1});
    }
    milp.add_row(std::move(row));
  }
  return milp;
}

TEST(SetCover, AgreesWithTheLpTree) {
  const Stop stop;
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const Milp milp = random_cover(seed);
    ASSERT_TRUE(set_cover::is_cover(milp));
    MilpHandler handler(milp, {});
    const double optimum = handler.result(Tree(milp, {.reliability = 0}, stop).solve(handler)).value;
    long work = 0;
    const auto search = [&](const MilpLimits& limits) {
      return set_cover::search(milp, limits, std::numeric_limits<long>::max(), stop, work);
    };
    const MilpResult found = search({});
    ASSERT_EQ(found.outcome, Outcome::Optimal);
    EXPECT_NEAR(found.value, optimum, slack(optimum));
    EXPECT_TRUE(milp.admits(found.point));
    EXPECT_NEAR(milp.objective(found.point), optimum, slack(optimum));
    EXPECT_EQ(search({.cutoff = optimum - 1e-6}).outcome, Outcome::Cutoff);
    EXPECT_NEAR(search({.cutoff = optimum + 1e-6}).value, optimum, slack(optimum));
    EXPECT_LE(search({.nodes = 0}).bound, optimum);
  }
}

TEST(SetCover, IsNoneWhereARowAsksForMoreOrLess) {
  const auto with_row = [](const Row& row) {
    return set_cover::is_cover({std::vector(2, Column{0, 1, 1, true}), {row}});
  };
  EXPECT_TRUE(with_row({{{0, 1}, {1, 2}}, 1, 3}));
  EXPECT_FALSE(with_row({{{0, 1}, {1, 2}}, 1, 2}));
  EXPECT_FALSE(with_row({{{0, 1}, {1, 2}}, 2, kInfinity}));
  EXPECT_FALSE(with_row({{{0, 1}, {1, 2}}, 0, kInfinity}));
  EXPECT_FALSE(with_row({{{0, -1}, {1, 2}}, 1, kInfinity}));
  EXPECT_FALSE(with_row({{}, 1, kInfinity}));
}

}  // namespace
}  // namespace twostage::testing
