#include <fmt/core.h>

#include "io/plots/svg_chart.h"
#include "io/results/report.h"

namespace twostage {
namespace svg {
namespace {

/// A value that holds from each moment of the trace to the next.
std::vector<Piece> staircase(const Report& report, double TracePoint::*member, double last) {
  const Statistics& statistics = report.result.statistics;
  Piece steps;
  const auto step = [&](double seconds, double value) {
    if (!steps.empty()) steps.push_back({seconds, steps.back().y});
    if (std::isfinite(value)) steps.push_back({seconds, value});
  };
  for (const TracePoint& moment : statistics.trace)
    step(moment.seconds, report.problem.user_objective(moment.*member));
  step(statistics.seconds, last);
  if (steps.empty()) return {};
  return {steps};
}

Chart progress_chart(const Report& report) {
  return {fmt::format("{}: {}", report.problem.name, report.status()),
          "seconds",
          "objective",
          {{"incumbent", Mark::Line, kRed, staircase(report, &TracePoint::incumbent, report.objective())},
           {"bound", Mark::Line, kBlue, staircase(report, &TracePoint::bound, report.bound())}},
          true};
}

/// A histogram of the second stage's share of the objective, weighted by probability.
Chart spread_chart(const Report& report) {
  constexpr int kBins = 25;
  std::vector<double> costs;
  for (const Reply& reply : report.scenario_replies()) costs.push_back(report.leader_cost(reply));
  const auto [least, most] = std::minmax_element(costs.begin(), costs.end());
  const double width = *most - *least > slack(*least) ? (*most - *least) / (kBins - 1) : 1;
  const double start = *least - width / 2;
  std::vector<double> mass(kBins);
  double mean = 0;
  for (int s = 0; s < std::ssize(costs); ++s) {
    const double probability = report.problem.scenarios.probability(s);
    const double bin = (costs[s] - start) / width;
    mass[bin > 0 ? static_cast<int>(std::min(bin, kBins - 1.0)) : 0] += probability;
    mean += probability * costs[s];
  }
  Series bars{"scenarios", Mark::Bars, kBlue};
  for (const auto& [bin, height] : sparse(mass)) {
    bars.pieces.push_back({{start + bin * width, height}, {start + (bin + 1) * width, height}});
  }
  const double tallest = *std::max_element(mass.begin(), mass.end());
  return {fmt::format("The second stage in {} scenarios", costs.size()),
          "second-stage objective of the leader",
          "probability",
          {bars, {fmt::format("mean, {:.6g}", mean), Mark::Dashes, kRed, {{{mean, 0}, {mean, tallest}}}}}};
}

}  // namespace
}  // namespace svg

std::string result_svg(const Report& report) {
  std::vector<svg::Chart> charts{svg::progress_chart(report)};
  if (!report.scenario_replies().empty()) charts.push_back(svg::spread_chart(report));
  return svg::draw(charts);
}

}  // namespace twostage
