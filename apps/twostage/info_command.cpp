#include "commands.h"
#include "console.h"
#include "description.h"
#include "magnitudes.h"
#include "outputs.h"
#include "settings.h"
#include "solve/engine_choice.h"
#include "util/error.h"

namespace twostage::app {
namespace {

/// With no engine, the reason is why `solve` would refuse.
EngineChoice engine_or_refusal(const Task& task) {
  try {
    return choose_engine(task);
  } catch (const InputError& refusal) {
    return {nullptr, refusal.what()};
  }
}

std::vector<std::string> techniques_of(const EngineChoice& choice) {
  if (choice.engine == nullptr) return {};
  return {choice.engine->techniques.begin(), choice.engine->techniques.end()};
}

std::string info_text(const Description& description, const EngineChoice& choice, bool verbose) {
  const std::string engine(choice.engine != nullptr ? choice.engine->name : "none");
  std::string text = description.overview() + "\n\n" + description.names(verbose) + '\n';
  text += labelled("Engine", engine + ", since " + choice.reason) + '\n';
  if (const auto names = techniques_of(choice); !names.empty())
    text += labelled("Techniques", joined(names, " ")) + '\n';
  if (description.needs_sampling())
    text += "There are too many scenarios to list, so `solve` needs --samples.\n";
  return text;
}

std::string info_json(const Description& description, const EngineChoice& choice) {
  std::vector<std::string> techniques = techniques_of(choice);
  for (std::string& name : techniques) name = json_text::string(name);
  json_text::Members members = description.json();
  members.emplace_back("engine", choice.engine != nullptr ? json_text::string(choice.engine->name) : "null");
  members.emplace_back("reason", json_text::string(choice.reason));
  members.emplace_back("techniques", json_text::array(techniques));
  return json_text::document(members);
}

}  // namespace

int info_command(const Arguments& arguments) {
  const Options options = options_from(arguments);
  const Outputs outputs(arguments, {"text", "json"});
  const Description description(read_instance(arguments.files, arguments.first_stage));
  warn_of_extreme_ranges(description.problem());
  const EngineChoice choice = engine_or_refusal({description.problem(), description.structure(), options});
  const auto render = [&](const std::string& format, const Sink& sink) {
    sink(format == "json" ? info_json(description, choice)
                          : info_text(description, choice, arguments.verbose));
  };
  return outputs.finish(render, kExitSuccess);
}

}  // namespace twostage::app
