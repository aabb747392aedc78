#include "engines/branch_and_cut/rays.h"

#include "engines/branch_and_cut/cuts/improving_direction.h"
#include "engines/node_problem.h"
#include "model/stage.h"

namespace twostage::branch_and_cut {
namespace {

/// A direction, whole on the integer columns, that stays in `box` and lowers its objective. May be empty.
std::vector<double> improving_ray(Milp box, const Stop& stop) {
  const auto recede = [](auto& item, double reach) {
    item.lower = std::isfinite(item.lower) ? 0 : -reach;
    item.upper = std::isfinite(item.upper) ? 0 : reach;
  };
  constexpr double kLongestStep = 1000;
  for (Column& column : box.columns) recede(column, kLongestStep);
  for (Row& row : box.rows) recede(row, kInfinity);
  return solve_milp(box, stop, {.cutoff = -tolerance::kFeasibility, .nodes = kNodesPerSearch}).point;
}

/// The follower's problem at `point`, without the rows and bounds that `ray` moves away from. The rest of it
/// looks the same from every point of the ray. So a reply that is best here stays best all along.
Milp follower_at_infinity(const Stage& stage, std::span<const double> point, std::span<const double> ray,
                          int offset) {
  Milp milp = stage.follower_problem(point);
  const auto loosen = [](auto& item, double move) {
    if (move > tolerance::kEquality) item.lower = -kInfinity;
    if (move < -tolerance::kEquality) item.upper = kInfinity;
  };
  for (int j = 0; j < milp.column_count(); ++j) loosen(milp.columns[j], ray[offset + j]);
  for (int i = 0; i < milp.row_count(); ++i)
    loosen(milp.rows[i], dot(stage.follower_rows()[i].joined(offset).entries, ray));
  return milp;
}

/// The disjunction of the way from the point's reply to a better one, in the first block that gains.
std::optional<Disjunction> away_from(std::span<const double> point, std::span<const double> better,
                                     int scenario, const Relaxation& relaxation, const Node& node) {
  for (const FollowerBlock& follower : relaxation.followers) {
    if (follower.block.scenario != scenario) continue;
    std::vector<double> move;
    for (const int j : follower.block.columns) move.push_back(better[j] - point[follower.offset + j]);
    if (follower.block.milp.objective(move) > -tolerance::kFeasibility) continue;
    long work = 0;
    return ImprovingDirections(follower, work).disjunction_of(sparse(move), node);
  }
  return std::nullopt;
}

/// A better reply within `reach` of `reply`; empty where none is found.
std::vector<double> better_reply(Milp follower, std::span<const double> reply, double reach,
                                 const Stop& stop) {
  for (int j = 0; j < follower.column_count(); ++j) {
    follower.columns[j].lower = std::max(follower.columns[j].lower, reply[j] - reach);
    follower.columns[j].upper = std::min(follower.columns[j].upper, reply[j] + reach);
  }
  const double cost = follower.objective(reply);
  return solve_milp(follower, stop,
                    {.cutoff = cost - slack(cost, tolerance::kFeasibility), .nodes = kNodesPerSearch})
      .point;
}

}  // namespace

RayFinding follow_ray(const Run& run, const Relaxation& relaxation, const Milp& box,
                      std::span<const double> start, const Node& node) {
  const std::vector<double> ray = improving_ray(box, run.stop);
  if (ray.empty()) return {};
  const Problem& problem = run.problem;
  Stage stage(problem);
  // A pessimistic leader's cost along the ray is the relaxation's only if all best replies cost the same.
  bool proven =
      !run.options.pessimistic || (run.structure.alignment != Alignment::Free && problem.coupling_rows == 0);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    const int offset = problem.leader_columns + s * problem.follower_columns();
    const std::span<const double> reply = start.subspan(offset, problem.follower_columns());
    const Milp follower = follower_at_infinity(stage, start, ray, offset);
    const double cost = follower.objective(reply);
    const double cutoff = cost - LinearForm{.step = objective_step(follower.columns)}.noise(cost);
    const MilpResult cheaper = solve_milp(follower, run.stop, {.cutoff = cutoff, .nodes = kNodesPerSearch});
    if (cheaper.outcome == Outcome::Cutoff) continue;
    proven = false;
    for (const double reach : {1.0, 10.0, 1000.0}) {
      const std::vector<double> better = better_reply(follower, reply, reach, run.stop);
      if (!better.empty()) return {false, away_from(start, better, s, relaxation, node)};
    }
  }
  return {proven};
}

}  // namespace twostage::branch_and_cut
