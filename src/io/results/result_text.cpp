#include <fmt/core.h>

#include "io/bilevel/followers.h"
#include "io/results/report.h"
#include "io/results/scenario_summary.h"
#include "io/results/tree_nodes.h"
#include "io/text/output_text.h"
#include "model/lower_levels.h"
#include "model/origin.h"

namespace twostage {
namespace text_result {
namespace {

std::string field(std::string_view label, std::string_view value) {
  return fmt::format("{:<16}{}\n", label, value);
}

std::string estimate(const Estimate& value, double confidence) {
  if (!std::isfinite(value.mean)) return "none";
  if (!std::isfinite(value.half_width)) return fmt::format("{:.6g}", value.mean);
  return fmt::format("{:.6g} +/- {:.3g} ({:g}% confidence)", value.mean, value.half_width, 100 * confidence);
}

std::string estimates(const Report& report) {
  const Sampling& sampling = *report.result.sampling;
  if (report.analysis().given_decision) {
    return field("Estimate", estimate(report.upper_estimate(), sampling.confidence)) +
           field("Samples", fmt::format("{} fresh ones", sampling.evaluation_samples));
  }
  if (sampling.replications == 0) {
    const Estimate mean = report.problem.leader_maximises ? report.lower_estimate() : report.upper_estimate();
    return field("Policy", estimate(mean, sampling.confidence)) +
           field("Paths", fmt::format("{} simulated", sampling.evaluation_samples));
  }
  return field("Lower estimate", estimate(report.lower_estimate(), sampling.confidence)) +
         field("Upper estimate", estimate(report.upper_estimate(), sampling.confidence)) +
         field("Samples", fmt::format("{} in each of {} replications, and {} fresh ones", sampling.samples,
                                      sampling.replications, sampling.evaluation_samples));
}

std::string number_or_none(double value) {
  return std::isfinite(value) ? short_number(value) : "none";
}

std::string information(const Report& report) {
  const Information& values = *report.analysis().information;
  const auto line = [](std::string_view label, double value) {
    return fmt::format("  {:<40}{}\n", label, std::isfinite(value) ? fmt::format("{:.8g}", value) : "none");
  };
  return "\nInformation\n" +
         line("Objective with foresight", report.problem.user_objective(values.wait_and_see)) +
         line("Objective of the mean's decision", report.problem.user_objective(values.mean_value_decision)) +
         line("Value of perfect information (EVPI)", report.value_of_perfect_information()) +
         line("Value of the stochastic solution (VSS)", report.value_of_stochastic_solution()) +
         (values.note.empty() ? "" : "  " + values.note + '\n');
}

std::string summary(const Report& report) {
  const Risk& risk = report.options.risk;
  std::string text = field("Problem", report.problem.name) + field("Status", report.status());
  if (!report.result.reason.empty()) text += field("Reason", report.result.reason);
  if (!report.warnings.empty())
    text +=
        field("Warnings", fmt::format("{} (the log and the JSON result list them)", report.warnings.size()));
  if (report.options.margin > 0) text += field("Margin", short_number(report.options.margin));
  if (report.options.pessimistic) text += field("Follower", "pessimistic");
  if (!risk.is_expectation()) text += field("Risk", risk.description());
  text += field("Objective", number_or_none(report.objective()));
  if (!report.analysis().given_decision) {
    if (std::isfinite(report.bound())) text += field("Bound", short_number(report.bound()));
    if (std::isfinite(report.gap())) text += field("Gap", fmt::format("{:.2f}%", 100 * report.gap()));
  }
  for (std::size_t g = 0; g < report.waivers.size(); ++g) {
    const ChanceGroup& group = report.problem.chance_constraints->groups[g];
    const std::string others =
        group.rows.size() > 1 ? fmt::format(" and {} more", group.rows.size() - 1) : "";
    text += field("Chance", fmt::format("{}{}: {:.6g} achieved, {:.6g} asked",
                                        report.problem.row_names[group.rows.front()], others,
                                        achieved_level(report.problem, report.waivers[g]), group.level));
  }
  if (report.result.sampling) text += estimates(report);
  if (report.analysis().information) text += information(report);
  return text;
}

/// The columns that a name takes on a terminal.
std::size_t display_width(const std::string& name) {
  if (std::all_of(name.begin(), name.end(), isascii)) return name.size();
  return 2 * name.size() - fmt::formatted_size("{:<{}}", name, name.size());
}

/// A table of the nonzeros, but for those that are `hidden`, which may be empty.
void append_values(std::string& text, std::span<const std::string> names, std::span<const double> values,
                   std::string_view indent = "  ", const Names& hidden = {}) {
  const auto is_hidden = [&](std::size_t j) { return hidden.size() > 0 && hidden.contains(names[j]); };
  std::size_t width = 0;
  std::size_t zeros = 0;
  for (std::size_t j = 0; j < values.size(); ++j) {
    if (is_hidden(j)) continue;
    width = std::max(width, values[j] != 0 ? names[j].size() : 0);
    zeros += values[j] == 0 ? 1 : 0;
  }
  for (std::size_t j = 0; j < values.size(); ++j) {
    if (values[j] == 0 || is_hidden(j)) continue;
    const std::size_t padding = width - std::min(width, display_width(names[j]));
    append_short_number(text.append(indent).append(names[j]).append(padding + 2, ' '), values[j]);
    text += '\n';
  }
  if (zeros > 0) text.append(indent) += width == 0 ? "(all are 0)\n" : "(the rest are 0)\n";
}

/// The columns that are none of the user's decisions: Pyomo's constant, and the binaries that the reader
/// added.
Names hidden_columns(const Problem& problem) {
  Names hidden;
  hidden.insert(kPyomoConstant);
  if (!problem.origin) return hidden;
  for (const Origin::Switches& switches : problem.origin->switches) {
    for (const int column : switches.columns) hidden.insert(problem.column_names[column]);
  }
  return hidden;
}

std::string decisions(const Report& report, std::string_view heading, std::span<const std::string> names,
                      std::span<const double> values) {
  std::string text = fmt::format("\n{}\n", heading);
  append_values(text, names, values, "  ", hidden_columns(report.problem));
  return text;
}

void append_duals(std::string& text, const Report& report, int scenario) {
  if (!report.analysis().duals) return;
  const std::vector<double> duals = report.duals(scenario);
  text += duals.size() < report.dual_row_names().size() ? "  Duals are not known\n" : "  Duals\n";
  append_values(text, report.dual_row_names(), duals, "    ");
}

void append_nodes(std::string& text, const Problem& problem, int scenario, std::span<const double> values,
                  std::span<const TreeNode> nodes, const Names& hidden) {
  const std::vector<double> probabilities = tree_node_probabilities(problem, scenario);
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const auto& [period, number, parent, columns] = nodes[k];
    if (k > 0) {
      text += fmt::format("  Period {}, node {} (parent {}, probability ", period, number, parent);
      append_probability(text, probabilities[k]);
      text += ")\n";
    }
    std::vector<std::string> names;
    std::vector<double> own;
    for (const int j : columns) {
      names.push_back(problem.column_names[j]);
      own.push_back(values[j - problem.leader_columns]);
    }
    append_values(text, names, own, k > 0 ? "    " : "  ", hidden);
  }
}

void append_scenario_heading(std::string& text, const Report& report, int scenario) {
  const Reply& reply = report.result.solution->replies[scenario];
  if (report.problem.uncertainty_set) {
    text += "\nWorst case, and the reply to it (";
  } else {
    text.append("\nScenario ").append(report.problem.scenarios.name(scenario));
    append_probability(text += " (probability ", report.problem.scenarios.probability(scenario));
    text += report.waived_rows(scenario).empty() ? ", " : ", waived, ";
  }
  const double cost = report.leader_cost(reply);
  const double own = report.follower_objective(reply);
  append_short_number(text += "objective ", cost);
  if (own != cost && short_number(own) != short_number(cost))
    append_short_number(text += ", follower's objective ", own);
  text += ")\n";
}

std::string leader_heading(const Report& report) {
  const std::string given = report.analysis().given_decision ? " (as given)" : "";
  if (report.problem.stochastic() || report.result.sampling) return "First stage" + given;
  return (report.problem.follower_columns() > 0 ? "Leader" : "Variables (a single-stage MILP)") + given;
}

/// Each scenario, or a summary of them where they are too many to read.
void write_scenarios(const Report& report, const Sink& sink) {
  constexpr std::size_t kMostListed = 36;
  if (report.scenario_replies().size() > kMostListed) return sink(scenario_summary(report));
  const Problem& problem = report.problem;
  const std::vector<TreeNode> nodes = tree_nodes(problem);
  const Names hidden = hidden_columns(problem);
  report.write_scenarios(sink, [&](int s, std::string& text) {
    append_scenario_heading(text, report, s);
    std::vector<double> values = report.result.solution->replies[s].decisions;
    // The levels above the last have been listed already.
    for (std::size_t j = 0; problem.lower_levels && j < values.size(); ++j)
      values[j] *= problem.lower_levels->column_levels[j] == level_count(problem) - 1;
    if (problem.scenario_tree) {
      append_nodes(text, problem, s, values, nodes, hidden);
    } else {
      append_values(text, report.follower_names(), values, "  ", hidden);
    }
    append_duals(text, report, s);
  });
}

/// Nothing for a single follower, whose objective stands above its decisions.
std::string followers(const Report& report) {
  const std::vector<FollowerPart> parts = follower_parts(report.problem, *report.result.solution);
  if (parts.size() < 2) return "";
  std::string text =
      report.problem.stochastic() ? "\nThe followers' mean objectives\n" : "\nThe followers' objectives\n";
  std::size_t width = 0;
  for (const FollowerPart& part : parts) width = std::max(width, display_width(part.name));
  for (const auto& [name, objective] : parts)
    text += fmt::format("  {:<{}}  {}\n", name, width, short_number(objective));
  return text;
}

void write_levels(const Report& report, const Sink& sink) {
  for (const LevelPart& part : report.levels()) {
    sink(decisions(report, fmt::format("Level {} (objective {})", part.number, short_number(part.objective)),
                   part.names, part.values));
  }
  write_scenarios(report, sink);
}

}  // namespace
}  // namespace text_result

void write_text(const Report& report, const Sink& sink) {
  using text_result::decisions;
  sink(text_result::summary(report));
  if (!report.result.solution) return;
  if (report.problem.lower_levels) return text_result::write_levels(report, sink);
  sink(decisions(report, text_result::leader_heading(report), report.leader_names(),
                 report.result.solution->leader));
  if (const std::vector<double> duals = report.first_stage_duals(); !duals.empty()) {
    std::string text = "  Duals\n";
    text_result::append_values(text, report.problem.row_names, duals, "    ");
    sink(text);
  }
  const std::string followers = text_result::followers(report);
  sink(followers);
  if (const Reply* reply = report.only_reply()) {
    const std::string heading =
        fmt::format("Follower (objective {})", short_number(report.follower_objective(*reply)));
    sink(decisions(report, followers.empty() ? heading : "Followers", report.follower_names(),
                   reply->decisions));
  }
  if (std::string text; !report.problem.stochastic()) {
    text_result::append_duals(text, report, 0);
    sink(text);
  }
  text_result::write_scenarios(report, sink);
}

}  // namespace twostage
