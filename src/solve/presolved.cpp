#include "solve/presolved.h"

#include "engines/capacity/capacity.h"
#include "engines/interdiction/interdiction.h"
#include "engines/value_function/engine.h"
#include "engines/zero_sum/engine.h"
#include "solve/engine_choice.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

/// Carries solutions back to the original problem, and checks them against its rows and bounds.
class Restorer {
 public:
  Restorer(const Problem& original, const reduction::Reduced& reduced, const Options& options)
      : original_(original), reduced_(reduced), options_(options) {}

  /// Null where the check fails.
  const SharedSolution& restore(const SharedSolution& solution) {
    if (solution != source_) restored_ = checked(reduced_.postsolve.restore(original_, *solution));
    source_ = solution;
    return restored_;
  }

 private:
  SharedSolution checked(Solution solution) {
    if (!check_) check_.emplace(original_, options_.threads);
    const std::optional<Violations> violations = check_->run(solution);
    if (!violations || !first_stage_.admits(solution.leader)) return nullptr;
    solution.reply_violations = *violations;
    std::vector<double> costs;
    costs.reserve(solution.replies.size());
    for (const Reply& reply : solution.replies) costs.push_back(reply.leader_cost);
    solution.objective =
        first_stage_.objective(solution.leader) + options_.risk.measure(original_.scenarios, costs);
    return std::make_shared<const Solution>(std::move(solution));
  }

  const Problem& original_;
  const reduction::Reduced& reduced_;
  const Options& options_;
  const Milp first_stage_ = original_.first_stage();
  std::optional<ReplyCheck> check_;
  SharedSolution source_;
  SharedSolution restored_;
};

/// Nothing where the result does not carry over.
std::optional<Result> run_reduced(EngineRunner run, const Problem& problem, const reduction::Reduced& reduced,
                                  const Options& options, const Stop& stop, const Observer& observer) {
  Restorer restorer(problem, reduced, options);
  Progress progress(reduced.problem, *observer.progress, reduced.offset);
  const auto pass_on = [&](const SharedSolution& solution) {
    if (observer.on_improvement && restorer.restore(solution))
      observer.on_improvement(restorer.restore(solution));
  };
  Result result = run(reduced.problem, reduced_options(problem, reduced, options), stop,
                      {pass_on, &progress, observer.has_ranks});
  if (!result.solution) {
    result.bound += reduced.offset;
    return result;
  }
  const double value = result.solution->objective;
  result.solution = restorer.restore(result.solution);
  if (!result.solution) return std::nullopt;
  // Only round-off may part the two objectives, and the gap stays as it was.
  const double objective = result.solution->objective;
  const double drift = std::abs(objective - (value + reduced.offset));
  if (drift > slack(problem.user_objective(objective), tolerance::kFeasibility)) return std::nullopt;
  result.bound = objective - (value - result.bound);
  return result;
}

/// Null where the problem is refused.
const Engine* engine_for(const Problem& problem, const Options& options) {
  try {
    return choose_engine({problem, analyse(problem), options}).engine;
  } catch (const InputError&) {
    return nullptr;
  }
}

}  // namespace

std::optional<reduction::Reduced> presolved(const Problem& problem, const Options& options,
                                            const Stop& stop) {
  auto reduced = reduction::reduce(problem, options, stop);
  if (!reduced) return reduced;
  Options asked = options;
  asked.pessimistic = reduced->pessimistic;
  const Engine* after = engine_for(reduced->problem, asked);
  const auto special = [](const Engine* engine) {
    return engine == &interdiction_engine() || engine == &capacity_engine() ||
           engine == &zero_sum::engine() || engine == &value_function::engine();
  };
  if (after == nullptr || (!special(after) && special(engine_for(problem, options)))) reduced.reset();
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

Result run_presolved(EngineRunner run, const Problem& problem, const Options& options, const Stop& stop,
                     const Observer& observer) {
  if (const auto reduced = presolved(problem, options, stop)) {
    log::info("Presolve {}.", reduction::summary(problem, *reduced));
    if (auto result = run_reduced(run, problem, *reduced, options, stop, observer)) return std::move(*result);
    log::info(
        "The solution does not hold in the problem as written, so the search begins again without presolve.");
    observer.progress->restart();
  }
  return run(problem, options, stop, observer);
}

}  // namespace twostage
