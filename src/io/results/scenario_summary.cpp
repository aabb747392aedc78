#include "io/results/scenario_summary.h"

#include <fmt/core.h>

#include <array>
#include <numeric>

namespace twostage {
namespace {

/// The least objective that is not exceeded with a probability of `share`. `rising` orders the scenarios.
double quantile(const std::vector<WeightedCost>& objectives, const std::vector<int>& rising, double share) {
  double mass = 0;
  for (const int scenario : rising) {
    mass += objectives[scenario].weight;
    if (mass >= share - tolerance::kEquality) return objectives[scenario].cost;
  }
  return objectives[rising.back()].cost;
}

}  // namespace

std::string scenario_summary(const Report& report) {
  constexpr int kWorstShown = 5;
  constexpr std::array kShares{0.05, 0.25, 0.5, 0.75, 0.95};
  const std::vector<WeightedCost> objectives = report.scenario_objectives();
  std::vector<int> order(objectives.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int left, int right) { return objectives[left].cost < objectives[right].cost; });

  std::string text = fmt::format("\nObjective of both stages, over {} scenarios\n", objectives.size());
  const auto add_line = [&](std::string_view label, double value) {
    text += fmt::format("  {:<14}{:.8g}\n", label, value);
  };
  if (const double mean = report.expectation(); std::isfinite(mean)) add_line("Mean", mean);
  add_line("Lowest", objectives[order.front()].cost);
  for (const double share : kShares)
    add_line(fmt::format("{:g}% quantile", 100 * share), quantile(objectives, order, share));
  add_line("Highest", objectives[order.back()].cost);

  if (!report.problem.leader_maximises) std::reverse(order.begin(), order.end());
  order.resize(std::min<std::size_t>(order.size(), kWorstShown));
  std::size_t width = 0;
  for (const int scenario : order) width = std::max(width, report.problem.scenarios.name(scenario).size());
  text += "\nWorst scenarios\n";
  for (const int scenario : order) {
    text += fmt::format("  {:<{}}  {:.8g} (probability {:.6g})\n", report.problem.scenarios.name(scenario),
                        width, objectives[scenario].cost, objectives[scenario].weight);
  }
  return text + "\nFor every scenario's decisions, add -o FILE.csv or -o FILE.json, or --format csv.\n";
}

}  // namespace twostage
