#include "io/results/report.h"
#include "io/text/output_text.h"
#include "model/lower_levels.h"

namespace twostage {

void write_csv(const Report& report, const Sink& sink) {
  sink("stage,scenario,variable,value\n");
  if (!report.result.solution) return;
  const Problem& problem = report.problem;
  std::vector<std::string> names;
  names.reserve(problem.column_names.size());
  for (const std::string& name : problem.column_names) names.push_back(',' + csv_text(name) + ',');
  const auto add = [&](std::string& text, const std::string& place, int first_column,
                       std::span<const double> values) {
    for (int j = 0; j < std::ssize(values); ++j) {
      text += std::to_string(column_level(problem, first_column + j) + 1);
      append_round_trip(text.append(place).append(names[first_column + j]), values[j]);
      text += '\n';
    }
  };
  const auto add_reply = [&](int s, std::string& text) {
    add(text, "," + csv_text(problem.scenarios.name(s)), problem.leader_columns,
        report.result.solution->replies[s].decisions);
  };
  std::string head;
  add(head, ",", 0, report.result.solution->leader);
  if (report.only_reply() != nullptr) add_reply(0, head);
  sink(head);
  report.write_scenarios(sink, add_reply);
}

}  // namespace twostage
