#include "solve/presolved.h"

#include "solve/plan.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

Reformulation as_reformulation(const Problem& original, reduction::Reduced reduced, const Options& options) {
  Options own = reduced_options(original, reduced, options);
  const auto restore = [&original, &options,
                        postsolve = std::move(reduced.postsolve)](const Solution& solution) {
    Solution restored = postsolve.restore(original, solution);
    if (!original.first_stage().admits(restored.leader)) return SharedSolution();
    const bool settled = ReplyCheck(original, options.threads).settle(restored);
    if (!settled) return SharedSolution();
    restored.objective = objective_of(original, options.risk, restored);
    return std::make_shared<const Solution>(std::move(restored));
  };
  return {std::move(reduced.problem), std::move(own), 1, reduced.offset, restore};
}

/// Nothing where the problem is refused.
std::optional<Plan> plan_if_any(const Problem& problem, const Options& options) {
  try {
    return plan_for({problem, analyse(problem), options});
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

std::optional<reduction::Reduced> presolved(const Problem& problem, const Options& options,
                                            const Stop& stop) {
  auto reduced = reduction::reduce(problem, options, stop);
  if (!reduced) return reduced;
  Options asked = options;
  asked.pessimistic = reduced->pessimistic;
  const std::optional<Plan> after = plan_if_any(reduced->problem, asked);
  if (!after) return std::nullopt;
  if (!after->rests_on_structure && plan_if_any(problem, options).value_or(Plan()).rests_on_structure)
    return std::nullopt;
  return reduced;
}

Options reduced_options(const Problem& original, const reduction::Reduced& reduced, Options options) {
  options.pessimistic = reduced.pessimistic;
  if (!options.start.empty() && !original.first_stage().admits(options.start)) {
    warn_of_infeasible_start();
    options.start.clear();
  }
  if (reduced.follower_copies > 0) options.debug_solution.clear();  // it says nothing of the copies
  for (std::vector<double>* point : {&options.start, &options.debug_solution}) {
    if (!point->empty()) *point = reduced.postsolve.reduce(original, *point);
  }
  return options;
}

Solver presolving(Solver solver) {
  return [solver = std::move(solver)](const Problem& problem, const Options& options, const Stop& stop,
                                      const Observer& observer) {
    std::optional<reduction::Reduced> reduced = presolved(problem, options, stop);
    if (!reduced) return solver(problem, options, stop, observer);
    log::info("Presolve {}.", reduction::summary(problem, *reduced));
    const Reformulation reformulation = as_reformulation(problem, std::move(*reduced), options);
    std::optional<Result> result = solve_reformulated(solver, problem, reformulation, stop, observer);
    if (result) return std::move(*result);
    log::info(
        "The solution does not hold in the problem as written, so the search begins again without presolve.");
    observer.progress->restart();
    return solver(problem, options, stop, observer);
  };
}

}  // namespace twostage
