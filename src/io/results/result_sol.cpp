#include <fmt/core.h>

#include "io/results/report.h"
#include "io/text/output_text.h"
#include "model/claim.h"

namespace twostage {

void write_sol(const Report& report, const Sink& sink) {
  const auto& solution = report.result.solution;
  if (!solution) {
    const bool infeasible = report.result.status == Status::Infeasible;
    return sink(infeasible ? "=infeas=\n" : fmt::format("# no solution: {}\n", report.status()));
  }
  const auto add = [](std::string& text, std::span<const std::string> names, std::span<const double> values,
                      std::string_view suffix) {
    for (std::size_t j = 0; j < values.size(); ++j) {
      if (values[j] == 0) continue;
      append_round_trip(text.append(names[j]).append(suffix) += ' ', values[j]);
      text += '\n';
    }
  };
  std::string head = std::isfinite(report.objective()) ? "=obj= " + round_trip(report.objective()) + '\n'
                                                       : "# the objective is not known\n";
  add(head, report.leader_names(), solution->leader, "");
  if (const Reply* reply = report.only_reply()) add(head, report.follower_names(), reply->decisions, "");
  sink(head);
  report.write_scenarios(sink, [&](int s, std::string& text) {
    add(text, report.follower_names(), solution->replies[s].decisions,
        kScenarioMark + report.problem.scenarios.name(s));
  });
}

}  // namespace twostage
