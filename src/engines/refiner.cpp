#include "engines/refiner.h"

#include <utility>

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

Outcome Refiner::offer(std::span<const double> point) {
  const Problem& problem = run_.problem;
  const std::span<const double> leader = point.first(problem.leader_columns);
  if (!first_stage_.admits(leader)) return Outcome::Optimal;
  const double own_cost = first_stage_.objective(leader);
  const std::size_t width = point.size() > leader.size() ? problem.follower_columns() : 0;
  std::vector<double> costs;
  std::vector<double> solution(leader.begin(), leader.end());
  for (int s = 0; s < problem.scenario_count(); ++s) {
    const double room = problem.scenario_count() == 1 ? value() - slack(value()) - own_cost : kInfinity;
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
  if (objective >= value() - slack(value())) return Outcome::Optimal;
  candidate_.assign(point.begin(), point.end());
  if (!deferred_) return submit() ? Outcome::Optimal : Outcome::Unknown;
  own_value_ = objective;
  own_cutoff_ = std::min(own_cutoff_, cutoff_below(objective, run_.problem, run_.options));
  return Outcome::Optimal;
}

bool Refiner::submit() {
  if (candidate_.empty()) return true;
  const std::vector<double> point = std::exchange(candidate_, {});
  const Checker::Check check =
      run_.checker.offer(point, std::span(point).subspan(run_.problem.leader_columns));
  return check.outcome == Outcome::Optimal &&
         check.objective <= own_value_ + slack(own_value_, tolerance::kFeasibility);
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
    // A whole point is a solution, so the oracle must have found one as good.
    const bool whole = best.point.size() > leader.size();
    if (whole && outcome == Outcome::Optimal &&
        value() > best.value + slack(best.value, tolerance::kFeasibility)) {
      outcome = Outcome::Unknown;
    }
  } else {
    outcome = offer(leader);
  }
  if (refined_.size() * (key.size() + 1) > kMostRemembered) refined_.clear();
  if (outcome == Outcome::Optimal) refined_.insert(std::move(key));
  return outcome;
}

/// The best values for the leader's other columns. Unless a coupling row ties them to the replies, or a
/// direction without a floor has to be told from one that no reply allows, the first stage alone decides.
MilpResult Refiner::complete(const std::vector<double>& leader) {
  const auto with_linking_fixed = [&](Milp milp) {
    for (const int j : run_.structure.linking_columns)
      milp.columns[j].lower = milp.columns[j].upper = leader[j];
    return milp;
  };
  if (!has_coupled_free_columns_) {
    MilpResult result = solve_milp(with_linking_fixed(first_stage_), run_.stop);
    if (result.outcome != Outcome::Unbounded) return result;
  }
  const bool pessimistic = run_.options.pessimistic;
  Milp milp =
      with_linking_fixed(pessimistic ? first_stage_ : high_point_relaxation(run_.problem, run_.options.risk));
  const Outcome outcome =
      pessimistic ? add_pessimistic_rows(milp, leader) : add_optimistic_rows(milp, leader);
  if (outcome != Outcome::Optimal) return {outcome == Outcome::Unknown ? outcome : Outcome::Infeasible};
  return solve_milp(milp, run_.stop, {.cutoff = pessimistic ? kInfinity : value() - slack(value())});
}

/// d·y ≤ φ in every scenario.
Outcome Refiner::add_optimistic_rows(Milp& milp, std::span<const double> leader) {
  const Problem& problem = run_.problem;
  Stage stage(problem);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    const Answer best = oracle_.best_reply(s, leader);
    if (best.outcome != Outcome::Optimal) return best.outcome;
    stage.select(s);
    const int offset = problem.leader_columns + s * problem.follower_columns();
    milp.add_row({sparse(stage.follower_cost(), offset), -kInfinity, best.reply.follower_cost});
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
