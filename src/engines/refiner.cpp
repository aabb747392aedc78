#include "engines/refiner.h"

#include "engines/high_point_relaxation.h"
#include "model/stage.h"
#include "search/milp_solver.h"

namespace twostage {

Refiner::Refiner(const Run& run, Oracle& oracle)
    : run_(run), oracle_(oracle), first_stage_(run.problem.first_stage()) {
  const std::vector<int>& linking = run.structure.linking_columns;
  const std::vector<int>& coupled = run.structure.coupled_columns;
  has_free_columns_ = std::ssize(linking) < run.problem.leader_columns;
  has_coupled_free_columns_ = !std::includes(linking.begin(), linking.end(), coupled.begin(), coupled.end());
}

std::vector<double> Refiner::incumbent() const {
  return run_.checker.incumbent() ? run_.checker.incumbent()->leader : std::vector<double>{};
}

/// What a decision must cost less than to be recorded. It is never below the cutoff, which is what the tree
/// enters in the bound for a node that is closed.
double Refiner::worthwhile() const {
  return std::max(cutoff(), value() - slack(value()));
}

Outcome Refiner::offer(std::span<const double> point) {
  const Problem& problem = run_.problem;
  const std::span<const double> leader = point.first(problem.leader_columns);
  if (!first_stage_.admits(leader)) return Outcome::Optimal;
  const double own_cost = first_stage_.objective(leader);
  const std::size_t width = point.size() > leader.size() ? problem.follower_columns() : 0;
  std::vector<double> costs;
  std::vector<double> solution(leader.begin(), leader.end());
  for (int s = 0; s < problem.scenario_count(); ++s) {
    const double room = problem.scenario_count() == 1 ? worthwhile() - own_cost : kInfinity;
    const Answer answer = oracle_.reaction(s, leader, room, point.subspan(leader.size() + s * width, width));
    if (answer.outcome == Outcome::Unknown) return Outcome::Unknown;
    if (answer.outcome == Outcome::Infeasible || answer.outcome == Outcome::Cutoff) return Outcome::Optimal;
    costs.push_back(answer.outcome == Outcome::Optimal ? answer.reply.leader_cost : -kInfinity);
    solution.insert(solution.end(), answer.reply.decisions.begin(), answer.reply.decisions.end());
    solution.resize(leader.size() + costs.size() * problem.follower_columns());
  }
  return record(solution, own_cost + run_.options.risk.measure(problem.scenarios, costs));
}

Outcome Refiner::record(std::span<const double> point, double objective) {
  if (objective == -kInfinity) return Outcome::Unbounded;
  if (objective >= worthwhile()) return Outcome::Optimal;
  const Checker::Check check = run_.checker.offer(point, point.subspan(run_.problem.leader_columns));
  return check.outcome == Outcome::Optimal ? Outcome::Optimal : Outcome::Unknown;
}

Outcome Refiner::refine(std::span<const double> point) {
  constexpr std::size_t kMostRemembered = 4'000'000;  // numbers
  std::vector<double> leader(point.begin(), point.begin() + run_.problem.leader_columns);
  std::vector<double> key;
  for (const int j : run_.structure.linking_columns) {
    if (first_stage_.columns[j].integer) leader[j] = std::rint(leader[j]);
    if (leader[j] != 0) key.insert(key.end(), {static_cast<double>(j), leader[j]});
  }
  if (refined_.contains(key)) return Outcome::Optimal;
  Outcome outcome = Outcome::Optimal;
  if (has_free_columns_) {
    const MilpResult best = complete(leader);
    outcome = best.outcome == Outcome::Optimal ? offer(best.point) : best.outcome;
    if (outcome == Outcome::Infeasible || outcome == Outcome::Cutoff) outcome = Outcome::Optimal;
    // A whole point bounds this refinement. If the oracle's reply is worse, the row d·y ≤ φ has leaked.
    const bool whole = best.point.size() > leader.size();
    if (whole && outcome == Outcome::Optimal && !meets_cutoff(best.value)) outcome = Outcome::Unknown;
  } else {
    outcome = offer(leader);
  }
  if (refined_.size() * (key.size() + 1) > kMostRemembered) refined_.clear();
  if (outcome == Outcome::Optimal) refined_.insert(std::move(key));
  return outcome;
}

bool Refiner::meets_cutoff(double bound) const {
  return bound + slack(run_.problem.user_objective(bound)) + slack(bound, tolerance::kRoundoff) >= cutoff();
}

Outcome Refiner::refine_coupled(std::span<const double> point) {
  Milp milp = with_linking_fixed(first_stage_, point);
  for (const int j : run_.structure.coupled_columns) milp.columns[j].lower = milp.columns[j].upper = point[j];
  const MilpResult best = solve_milp(milp, run_.stop);
  if (best.outcome == Outcome::Optimal) return offer(best.point);
  return best.outcome == Outcome::Infeasible ? Outcome::Optimal : Outcome::Unknown;
}

Milp Refiner::with_linking_fixed(Milp milp, std::span<const double> leader) const {
  for (const int j : run_.structure.linking_columns)
    milp.columns[j].lower = milp.columns[j].upper = leader[j];
  return milp;
}

/// The best values for the leader's other columns. Unless a coupling row ties them to the replies, or a
/// direction without a floor has to be told from one that no reply allows, the first stage alone decides.
MilpResult Refiner::complete(const std::vector<double>& leader) {
  if (!has_coupled_free_columns_) {
    MilpResult result = solve_milp(with_linking_fixed(first_stage_, leader), run_.stop);
    if (result.outcome != Outcome::Unbounded) return result;
  }
  const bool pessimistic = run_.options.pessimistic;
  Milp milp = with_linking_fixed(
      pessimistic ? first_stage_ : high_point_relaxation(run_.problem, run_.options.risk), leader);
  const Outcome outcome =
      pessimistic ? add_pessimistic_rows(milp, leader) : add_optimistic_rows(milp, leader);
  if (outcome != Outcome::Optimal) return {outcome == Outcome::Unknown ? outcome : Outcome::Infeasible};
  return solve_milp(milp, run_.stop, {.cutoff = pessimistic ? kInfinity : worthwhile()});
}

/// d·y ≤ φ in every scenario, with room for the round-off in φ that no worse reply can use.
Outcome Refiner::add_optimistic_rows(Milp& milp, std::span<const double> leader) {
  const Problem& problem = run_.problem;
  Stage stage(problem);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    const Answer best = oracle_.best_reply(s, leader);
    if (best.outcome != Outcome::Optimal) return best.outcome;
    stage.select(s);
    const int offset = problem.leader_columns + s * problem.follower_columns();
    SparseVector costs = sparse(stage.follower_cost(), offset);
    const double value = best.reply.follower_cost;
    const double room = std::min(activity_step(costs, milp.columns) / 4, slack(value, tolerance::kRoundoff));
    milp.add_row({std::move(costs), -kInfinity, value + room});
  }
  return Outcome::Optimal;
}

/// Each coupling row, with the follower's part at its extreme over the best replies.
Outcome Refiner::add_pessimistic_rows(Milp& milp, std::span<const double> leader) {
  Stage stage(run_.problem);
  for (int s = 0; s < run_.problem.scenario_count(); ++s) {
    stage.select(s);
    std::vector<double> cost;
    for (const Column& column : stage.columns()) cost.push_back(-column.cost);
    const Outcome priced = oracle_.best_reply_along(s, leader, cost).outcome;
    if (priced != Outcome::Optimal) return priced;
    const int first = milp.row_count();
    for (const StageRow& row : stage.coupling_rows()) milp.add_row({row.leader, row.lower, row.upper});
    const Outcome outcome =
        oracle_.visit_extremes(s, leader, [&](int row, double sign, const Reply& extreme) {
          Row& robust = milp.rows[first + row];
          (sign > 0 ? robust.lower : robust.upper) -= sign * extreme.leader_cost;
          return true;
        });
    if (outcome != Outcome::Optimal) return outcome;
  }
  return Outcome::Optimal;
}

}  // namespace twostage
