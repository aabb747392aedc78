#include "commands.h"
#include "console.h"
#include "description.h"
#include "io/names/name_finder.h"
#include "io/results/read_solution.h"
#include "io/results/value_writers.h"
#include "model/lower_levels.h"
#include "outputs.h"
#include "settings.h"
#include "solve/value_function.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage::app {
namespace {

/// The name in the files for one that the user has spelt as in a modelling tool. An unknown one stays as it
/// is.
std::string written_name(const std::vector<std::string>& names, const std::string& text) {
  const NameFinder finder(static_cast<int>(names.size()),
                          [&](int k) -> std::string_view { return names[k]; });
  const std::vector<int> found = finder.find(text).indices;
  if (found.size() > 1)
    throw InputError("'" + text + "' may mean " + names[found[0]] + " or " + names[found[1]] +
                     "; name one of them");
  return found.empty() ? text : names[found.front()];
}

}  // namespace

int value_function_command(const Arguments& arguments) {
  const bool over_column = !arguments.column.empty();
  if (!over_column && arguments.row.empty())
    throw InputError("say what to vary: --row NAME or --column NAME");
  const Stop stop(arguments.time_limit);
  Options options = options_from(arguments);
  const Outputs outputs(arguments, {"csv", "text", "json", "svg"});
  const Problem problem = read_under_risk(arguments, options.risk);
  require_two_levels(problem, "value-function");
  require_ordinary(problem, "value-function");
  if (!arguments.start.empty()) options.start = read_leader_decision(arguments.start, problem);

  const ValueRequest request{over_column ? written_name(problem.column_names, arguments.column)
                                         : written_name(problem.row_names, arguments.row),
                             over_column,
                             arguments.from,
                             arguments.to,
                             arguments.step,
                             arguments.at};
  const ValueTable table = tabulate_value_function(problem, options, request, stop);
  const bool cut_short = stop.reason() != StopReason::None;
  if (cut_short) log::warn("the time limit ends the table after {} points", table.points.size());

  const bool maximises =
      problem.follower_columns() > 0 ? problem.follower_maximises : problem.leader_maximises;
  const auto render = [&](const std::string& format, const Sink& sink) {
    if (format == "svg") return sink(value_svg(table, maximises ? -kInfinity : kInfinity));
    if (format == "json") return sink(value_json(table));
    sink(format == "text" ? value_text(table) : value_csv(table));
  };
  return outputs.finish(render, cut_short ? kExitLimit : kExitSuccess);
}

}  // namespace twostage::app
