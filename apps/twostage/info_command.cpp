#include "commands.h"
#include "console.h"
#include "description.h"
#include "io/results/report.h"
#include "magnitudes.h"
#include "outputs.h"
#include "settings.h"
#include "solve/horizon/nested_risk.h"
#include "solve/horizon/sddp.h"
#include "solve/preview.h"
#include "util/error.h"

namespace twostage::app {
namespace {

/// With no engine, the reason is why `solve` would refuse.
Preview preview_of(const Problem& problem, Options options) {
  try {
    const Problem fitted = with_nested_risk(problem, options.risk);
    return preview(fitted, options);
  } catch (const InputError& refusal) {
    return {.reason = refusal.what()};
  }
}

std::string info_text(const Description& description, const Preview& plan, bool verbose) {
  std::string text = description.overview() + "\n\n" + description.names(verbose) + '\n';
  if (plan.scaled)
    text += labelled("Units", "are changed by powers of two, to bring the numbers nearer to 1") + '\n';
  text += labelled("Presolve", plan.presolve.empty() ? "leaves the problem as it is" : plan.presolve) + '\n';
  text += labelled("Engine", (plan.engine.empty() ? "none" : plan.engine) + ", since " + plan.reason) + '\n';
  for (const auto& [engine, reason] : plan.passed_over)
    text += labelled("Passed over", std::string(engine) + ": " + reason) + '\n';
  if (!plan.techniques.empty()) text += labelled("Techniques", joined(plan.techniques, " ")) + '\n';
  for (const std::string& obstacle : plan.obstacles) text += labelled("Off", obstacle) + '\n';
  if (description.needs_sampling())
    text += "There are too many scenarios to list, so `solve` needs --samples.\n";
  return text;
}

std::string info_json(const Description& description, const Preview& plan) {
  json_text::Members members = description.json();
  members.emplace_back("presolve", plan.presolve.empty() ? "null" : json_text::string(plan.presolve));
  members.emplace_back("engine", plan.engine.empty() ? "null" : json_text::string(plan.engine));
  members.emplace_back("reason", json_text::string(plan.reason));
  std::vector<std::string> passed_over;
  for (const auto& [engine, reason] : plan.passed_over)
    passed_over.push_back(std::string(engine) + ": " + reason);
  members.emplace_back("passed_over", json_text::strings(passed_over));
  members.emplace_back("techniques", json_text::strings(plan.techniques));
  members.emplace_back("warnings", json_text::strings(distinct_warnings()));
  return json_text::document(members);
}

}  // namespace

int info_command(const Arguments& arguments) {
  const Options options = options_from(arguments);
  const Outputs outputs(arguments, {"text", "json"});
  const Instance instance = read_instance(arguments.files, read_options_from(arguments));
  const Description description(instance);
  warn_of_extreme_ranges(description.problem());
  const Preview plan = instance.horizon
                           ? Preview{.engine = {kSddp.begin(), kSddp.end()},
                                     .reason = "the periods are independent, and not listed as a tree"}
                           : preview_of(description.problem(), options);
  const auto render = [&](const std::string& format, const Sink& sink) {
    sink(format == "json" ? info_json(description, plan) : info_text(description, plan, arguments.verbose));
  };
  return outputs.finish(render, kExitSuccess);
}

}  // namespace twostage::app
