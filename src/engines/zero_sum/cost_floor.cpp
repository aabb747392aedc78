#include "engines/zero_sum/cost_floor.h"

#include "model/structure.h"

namespace twostage::zero_sum {
namespace {

/// The positive ratios of the leader's cost to the follower's gain, rising.
std::vector<double> cost_ratios(std::span<const Column> columns, std::span<const double> follower_cost) {
  std::vector<double> ratios;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (columns[j].cost * follower_cost[j] < 0) ratios.push_back(-columns[j].cost / follower_cost[j]);
  }
  std::ranges::sort(ratios);
  return ratios;
}

}  // namespace

/// The best κ for a gain is one of the ratios, so an even sample of those is tried.
CostFloor::CostFloor(std::span<const Column> columns, std::span<const double> follower_cost) {
  constexpr std::size_t kSteps = 16;
  const std::vector<double> ratios = cost_ratios(columns, follower_cost);
  std::vector<double> slopes{0};
  for (std::size_t k = 0; k <= kSteps && !ratios.empty(); ++k) {
    const double ratio = ratios[k * (ratios.size() - 1) / kSteps];
    if (ratio > slopes.back() * (1 + tolerance::kLastDigits)) slopes.push_back(ratio);
  }
  for (const double slope : slopes) {
    SparseVector rest;
    for (int j = 0; j < std::ssize(columns); ++j) {
      const double cost = columns[j].cost + slope * follower_cost[j];
      if (std::abs(cost) > tolerance::kLastDigits * std::abs(columns[j].cost)) rest.push_back({j, cost});
    }
    lines_.push_back({slope, range_of(rest, columns).lower});
  }
}

/// Ties go to the steepest.
CostFloor::Line CostFloor::line_at(double gain) const {
  Line best;
  for (const Line& line : lines_) {
    if (line.at(gain) >= best.at(gain)) best = line;
  }
  return best;
}

double CostFloor::gain_at(double cost) const {
  double gain = kInfinity;
  for (const Line& line : lines_) {
    if (line.slope > 0) gain = std::min(gain, (cost - line.intercept) / line.slope);
  }
  return gain;
}

bool is_nearly_zero_sum(const Task& task) {
  constexpr double kWidestFactor = 1.25;
  constexpr double kLeastShare = 0.9;
  if (task.structure.alignment != Alignment::Free) return task.structure.alignment == Alignment::Opposed;
  const Stage stage(task.problem);
  const std::vector<double> ratios = cost_ratios(stage.columns(), stage.follower_cost());
  if (ratios.empty()) return false;
  const double median = ratios[ratios.size() / 2];
  const auto near = [&](double ratio) {
    return ratio * kWidestFactor >= median && ratio <= kWidestFactor * median;
  };
  double priced = 0;
  double stakes = 0;
  double expenses = 0;  // which the follower alone bears, as for opening its own sites
  for (std::size_t j = 0; j < stage.columns().size(); ++j) {
    const Column& column = stage.columns()[j];
    const double own_cost = stage.follower_cost()[j];
    if (column.cost != 0 || own_cost < 0 || (own_cost > 0 && column.lower != 0)) {
      ++priced;
      stakes += std::abs(own_cost);
    } else {
      expenses += own_cost;
    }
  }
  return expenses <= stakes / 2 &&
         static_cast<double>(std::ranges::count_if(ratios, near)) >= kLeastShare * priced;
}

}  // namespace twostage::zero_sum
