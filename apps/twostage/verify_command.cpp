#include "commands.h"
#include "console.h"
#include "description.h"
#include "io/results/read_solution.h"
#include "io/results/report.h"
#include "io/text/output_text.h"
#include "outputs.h"
#include "settings.h"
#include "solve/verify.h"
#include "util/log.h"

namespace twostage::app {
namespace {

std::string verdict_text(const Verification& verdict) {
  if (verdict.kind == Verification::Kind::Holds) {
    return "The solution holds, with objective " + short_number(verdict.objective) + ".\n";
  }
  const bool fails = verdict.kind == Verification::Kind::Fails;
  return (fails ? "The solution fails: " : "The check is undecided: ") + verdict.reason + '\n';
}

std::string verdict_json(const Verification& verdict) {
  const bool holds = verdict.kind == Verification::Kind::Holds;
  return json_text::document(
      {{"verdict", json_text::string(holds                                       ? "holds"
                                     : verdict.kind == Verification::Kind::Fails ? "fails"
                                                                                 : "undecided")},
       {"objective_value", holds ? json_text::number(verdict.objective) : "null"},
       {"reason", holds ? "null" : json_text::string(verdict.reason)},
       {"warnings", json_text::strings(distinct_warnings())}});
}

Verification verdict_on(const Arguments& arguments, const Problem& problem, const Options& options,
                        const Stop& stop) {
  try {
    if (!arguments.samples)
      return verify(problem, read_solution(arguments.solution, problem, stop), options, stop);
    // A file's replies and objective belong to other scenarios than those of a sample.
    log::warn("only a sample is checked, and the objective is that of the sample");
    return verify(problem, {read_leader_decision(arguments.solution, problem, stop)}, options, stop);
  } catch (const ReadingStopped&) {
    return {.kind = Verification::Kind::Undecided,
            .reason = "the time ran out while the solution was being read"};
  }
}

}  // namespace

int verify_command(const Arguments& arguments) {
  const Stop stop(arguments.time_limit);
  Options options = options_from(arguments);
  const Outputs outputs(arguments, {"text", "json"});
  const Problem problem = read_under_risk(arguments, options.risk);
  const Verification verdict = verdict_on(arguments, problem, options, stop);
  const bool cut_short = verdict.kind == Verification::Kind::Undecided && stop.requested();
  return outputs.finish(
      [&](const std::string& format, const Sink& sink) {
        sink(format == "json" ? verdict_json(verdict) : verdict_text(verdict));
      },
      verdict.kind == Verification::Kind::Holds ? kExitSuccess
      : cut_short                               ? kExitLimit
                                                : kExitFailure);
}

}  // namespace twostage::app
