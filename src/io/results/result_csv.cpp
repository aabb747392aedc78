#include <fmt/core.h>

#include <map>

#include "io/results/report.h"
#include "io/text/output_text.h"
#include "model/lower_levels.h"

namespace twostage {
namespace {

/// `tail` ends each line.
void append_dual_lines(std::string& text, const std::string& scenario, std::span<const std::string> rows,
                       std::span<const double> duals, const char* tail = "\n") {
  for (std::size_t i = 0; i < duals.size(); ++i)
    text += "dual," + scenario + ',' + csv_text(rows[i]) + ',' + round_trip(duals[i]) + tail;
}

/// Paths that have had the same outcomes are at the same node, and nodes count from 1 within their period.
void write_paths(const Report& report, const Sink& sink) {
  const Analysis& analysis = report.analysis();
  const std::vector<std::string>& names = report.problem.column_names;
  const std::size_t periods = analysis.paths.front().steps.size();
  std::vector<std::vector<int>> columns(periods);
  for (int j = 0; j < std::ssize(names); ++j) columns[analysis.column_periods[j]].push_back(j);
  std::vector<std::map<std::pair<long, int>, long>> nodes(periods);  // by parent and outcome
  std::string text = "stage,scenario,variable,value,node,parent,probability\n";
  for (const int j : columns.front())
    text += fmt::format("1,,{},{},1,,1\n", csv_text(names[j]), round_trip(analysis.paths.front().values[j]));
  append_dual_lines(text, "", report.problem.row_names, report.first_stage_duals(), ",1,,1\n");
  for (std::size_t number = 0; number < analysis.paths.size(); ++number) {
    const SimulatedPath& path = analysis.paths[number];
    long parent = 1;
    double probability = 1;
    for (std::size_t t = 1; t < periods; ++t) {
      const long node =
          nodes[t].try_emplace({parent, path.steps[t].outcome}, nodes[t].size() + 1).first->second;
      probability *= path.steps[t].probability;
      const std::string head = fmt::format("{},path{},", t + 1, number + 1);
      const std::string tail = fmt::format(",{},{},{}\n", node, parent, round_trip(probability));
      for (const int j : columns[t]) {
        append_round_trip(text.append(head).append(csv_text(names[j])).append(","), path.values[j]);
        text += tail;
      }
      parent = node;
    }
    sink(text);
    text.clear();
  }
}

}  // namespace

void write_csv(const Report& report, const Sink& sink) {
  if (!report.analysis().paths.empty()) return write_paths(report, sink);
  sink("stage,scenario,variable,value\n");
  if (!report.result.solution) return;
  const Problem& problem = report.problem;
  std::vector<std::string> names;
  std::vector<std::string> stages;
  for (int j = 0; j < problem.core.column_count(); ++j) {
    names.push_back(',' + csv_text(problem.column_names[j]) + ',');
    stages.push_back(std::to_string(column_level(problem, j) + 1));
  }
  const auto add = [&](std::string& text, const std::string& place, int first_column,
                       std::span<const double> values) {
    for (int j = 0; j < std::ssize(values); ++j) {
      text += stages[first_column + j];
      append_round_trip(text.append(place).append(names[first_column + j]), values[j]);
      text += '\n';
    }
  };
  const auto add_reply = [&](int s, std::string& text) {
    const std::string scenario = csv_text(problem.scenarios.name(s));
    add(text, "," + scenario, problem.leader_columns, report.result.solution->replies[s].decisions);
    append_dual_lines(text, scenario, report.dual_row_names(), report.duals(s));
  };
  std::string head;
  add(head, ",", 0, report.result.solution->leader);
  append_dual_lines(head, "", problem.row_names, report.first_stage_duals());
  if (report.only_reply() != nullptr) add_reply(0, head);
  if (report.only_reply() == nullptr && !problem.stochastic())
    append_dual_lines(head, "", report.dual_row_names(), report.duals(0));
  sink(head);
  report.write_scenarios(sink, add_reply);
}

}  // namespace twostage
