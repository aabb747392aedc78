#include "oracle/cuts/lagrangian_cut.h"

#include <numeric>

#include "backend/lp.h"
#include "search/milp_solver.h"

namespace twostage {
namespace {

/// A search that is cut short still gives a bound, and so a cut.
constexpr long kLagrangianNodes = 200;
/// How far a slope may move, in mean sizes of the first one. Behind a big M, an LP's is far from that of the
/// hull.
constexpr double kSlopeReach = 8;

/// max h, over the slopes π near `centre` and the height h, which the points found so far hold down.
Milp slope_problem(std::span<const double> centre) {
  double size = 0;
  for (const double value : centre) size += std::abs(value) / static_cast<double>(centre.size());
  const double reach = kSlopeReach * std::max(1.0, size);
  Milp milp;
  for (const double value : centre) milp.add_column({value - reach, value + reach});
  milp.add_column({-kInfinity, kInfinity, -1});
  return milp;
}

/// h ≤ d¹·y + π·(leader − z), for the point (z, y) that was found with `slope`.
Row height_limit(const MilpResult& found, std::span<const double> leader, std::span<const double> slope) {
  std::vector<double> entries(leader.size() + 1, 1);
  for (std::size_t j = 0; j < leader.size(); ++j) entries[j] = found.point[j] - leader[j];
  return {sparse(entries), -kInfinity, found.value + dot(slope, found.point)};
}

}  // namespace

LagrangianCut lagrangian_cut(Milp joined, std::span<const double> leader, std::vector<double> slope,
                             int steps, const Stop& stop) {
  LagrangianCut best;
  const std::unique_ptr<Lp> slopes = make_lp(slope_problem(slope), stop);
  for (int step = 1; step <= steps; ++step) {
    for (std::size_t j = 0; j < slope.size(); ++j) joined.columns[j].cost = -slope[j];
    MilpSolver solver(joined, stop);
    const MilpResult found = solver.solve({.nodes = kLagrangianNodes});
    best.work += solver.work();
    best.infeasible = found.outcome == Outcome::Infeasible;
    const bool too_steep = found.outcome == Outcome::Unbounded;
    if (best.infeasible || (too_steep && !best.cut.finite())) break;
    for (std::size_t j = 0; j < slope.size() && too_steep; ++j)
      slope[j] = std::midpoint(slope[j], best.cut.slope[j]);
    if (too_steep) continue;
    const Affine cut{found.bound, slope};
    if (cut.at(leader) > best.cut.at(leader)) best.cut = cut;
    if (found.point.empty() || step == steps) break;
    slopes->add_row(height_limit(found, leader, slope));
    const double height = best.cut.at(leader);
    const LpStatus status = slopes->solve();
    if (status != LpStatus::Optimal) break;
    if (-slopes->objective() <= height + slack(height, tolerance::kCutViolation)) break;
    std::copy_n(slopes->values().begin(), slope.size(), slope.begin());
  }
  return best;
}

}  // namespace twostage
