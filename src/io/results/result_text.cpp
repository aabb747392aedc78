#include <fmt/core.h>

#include "io/results/level_parts.h"
#include "io/results/report.h"
#include "io/text/output_text.h"

namespace twostage {
namespace text_result {
namespace {

std::string field(std::string_view label, std::string_view value) {
  return fmt::format("{:<16}{}\n", label, value);
}

std::string estimate(const Estimate& value, double confidence) {
  if (!std::isfinite(value.half_width)) return fmt::format("{:.6g}", value.mean);
  return fmt::format("{:.6g} +/- {:.3g} ({:g}% confidence)", value.mean, value.half_width, 100 * confidence);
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
  if (risk.kind == Risk::Kind::WorstCase) text += field("Risk", risk_name(risk.kind));
  if (risk.kind == Risk::Kind::Cvar) text += field("Risk", fmt::format("cvar, alpha {}", risk.alpha));
  text += field("Objective", std::isfinite(report.objective()) ? short_number(report.objective()) : "none");
  if (std::isfinite(report.bound())) text += field("Bound", short_number(report.bound()));
  if (std::isfinite(report.gap())) text += field("Gap", fmt::format("{:.2f}%", 100 * report.gap()));
  if (const auto& sampling = report.result.sampling) {
    text += field("Lower estimate", estimate(report.lower_estimate(), sampling->confidence));
    text += field("Upper estimate", estimate(report.upper_estimate(), sampling->confidence));
    text +=
        field("Samples", fmt::format("{} in each of {} replications, and {} fresh ones", sampling->samples,
                                     sampling->replications, sampling->evaluation_samples));
  }
  return text;
}

/// The columns that a name takes on a terminal.
std::size_t display_width(const std::string& name) {
  if (std::all_of(name.begin(), name.end(), isascii)) return name.size();
  return 2 * name.size() - fmt::formatted_size("{:<{}}", name, name.size());
}

std::string decisions(std::string_view heading, std::span<const std::string> names,
                      std::span<const double> values) {
  const SparseVector nonzeros = sparse(values);
  std::size_t width = 0;
  for (const Entry& entry : nonzeros) width = std::max(width, names[entry.index].size());
  std::string text = fmt::format("\n{}\n", heading);
  for (const auto& [j, value] : nonzeros) {
    const std::size_t padding = width - std::min(width, display_width(names[j]));
    text.append("  ").append(names[j]).append(padding + 2, ' ').append(short_number(value)) += '\n';
  }
  if (nonzeros.size() < values.size()) text += nonzeros.empty() ? "  (all are 0)\n" : "  (the rest are 0)\n";
  return text;
}

std::string scenario_heading(const Report& report, int scenario, const Reply& reply) {
  const std::string cost = short_number(report.leader_cost(reply));
  const std::string own = short_number(report.problem.user_follower_objective(reply.follower_cost));
  return fmt::format("Scenario {} (probability {:.6g}, objective {}{})",
                     report.problem.scenarios.name(scenario), report.problem.scenarios.probability(scenario),
                     cost, own == cost ? "" : ", follower's objective " + own);
}

std::string_view leader_heading(const Report& report) {
  if (report.problem.stochastic() || report.result.sampling) return "First stage";
  return report.problem.follower_columns() > 0 ? "Leader" : "Variables (a single-stage MILP)";
}

void write_levels(const Report& report, const Sink& sink) {
  const std::vector<LevelPart> parts = level_parts(report.problem, *report.result.solution);
  for (const LevelPart& part : parts) {
    sink(decisions(fmt::format("Level {} (objective {})", part.number, short_number(part.objective)),
                   part.names, part.values));
  }
  const int last = level_count(report.problem) - 1;
  report.write_scenarios(sink, [&](int s, std::string& text) {
    const Reply& reply = report.result.solution->replies[s];
    std::vector<double> own = reply.decisions;
    for (std::size_t j = 0; j < own.size(); ++j)
      own[j] *= report.problem.lower_levels->column_levels[j] == last;
    text += decisions(scenario_heading(report, s, reply), report.follower_names(), own);
  });
}

}  // namespace
}  // namespace text_result

void write_text(const Report& report, const Sink& sink) {
  using text_result::decisions;
  sink(text_result::summary(report));
  if (!report.result.solution) return;
  if (report.problem.lower_levels) return text_result::write_levels(report, sink);
  sink(decisions(text_result::leader_heading(report), report.leader_names(), report.result.solution->leader));
  if (const Reply* reply = report.only_reply()) {
    const double objective = report.problem.user_follower_objective(reply->follower_cost);
    sink(decisions(fmt::format("Follower (objective {})", short_number(objective)), report.follower_names(),
                   reply->decisions));
  }
  report.write_scenarios(sink, [&](int s, std::string& text) {
    const Reply& reply = report.result.solution->replies[s];
    text +=
        decisions(text_result::scenario_heading(report, s, reply), report.follower_names(), reply.decisions);
  });
}

}  // namespace twostage
