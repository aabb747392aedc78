#include "settings.h"

#include <fmt/core.h>

#include <cstdlib>
#include <set>

#include "horizon_run.h"
#include "io/text/output_text.h"
#include "launch.h"
#include "solve/horizon/sddp.h"
#include "solve/plan.h"
#include "util/communicator.h"
#include "util/error.h"

namespace twostage::app {
namespace {

Risk risk_from(const Arguments& arguments) {
  Risk risk{arguments.risk};
  const auto take = [&](std::string_view flag, const std::optional<double>& given, double& parameter) {
    const auto reads = [&](const RiskMeasure& measure) {
      return std::ranges::count(measure.parameters, flag) > 0;
    };
    if (given && !reads(risk.definition())) {
      throw InputError(fmt::format("--{} does not belong to --risk {}; add --risk {}", flag, risk.name,
                                   std::ranges::find_if(risk_measures(), reads)->name));
    }
    if (!given && flag == "radius" && reads(risk.definition()))
      throw InputError(fmt::format("--risk {} needs --radius R", risk.name));
    parameter = given.value_or(parameter);
  };
  take("alpha", arguments.alpha, risk.alpha);
  take("weight", arguments.weight, risk.weight);
  take("radius", arguments.radius, risk.radius);
  return risk;
}

void require_technique(const std::string& name) {
  std::set<std::string> known;
  for (const Technique& technique : all_techniques()) known.emplace(technique.name());
  if (known.contains(name)) return;
  throw InputError(
      fmt::format("--disable: '{}' is none of {}", name, joined({known.begin(), known.end()}, ", ")));
}

}  // namespace

std::vector<std::string> engine_names() {
  std::vector<std::string> names{std::string(kSddp)};
  for (const Engine* engine : all_engines()) names.emplace_back(engine->name);
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

int thread_count(const Arguments& arguments) {
  return arguments.threads ? static_cast<int>(*arguments.threads) : default_threads();
}

Options options_from(const Arguments& arguments) {
  for (const std::string& name : arguments.disabled) require_technique(name);
  Options options;
  options.engine = arguments.engine;
  options.gap = arguments.gap.value_or(options.gap);
  options.node_limit = arguments.node_limit.value_or(options.node_limit);
  options.threads = thread_count(arguments);
  options.seed = arguments.seed;
  options.pessimistic = arguments.pessimistic;
  options.risk = risk_from(arguments);
  options.cbc_oracle = arguments.oracle == "cbc";
  options.margin = arguments.margin;
  options.disabled = arguments.disabled;
  // The tests of MPI have no other way in.
  if (std::getenv("TWOSTAGE_TEST_SHARE_AT_ONCE") != nullptr)
    options.disabled.emplace_back(kLongRounds);  // NOLINT(concurrency-mt-unsafe): no thread sets it
  if (!arguments.policy.empty() && arguments.engine != "auto" && arguments.engine != kSddp)
    throw InputError("--policy belongs to the engine sddp; leave out --engine");
  if (arguments.command == Command::Evaluate && arguments.solution.empty() && arguments.policy.empty())
    throw InputError("evaluate needs --solution FILE, or --policy FILE");
  return options;
}

ReadOptions read_options_from(const Arguments& arguments) {
  return {.first_stage = arguments.first_stage,
          .followers = arguments.followers,
          .shadow_prices = arguments.shadow_prices,
          .ignored = arguments.ignored,
          .uncertain = arguments.uncertain,
          .chances = arguments.chances,
          .keeps_impossible_outcomes = risk_from(arguments).definition().moves_anywhere,
          .periods = arguments.periods,
          .periods_apart = periods_apart(arguments)};
}

}  // namespace twostage::app
