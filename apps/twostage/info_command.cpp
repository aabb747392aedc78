#include "commands.h"
#include "console.h"
#include "description.h"
#include "io/results/report.h"
#include "magnitudes.h"
#include "outputs.h"
#include "settings.h"
#include "solve/engine_choice.h"
#include "solve/presolved.h"
#include "util/error.h"

namespace twostage::app {
namespace {

/// What `solve` would do.
struct Plan {
  std::string presolve;  ///< Empty where the problem stays as it is.
  EngineChoice choice;   ///< With no engine, the reason is why `solve` would refuse.
};

Plan plan_for(const Description& description, const Options& options) {
  const Problem& problem = description.problem();
  try {
    const auto reduced = presolved(problem, options, Stop());
    if (!reduced) return {"", choose_engine({problem, description.structure(), options})};
    return {reduction::summary(problem, *reduced),
            choose_engine(
                {reduced->problem, analyse(reduced->problem), reduced_options(problem, *reduced, options)})};
  } catch (const InputError& refusal) {
    return {"", {nullptr, refusal.what()}};
  }
}

std::vector<std::string> techniques_of(const EngineChoice& choice) {
  if (choice.engine == nullptr) return {};
  return {choice.engine->techniques.begin(), choice.engine->techniques.end()};
}

std::string info_text(const Description& description, const Plan& plan, bool verbose) {
  const EngineChoice& choice = plan.choice;
  const std::string engine(choice.engine != nullptr ? choice.engine->name : "none");
  std::string text = description.overview() + "\n\n" + description.names(verbose) + '\n';
  text += labelled("Presolve", plan.presolve.empty() ? "leaves the problem as it is" : plan.presolve) + '\n';
  text += labelled("Engine", engine + ", since " + choice.reason) + '\n';
  if (const auto names = techniques_of(choice); !names.empty())
    text += labelled("Techniques", joined(names, " ")) + '\n';
  if (description.needs_sampling())
    text += "There are too many scenarios to list, so `solve` needs --samples.\n";
  return text;
}

std::string info_json(const Description& description, const Plan& plan) {
  const EngineChoice& choice = plan.choice;
  json_text::Members members = description.json();
  members.emplace_back("presolve", plan.presolve.empty() ? "null" : json_text::string(plan.presolve));
  members.emplace_back("engine", choice.engine != nullptr ? json_text::string(choice.engine->name) : "null");
  members.emplace_back("reason", json_text::string(choice.reason));
  members.emplace_back("techniques", json_text::strings(techniques_of(choice)));
  members.emplace_back("warnings", json_text::strings(distinct_warnings()));
  return json_text::document(members);
}

}  // namespace

int info_command(const Arguments& arguments) {
  const Options options = options_from(arguments);
  const Outputs outputs(arguments, {"text", "json"});
  const Description description(read_instance(arguments.files, arguments.first_stage));
  warn_of_extreme_ranges(description.problem());
  const Plan plan = plan_for(description, options);
  const auto render = [&](const std::string& format, const Sink& sink) {
    sink(format == "json" ? info_json(description, plan) : info_text(description, plan, arguments.verbose));
  };
  return outputs.finish(render, kExitSuccess);
}

}  // namespace twostage::app
