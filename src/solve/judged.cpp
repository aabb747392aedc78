#include "solve/judged.h"

#include "solve/certify.h"
#include "util/log.h"

namespace twostage {
namespace {

/// A margin is one number for all the follower's rows that hold a leader's column, so these get one unit. It
/// is small enough to leave the margin far above the tolerances.
double unit_of_margin(const Problem& problem, double margin, Units& units) {
  std::vector<int> linking_rows;
  double unit = std::max(1.0, std::exp2(std::floor(std::log2(margin / tolerance::kTinyShare))));
  for (int i = problem.first_follower_row(); i < problem.core.row_count(); ++i) {
    const SparseVector& entries = problem.core.rows[i].entries;
    if (entries.empty() || entries.front().index >= problem.leader_columns) continue;
    linking_rows.push_back(i);
    unit = std::min(unit, units.rows[i]);
  }
  for (const int i : linking_rows) units.rows[i] = unit;
  return unit;
}

/// One way to run a solver.
struct Attempt {
  Units units;
  /// Whether every second stage is solved in rationals, with no presolve, which forgives last digits.
  bool exact = false;
  const char* description = "";
};

Result make_attempt(const Attempt& attempt, const Solver& solver, const Problem& problem, Options options,
                    const Stop& stop, const Observer& observer) {
  if (attempt.exact) {
    options.disabled.emplace_back(kFloatingPointOracle);
    options.disabled.emplace_back(kPresolve);
  }
  if (!attempt.units.change_anything()) return solver(problem, options, stop, observer);
  const Reformulation reformulation = in_units(problem, options, attempt.units);
  return solve_reformulated(solver, problem, reformulation, stop, observer).value_or(Result{});
}

/// What is tried after a failure in `natural` units, in this order.
std::vector<Attempt> further_attempts(const Problem& problem, const Units& natural) {
  constexpr double kFiner = 4096;
  std::vector<Attempt> attempts{{natural, true, "every second stage solved in rationals"}};
  if (!std::ranges::all_of(problem.core.columns, &Column::integer))
    attempts.push_back({finer(natural, problem, kFiner), true, "finer tolerances"});
  if (natural.change_anything()) attempts.push_back({written_units(problem), false, "the units as written"});
  return attempts;
}

}  // namespace

Reformulation in_units(const Problem& problem, const Options& options, Units units) {
  Options own = options;
  if (options.margin > 0) own.margin /= unit_of_margin(problem, options.margin, units);
  own.start = scaled(options.start, problem, units);
  own.debug_solution = scaled(options.debug_solution, problem, units);
  // The gap that the user asked for holds in both units.
  own.gap_floor = std::min(1.0, options.gap_floor / units.objective);
  const auto restore = [&problem, units](const Solution& solution) {
    Solution restored = unscaled(solution, units);
    if (solution.reply_violations.rows > 0) restored.reply_violations = row_violations(problem, restored);
    return std::make_shared<const Solution>(std::move(restored));
  };
  return {scaled(problem, units), std::move(own), units.objective, 0, restore};
}

Result solve_and_judge(const Solver& solver, const Problem& problem, const Options& options, const Stop& stop,
                       const Observer& observer) {
  const Units natural = natural_units(problem);
  if (natural.change_anything())
    log::info("The problem is scaled by powers of two, to bring its numbers nearer to 1.");
  Result result;
  bool succeeded = false;
  const auto run = [&](const Attempt& attempt) {
    result = make_attempt(attempt, solver, problem, options, stop, observer);
    const bool upheld = certify(problem, options, natural.objective, result);
    if (!upheld && observer.on_improvement) observer.on_improvement(result.solution);
    succeeded = upheld && result.status != Status::Failed;
  };
  run({natural});
  if (succeeded) return result;
  for (const Attempt& attempt : further_attempts(problem, natural)) {
    if (stop.requested()) break;
    log::info("Rounding has misled the search. It begins again, with {}.", attempt.description);
    observer.progress->restart();
    run(attempt);
    if (succeeded) return result;
  }
  if (result.status == Status::Failed) result.status = status_after(stop.reason());
  return result;
}

}  // namespace twostage
