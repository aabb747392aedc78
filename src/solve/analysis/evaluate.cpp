#include "solve/analysis/evaluate.h"

#include <fmt/core.h>

#include "model/precision.h"
#include "solve/judged.h"
#include "solve/multilevel.h"
#include "solve/own_class.h"
#include "solve/run_plan.h"
#include "util/quiet.h"

namespace twostage {
namespace {

/// The decision is Options::start.
Result check_decision(const Problem& problem, const Options& options, const Stop& stop) {
  if (problem.lower_levels) return evaluate_multilevel(problem, options.start, options, stop);
  Progress progress(problem, stop);
  if (problem.prices) {
    // The leader's choice among the best replies and their duals takes a search.
    const std::optional<Problem> fixed = with_decision(problem, options.start);
    Options own = options;
    own.start.clear();
    const log::Quiet quiet;
    return fixed ? run_plan(*fixed, own, stop, {.progress = &progress})
                 : Result{Status::Infeasible, {}, kInfinity};
  }
  const Structure structure = analyse(problem);
  Evaluator evaluator(problem, structure, options, stop, &progress);
  Checker checker(problem, options, evaluator, progress);
  const Checker::Check check = checker.offer(options.start);
  Result result{status_after(stop.reason()), checker.incumbent()};
  if (check.outcome == Outcome::Optimal) result.status = Status::Optimal;
  if (check.outcome == Outcome::Infeasible) result.status = Status::Infeasible;
  if (check.outcome == Outcome::Unbounded) result.status = Status::Unbounded;
  if (check.outcome != Outcome::Unknown) result.bound = check.objective;
  result.statistics.subproblems = progress.statistics().subproblems;
  return result;
}

/// `problem` with room in each row for the error of those values in `leader` that an LP has computed. Nothing
/// where there are none.
std::optional<Problem> with_room_for(const Problem& problem, std::span<const double> leader) {
  const auto computed = [&](const Entry& entry) {
    return entry.index < problem.leader_columns && doubt_of(leader[entry.index]) > 0;
  };
  std::vector<double> rooms;
  for (const Row& row : problem.core.rows)
    rooms.push_back(std::ranges::any_of(row.entries, computed) ? row_tolerance(row.entries) / 2 : 0);
  if (std::ranges::all_of(rooms, [](double room) { return room == 0; })) return std::nullopt;
  Problem wider = problem;
  for (int i = problem.leader_rows; i < problem.core.row_count(); ++i) {
    wider.core.rows[i].lower -= rooms[i];
    wider.core.rows[i].upper += rooms[i];
  }
  wider.scenarios.edit_outcomes([&](Scenario& outcome) {
    for (Change& change : outcome.changes) {
      if (change.kind == Change::Kind::RowLower) change.value -= rooms[change.row];
      if (change.kind == Change::Kind::RowUpper) change.value += rooms[change.row];
    }
  });
  return wider;
}

/// An optimal decision often lies on the edge of those that leave a reply, and an LP may leave it just
/// outside.
Result check_rounded_decision(const Problem& problem, const Options& options, const Stop& stop,
                              const Observer& /*observer*/) {
  Result result = check_decision(problem, options, stop);
  if (result.status != Status::Infeasible && result.status != Status::Failed) return result;
  const std::optional<Problem> wider = with_room_for(problem, options.start);
  return wider ? check_decision(*wider, options, stop) : result;
}

/// The bound or the integrality that `leader` breaks, as a sentence; empty where there is none.
std::string broken_column(const Problem& problem, const std::vector<double>& leader) {
  for (int j = 0; j < problem.leader_columns; ++j) {
    const Column& column = problem.core.columns[j];
    const bool fraction = column.integer && !is_integral(leader[j]);
    const double value = column.integer ? std::rint(leader[j]) : leader[j];
    if (!fraction && columns_admit({&column, 1}, {&value, 1})) continue;
    return fmt::format(
        "The decision gives {} the value {}, which is {}.", problem.column_names[j], leader[j],
        fraction ? "not whole" : fmt::format("outside its bounds [{}, {}]", column.lower, column.upper));
  }
  return "";
}

}  // namespace

Result evaluate_decision(const Problem& problem, const std::vector<double>& leader, const Options& options,
                         const Stop& stop) {
  if (const OwnClass* own = own_class_of(problem))
    return own->evaluate_decision(problem, leader, options, stop);
  // The checker would round a fraction away.
  Result result{.status = Status::Infeasible, .bound = kInfinity, .reason = broken_column(problem, leader)};
  if (result.reason.empty()) {
    Options given = options;
    given.start = leader;
    Progress progress(problem, stop);
    result = solve_and_judge(check_rounded_decision, problem, given, stop, {.progress = &progress});
  }
  result.statistics.engine = "evaluate";
  result.statistics.seconds = stop.elapsed();
  return result;
}

}  // namespace twostage
