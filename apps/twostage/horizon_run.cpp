#include "horizon_run.h"

#include "io/results/policy_file.h"
#include "io/text/output_file.h"
#include "outputs.h"
#include "solve/horizon/sddp.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage::app {
namespace {

/// Empty where there is none.
std::string flag_that_needs_a_tree(const Arguments& arguments) {
  const std::vector<std::pair<bool, std::string>> flags{
      {arguments.engine != "auto" && arguments.engine != kSddp, "the engine " + arguments.engine},
      {!arguments.solution.empty(), "--solution"},
      {!arguments.start.empty(), "--start"},
      {!arguments.debug_solution.empty(), "--debug-solution"},
      {arguments.replications.has_value(), "--replications"},
      {arguments.information, "--information"}};
  for (const auto& [given, flag] : flags) {
    if (given) return flag;
  }
  return "";
}

}  // namespace

PeriodsApart periods_apart(const Arguments& arguments) {
  if (arguments.engine == kSddp || !arguments.policy.empty()) return PeriodsApart::Always;
  const bool solves = arguments.command == Command::Solve || arguments.command == Command::Info;
  return solves && flag_that_needs_a_tree(arguments).empty() ? PeriodsApart::WhereLarge
                                                             : PeriodsApart::PastTheLimit;
}

Result run_horizon(const Instance& instance, const Arguments& arguments, const Options& options,
                   const Stop& stop, Progress& progress, std::span<const std::string> formats) {
  const std::string need =
      instance.problem.chance_constraints ? "a chance constraint" : flag_that_needs_a_tree(arguments);
  if (!need.empty())
    throw InputError(need +
                     " needs the scenario tree, and these periods are solved without it, by the engine sddp");
  const Horizon& horizon = instance.horizon.value();
  const bool evaluates = arguments.command == Command::Evaluate;
  HorizonPlan plan{.seconds = arguments.time_limit, .wants_duals = arguments.duals};
  plan.keeps_paths = evaluates && std::ranges::count(formats, "csv") > 0;
  plan.keeps_stocks = std::ranges::count(formats, "svg") > 0;
  plan.paths =
      static_cast<int>((evaluates ? arguments.samples : arguments.evaluation_samples).value_or(plan.paths));
  plan.confidence = arguments.confidence.value_or(plan.confidence);
  if (evaluates)
    return evaluate_policy(instance.problem, horizon, plan, options, stop, read_policy(arguments.policy));

  plan.samples = static_cast<int>(arguments.samples.value_or(0));
  if (!arguments.policy.empty()) {
    require_writable(arguments.policy);
    require_not_input(arguments.policy, instance.files);
    for (const std::string& path : arguments.outputs) {
      if (same_file(path, arguments.policy)) throw InputError("--policy and -o name the same file");
    }
  }
  log::info("Engine: {}, since the periods are independent, and not listed as a tree.", kSddp);
  const auto keep = [&](const Policy& policy) {
    if (!arguments.policy.empty()) write_file(arguments.policy, content_of(policy_json(policy)));
  };
  return solve_horizon(instance.problem, horizon, plan, options, stop, progress, keep);
}

}  // namespace twostage::app
