#include "backend/lp.h"

#include <gtest/gtest.h>

#include "backend/compact/compact_lp.h"
#include "backend/sparse/sparse_lp.h"
#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage {
namespace {

using testing::Dice;

Row random_lp_row(Dice& dice, int columns) {
  Row row;
  const double unit = dice.chance(20) ? std::pow(10.0, dice.between(-3, 3)) : 1;
  for (int j = 0; j < columns; ++j) {
    if (dice.chance(60)) row.entries.push_back({j, unit * dice.between(-5, 5)});
  }
  const int kind = dice.between(0, 9);
  if (kind < 6) row.upper = unit * dice.between(-2, 12);
  if (kind > 4) row.lower = unit * dice.between(-12, -2);
  if (kind == 0) row.lower = row.upper;
  return row;
}

Milp random_lp(Dice& dice, int columns, int rows, int open_percent) {
  Milp milp;
  for (int j = 0; j < columns; ++j) {
    milp.add_column({dice.chance(open_percent / 2) ? -kInfinity : dice.between(-2, 0),
                     dice.chance(open_percent) ? kInfinity : dice.between(0, 4), 1.0 * dice.between(-5, 5)});
  }
  for (int i = 0; i < rows; ++i) milp.add_row(random_lp_row(dice, columns));
  return milp;
}

/// The least value of `form` within the bounds, after checking that it equals costs·x for every x.
double checked_floor(const Lp& lp, std::span<const double> form, std::vector<double> costs) {
  double floor = 0;
  for (int v = 0; v < lp.variables(); ++v) {
    const double bound = form[v] > 0 ? lp.lower()[v] : lp.upper()[v];
    if (std::isfinite(bound) || std::abs(form[v]) > 1e-7) floor += form[v] * bound;
    if (v < lp.columns()) {
      costs[v] -= form[v];
    } else {
      for (const auto& [column, value] : lp.row_entries(v - lp.columns())) costs[column] -= form[v] * value;
    }
  }
  for (const double rest : costs) EXPECT_NEAR(rest, 0, 1e-6);
  return floor;
}

/// Checks the proof that comes with `status`; unboundedness by closing the program far out.
void expect_proof(const Lp& lp, LpStatus status, const Milp& milp) {
  std::vector<double> costs;
  for (const Column& column : milp.columns) costs.push_back(column.cost);
  if (status == LpStatus::Infeasible) {
    EXPECT_GT(checked_floor(lp, lp.ray(), std::vector<double>(costs.size())), 0);
  } else if (status == LpStatus::Unbounded) {
    Milp closed = milp;
    for (Column& column : closed.columns)
      column = {std::max(column.lower, -1e7), std::min(column.upper, 1e7), column.cost};
    const Stop stop;
    const auto other = make_lp(closed, stop, LpKind::Clp);
    ASSERT_EQ(other->solve(), LpStatus::Optimal);
    EXPECT_LT(other->objective(), -1e4);
  } else {
    ASSERT_EQ(status, LpStatus::Optimal);
    EXPECT_TRUE(milp.admits(lp.values()));
    EXPECT_NEAR(lp.objective(), milp.objective(lp.values()), slack(lp.objective(), 1e-6));
    EXPECT_NEAR(lp.objective(), checked_floor(lp, lp.reduced_costs(), costs), slack(lp.objective(), 1e-6));
    EXPECT_EQ(std::count(lp.basis().begin(), lp.basis().end(), Position::Basic), lp.rows());
  }
}

void change_at_random(Dice& dice, Milp& milp, Lp& lp) {
  const int j = dice.between(0, milp.column_count() - 1);
  const int kind = dice.between(0, 5);
  if (kind == 0) {
    lp.set_cost(j, milp.columns[j].cost = dice.between(-5, 5));
  } else if (kind == 1) {
    lp.add_row(milp.rows[milp.add_row(random_lp_row(dice, milp.column_count()))]);
  } else if (kind == 2 && !milp.rows.empty()) {
    const int i = dice.between(0, milp.row_count() - 1);
    milp.rows.erase(milp.rows.begin() + i);
    lp.remove_rows({&i, 1});
  } else if (kind == 3) {
    Basis basis(dice.between(0, lp.variables() + 1));
    for (Position& position : basis) position = static_cast<Position>(dice.between(0, 3));
    lp.set_basis(basis);
  } else {
    Column& column = milp.columns[j];
    column.lower = dice.between(-2, 1);
    column.upper = dice.chance(20) ? kInfinity : column.lower + dice.between(0, 3);
    lp.set_bounds(j, column.lower, column.upper);
  }
}

class LpContract : public ::testing::TestWithParam<LpKind> {
 protected:
  std::unique_ptr<Lp> make(const Milp& milp) const { return make_lp(milp, stop_, GetParam()); }
  Stop stop_;
};

TEST_P(LpContract, MatchesEnumeration) {
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Milp milp = random_lp(dice, 3, 3, 0);
    const double expected = testing::enumerate_milp(milp);
    const auto lp = make(milp);
    ASSERT_EQ(lp->solve(), expected < kInfinity ? LpStatus::Optimal : LpStatus::Infeasible);
    if (expected < kInfinity) {
      EXPECT_NEAR(lp->objective(), expected, 1e-6);
    }
  }
}

TEST_P(LpContract, ProvesEveryStatusThroughChanges) {
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    Dice dice(seed);
    Milp milp = random_lp(dice, dice.between(1, 14), dice.between(0, 9), seed % 2 * 40);
    const auto lp = make(milp);
    for (int step = 0; step < 20; ++step) {
      SCOPED_TRACE(seed * 100 + step);
      expect_proof(*lp, lp->solve(), milp);
      change_at_random(dice, milp, *lp);
    }
  }
}

TEST_P(LpContract, ProbesAndExpressesWithoutLosingTheSolution) {
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Milp milp = random_lp(dice, 10, 6, 10);
    const auto lp = make(milp);
    if (lp->solve() != LpStatus::Optimal) continue;
    const std::vector<double> before(lp->values().begin(), lp->values().end());
    const int j = dice.between(0, 9);
    const Lp::Probe probe = lp->probe(j, 1, 1, {});
    EXPECT_TRUE(std::equal(before.begin(), before.end(), lp->values().begin()));

    std::vector<double> form;
    std::vector<double> costs(10);
    costs[j] = 2;
    for (const auto& [column, value] : milp.rows[0].entries) costs[column] += value;
    ASSERT_TRUE(lp->express({{j, 2}, {10, 1}}, form));
    checked_floor(*lp, form, costs);
    for (int v = 0; v < lp->variables(); ++v) EXPECT_TRUE(lp->basis()[v] != Position::Basic || form[v] == 0);

    milp.columns[j].lower = milp.columns[j].upper = 1;
    const auto fixed = make(milp);
    ASSERT_EQ(probe.status, fixed->solve());
    if (probe.status == LpStatus::Optimal) {
      EXPECT_NEAR(probe.objective, fixed->objective(), 1e-6);
    }
  }
}

TEST_P(LpContract, CutoffGivesABound) {
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Milp milp = random_lp(dice, 12, 8, 0);
    const auto exact = make(milp);
    if (exact->solve() != LpStatus::Optimal) continue;
    EXPECT_EQ(make(milp)->solve({.cutoff = exact->objective() + 1e-3}), LpStatus::Optimal);
    const auto lp = make(milp);
    const LpStatus status = lp->solve({.cutoff = exact->objective() - 2});
    ASSERT_TRUE(status == LpStatus::Cutoff || status == LpStatus::Optimal);
    EXPECT_GE(lp->objective(), exact->objective() - 2);
    EXPECT_LE(lp->objective(), exact->objective() + 1e-6);
  }
}

TEST_P(LpContract, HandlesCrossedBoundsAndEmptyPrograms) {
  EXPECT_EQ(make({})->solve(), LpStatus::Optimal);
  EXPECT_EQ(make({{}, {{{}, 1, 2}}})->solve(), LpStatus::Infeasible);
  EXPECT_EQ(make({{{0, kInfinity, -1}}, {}})->solve(), LpStatus::Unbounded);
  EXPECT_EQ(make({{{0, kInfinity, -1}, {0, 1}}, {{{{1, 1}}, 2, 3}}})->solve(), LpStatus::Infeasible);
  const auto lp = make({{{0, 1, -1}, {0, 1, -1}}, {{{{0, 1}, {1, 1}}, 0, 1.5}}});
  lp->set_bounds(0, 1, 0);
  EXPECT_EQ(lp->solve(), LpStatus::Infeasible);
  lp->set_bounds(0, 0, 1);
  ASSERT_EQ(lp->solve(), LpStatus::Optimal);
  EXPECT_NEAR(lp->objective(), -1.5, 1e-9);
}

INSTANTIATE_TEST_SUITE_P(Kinds, LpContract, ::testing::Values(LpKind::Compact, LpKind::Sparse, LpKind::Clp));

/// The rows must still hold when `entering` rises by 1 and the basic variables respond.
void expect_response_keeps_rows(ParametricLp& lp, int entering) {
  std::vector<Entry> rates;
  if (!lp.find_response(entering, rates)) return;
  std::vector<double> direction(lp.variables());
  direction[entering] = 1;
  for (const auto& [variable, rate] : rates) {
    EXPECT_EQ(lp.basis()[variable], Position::Basic);
    direction[variable] = rate;
  }
  for (int i = 0; i < lp.rows(); ++i)
    EXPECT_NEAR(dot(lp.row_entries(i), direction), direction[lp.columns() + i], 1e-6);
}

TEST(ParametricLp, FollowsItsCoefficientsAndFindsResponses) {
  const Stop stop;
  for (const auto make : {make_compact_lp, make_sparse_lp}) {
    for (int seed = 0; seed < 100; ++seed) {
      Dice dice(seed);
      Milp milp = random_lp(dice, 8, 5, 0);
      const auto lp = make(milp, stop);
      for (int i = 0; i < milp.row_count(); ++i) {
        for (auto& [j, value] : milp.rows[i].entries) {
          if (dice.chance(30)) lp->set_coefficient(i, j, value *= dice.between(-2, 2));
        }
        const LpStatus status = lp->solve();
        expect_proof(*lp, status, milp);
        for (int v = 0; v < lp->variables() && status == LpStatus::Optimal; ++v) {
          if (lp->basis()[v] != Position::Basic) expect_response_keeps_rows(*lp, v);
        }
      }
    }
  }
}

}  // namespace
}  // namespace twostage
