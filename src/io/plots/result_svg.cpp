#include <fmt/core.h>

#include <set>

#include "io/plots/stock_fans.h"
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

/// A first bound or incumbent may lie so far off that it would flatten the rest. So the chart shows the last
/// values, and around them a few times the median distance of the earlier ones.
std::optional<std::pair<double, double>> decisive_heights(const std::vector<Series>& curves) {
  constexpr double kReach = 4;
  std::vector<double> last;
  for (const Series& curve : curves) {
    if (!curve.pieces.empty()) last.push_back(curve.pieces.front().back().y);
  }
  if (last.empty()) return std::nullopt;
  const auto [low, high] = std::ranges::minmax(last);
  std::set<double> distances;
  for (const Series& curve : curves) {
    for (const Piece& piece : curve.pieces) {
      for (const Point& point : piece) {
        const double distance = std::max(low - point.y, point.y - high);
        if (distance > slack(low, tolerance::kFeasibility)) distances.insert(distance);
      }
    }
  }
  if (distances.empty()) return std::nullopt;
  const double median = *std::next(distances.begin(), (std::ssize(distances) - 1) / 2);
  const double reach = std::max(kReach * median, high - low);
  return std::pair(low - reach, high + reach);
}

Chart progress_chart(const Report& report) {
  Chart chart{fmt::format("{}: {}", report.problem.name, report.status()),
              "seconds",
              "objective",
              {{"incumbent", Mark::Line, kRed, staircase(report, &TracePoint::incumbent, report.objective())},
               {"bound", Mark::Line, kBlue, staircase(report, &TracePoint::bound, report.bound())}},
              true};
  chart.heights = decisive_heights(chart.series);
  return chart;
}

/// A mean as a level line up to `right`, on its confidence interval.
void add_estimate(Chart& chart, const std::string& name, const Estimate& estimate, const char* colour,
                  double confidence, double right) {
  constexpr double kLeft = 0.5;
  const auto [mean, half] = estimate;
  if (!std::isfinite(mean)) return;
  chart.series.push_back(
      {fmt::format("{}, {:.6g}", name, mean), Mark::Dashes, colour, {{{kLeft, mean}, {right, mean}}}});
  if (!std::isfinite(half)) return;
  chart.series.push_back({fmt::format("its {:g}% interval, +/- {:.3g}", 100 * confidence, half),
                          Mark::Boxes,
                          colour,
                          {{{kLeft, mean - half}, {right, mean + half}}}});
}

Chart estimates_chart(const Report& report) {
  Series optima{"optimum of one sample", Mark::Rings, kBlack};
  double number = 0;
  for (const double optimum : report.analysis().replication_optima)
    optima.pieces.push_back({{++number, report.problem.user_objective(optimum)}});
  Chart chart{.title = fmt::format("{}: {}", report.problem.name, report.status()),
              .x_label = "replication",
              .y_label = "objective",
              .x_counts = true};
  const double confidence = report.result.sampling->confidence;
  add_estimate(chart, "lower estimate", report.lower_estimate(), kBlue, confidence, number + 0.5);
  add_estimate(chart, "upper estimate", report.upper_estimate(), kRed, confidence, number + 0.5);
  chart.series.push_back(optima);
  return chart;
}

/// The objective in each scenario, in the user's sense, with weights that sum to 1.
std::vector<WeightedCost> outcomes_of(const Report& report) {
  if (!report.result.solution || report.problem.uncertainty_set) return {};
  std::vector<WeightedCost> outcomes = report.scenario_objectives();
  for (const auto& [cost, weight] : report.analysis().fresh_costs)
    outcomes.push_back({report.problem.user_objective(cost), weight});
  double total = 0;
  for (const WeightedCost& outcome : outcomes) total += outcome.weight;
  for (WeightedCost& outcome : outcomes) outcome.weight /= total;
  return outcomes;
}

Series histogram(const std::vector<WeightedCost>& outcomes) {
  constexpr int kBins = 25;
  double least = kInfinity;
  double most = -kInfinity;
  for (const WeightedCost& outcome : outcomes) {
    least = std::min(least, outcome.cost);
    most = std::max(most, outcome.cost);
  }
  const double width = most - least > slack(least) ? (most - least) / (kBins - 1) : 1;
  const double start = least - width / 2;
  std::vector<double> mass(kBins);
  for (const auto& [cost, weight] : outcomes) {
    const double bin = (cost - start) / width;
    mass[bin > 0 ? static_cast<int>(std::min(bin, kBins - 1.0)) : 0] += weight;
  }
  Series bars{"scenarios", Mark::Bars, kSky};
  for (const auto& [bin, height] : sparse(mass))
    bars.pieces.push_back({{start + bin * width, height}, {start + (bin + 1) * width, height}});
  return bars;
}

/// A histogram of the objective, with its mean and the risk measure, which is the reported objective.
Chart spread_chart(const Report& report, const std::vector<WeightedCost>& outcomes) {
  const Series bars = histogram(outcomes);
  double top = 0;
  for (const Piece& bar : bars.pieces) top = std::max(top, bar.front().y);
  const auto upright = [&](const std::string& name, double at, Mark mark, const char* colour) {
    return Series{fmt::format("{}, {:.6g}", name, at), mark, colour, {{{at, 0}, {at, top}}}};
  };
  double mean = 0;
  for (const auto& [cost, weight] : outcomes) mean += weight * cost;
  const auto& sampling = report.result.sampling;
  Chart chart{sampling ? fmt::format("The decision in {} fresh samples", sampling->evaluation_samples)
                       : fmt::format("The decision in {} scenarios", outcomes.size()),
              "objective, of both stages together",
              "probability",
              {bars, upright("mean", mean, Mark::Dashes, kBlack)}};
  const Risk& risk = report.options.risk;
  if (!risk.is_expectation())
    chart.series.push_back(upright(risk.description(), report.objective(), Mark::Line, kRed));
  if (const double half = sampling ? report.result.sampling->upper.half_width : kInfinity;
      std::isfinite(half)) {
    chart.series.push_back({fmt::format("its {:g}% interval, +/- {:.3g}", 100 * sampling->confidence, half),
                            Mark::Boxes,
                            kRed,
                            {{{report.objective() - half, 0}, {report.objective() + half, top}}}});
  }
  return chart;
}

}  // namespace
}  // namespace svg

std::string result_svg(const Report& report) {
  const std::vector<WeightedCost> outcomes = svg::outcomes_of(report);
  std::vector<svg::Chart> charts;
  if (!report.analysis().replication_optima.empty()) {
    charts.push_back(svg::estimates_chart(report));
  } else if (outcomes.empty() || !report.analysis().given_decision) {
    charts.push_back(svg::progress_chart(report));
  }
  if (!outcomes.empty()) charts.push_back(svg::spread_chart(report, outcomes));
  std::ranges::move(svg::stock_fans(report), std::back_inserter(charts));
  return svg::draw(charts);
}

}  // namespace twostage
