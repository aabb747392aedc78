#include "solve/analysis/evaluate.h"

#include <fmt/core.h>

#include "solve/certify.h"
#include "solve/multilevel.h"

namespace twostage {
namespace {

Result checked_decision(const Problem& problem, const std::vector<double>& leader, const Options& options,
                        const Stop& stop) {
  const Structure structure = analyse(problem);
  Progress progress(problem, stop);
  Evaluator evaluator(problem, structure, options, stop, &progress);
  Checker checker(problem, options, evaluator, progress);
  const Checker::Check check = checker.offer(leader);
  Result result{status_after(stop.reason()), checker.incumbent()};
  if (check.outcome == Outcome::Optimal) result.status = Status::Optimal;
  if (check.outcome == Outcome::Infeasible) result.status = Status::Infeasible;
  if (check.outcome == Outcome::Unbounded) result.status = Status::Unbounded;
  if (check.outcome != Outcome::Unknown) result.bound = check.objective;
  result.statistics.subproblems = progress.statistics().subproblems;
  return result;
}

Result certified_decision(const Problem& problem, const std::vector<double>& leader, Options options,
                          const Stop& stop) {
  Result result = checked_decision(problem, leader, options, stop);
  const bool misled = !certify(problem, options, result) || result.status == Status::Failed;
  if (!misled || !options.uses(kFloatingPointOracle) || stop.requested()) return result;
  options.disabled.emplace_back(kFloatingPointOracle);
  return certified_decision(problem, leader, options, stop);
}

}  // namespace

Result evaluate_decision(const Problem& problem, const std::vector<double>& leader, const Options& options,
                         const Stop& stop) {
  // The checker would round a fraction away.
  Result result{.status = Status::Infeasible, .bound = kInfinity, .reason = broken_column(problem, leader)};
  if (result.reason.empty()) {
    result = problem.lower_levels ? evaluate_multilevel(problem, leader, options, stop)
                                  : certified_decision(problem, leader, options, stop);
  }
  result.statistics.engine = "evaluate";
  result.statistics.seconds = stop.elapsed();
  return result;
}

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

}  // namespace twostage
