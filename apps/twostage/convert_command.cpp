#include <filesystem>
#include <list>

#include "commands.h"
#include "console.h"
#include "description.h"
#include "engines/extensive/deterministic_equivalent.h"
#include "io/scenarios/forward_selection.h"
#include "io/tables/table_writer.h"
#include "io/text/output_file.h"
#include "io/text/words.h"
#include "io/write_problem.h"
#include "model/lower_levels.h"
#include "outputs.h"
#include "settings.h"
#include "solve/horizon/nested_risk.h"
#include "solve/own_class.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage::app {
namespace {

bool names_table(const std::string& path) {
  return same_word(std::filesystem::path(path).extension().native(), ".csv");
}

/// The scenarios in the terms of their file: all, or the same sample that the problem gets.
ScenarioSet stated_scenarios(const Instance& instance, const Arguments& arguments) {
  if (!instance.stated) {
    throw InputError(instance.files.front(), 0,
                     instance.distribution
                         ? "a table and --reduce need two periods, and this problem has more"
                         : "there are no scenarios to write or reduce; name a stoch file or a table");
  }
  const Distribution& distribution = instance.stated->distribution;
  if (arguments.samples) return distribution.sample(static_cast<int>(*arguments.samples), arguments.seed);
  return distribution.enumerate();
}

ScenarioSet selected(const ScenarioSet& scenarios, const Selection& selection) {
  std::vector<Scenario> kept;
  for (std::size_t k = 0; k < selection.kept.size(); ++k) {
    kept.push_back(scenarios.scenario(selection.kept[k]));
    kept.back().probability = selection.probabilities[k];
  }
  return kept;
}

std::string loss_text(const Selection& selection, std::size_t scenarios) {
  return fmt::format(
      "Kept {} of {} scenarios. The distance lost is {:.6g}; with one scenario it would be {:.6g}.\n",
      selection.kept.size(), scenarios, selection.distance, selection.distance_of_one);
}

Problem extensive_form(const Problem& problem, Risk risk) {
  if (const OwnClass* own = own_class_of(problem)) return own->equivalent(problem, {.risk = risk});
  require_two_levels(problem, "--extensive");
  require_ordinary(problem, "--extensive");
  const Problem fitted = with_nested_risk(problem, risk);
  return deterministic_equivalent(fitted, analyse(fitted), risk);
}

/// No file takes its place before all are on the disk.
void write_together(const std::vector<ProblemFile>& files, const std::vector<std::string>& inputs) {
  for (const ProblemFile& file : files) {
    require_writable(file.path);
    require_not_input(file.path, inputs);
  }
  std::list<PendingFile> pending;
  for (const ProblemFile& file : files) pending.emplace_back(file.path, content_of(file.content));
  for (PendingFile& file : pending) file.commit();
}

}  // namespace

int convert_command(const Arguments& arguments) {
  const Risk risk = options_from(arguments).risk;
  if (!risk.is_expectation() && !arguments.extensive) {
    throw InputError("only the deterministic equivalent can hold a risk measure; add --extensive");
  }
  for (const std::string& path : arguments.outputs) require_writable(path);
  ReadOptions reading = read_options_from(arguments);
  reading.keeps_stated_scenarios = arguments.reduce || std::ranges::any_of(arguments.outputs, names_table);
  Instance instance = read_instance(arguments.files, reading);
  std::vector<std::string> inputs = input_paths(arguments);
  inputs.insert(inputs.end(), instance.files.begin(), instance.files.end());

  ScenarioSet table = reading.keeps_stated_scenarios ? stated_scenarios(instance, arguments) : ScenarioSet();
  const std::optional<StatedScenarios> stated = std::move(instance.stated);
  Problem problem = whole_or_sampled(std::move(instance), arguments);
  std::string loss;
  if (arguments.reduce) {
    const Selection selection = select_forward(table, stated->core, static_cast<int>(*arguments.reduce));
    loss = loss_text(selection, table.size());
    table = selected(table, selection);
    problem.scenarios = selected(problem.scenarios, selection);
  }
  if (arguments.extensive) problem = extensive_form(problem, risk);

  std::vector<ProblemFile> files;
  std::vector<std::string> stale;
  for (const std::string& path : arguments.outputs) {
    if (names_table(path)) {
      files.push_back({path, table_text(*stated, table, path)});
      continue;
    }
    std::vector<ProblemFile> together = problem_files(problem, path);
    std::ranges::move(stale_companions(together), std::back_inserter(stale));
    std::ranges::move(together, std::back_inserter(files));
  }
  for (const ProblemFile& file : files) std::erase(stale, file.path);
  write_together(files, inputs);
  for (const std::string& path : stale) {
    log::warn("{} lies beside the new model and would be read with it; move it away", path);
  }
  for (const ProblemFile& file : files) print(file.path + '\n');
  print(loss);
  return kExitSuccess;
}

}  // namespace twostage::app
