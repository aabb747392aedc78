#include "engines/benders/in_out.h"

namespace twostage::benders {
namespace {

/// The step towards the LP's point grows when it led to a better decision, and shrinks when it did not.
constexpr double kStepGrowth = 1.2;
constexpr double kStepDecay = 0.8;
constexpr double kLeastStep = 0.1;
/// A pass that is given up early still solves this share of the scenarios, for the cuts' sake.
constexpr double kLeastPassShare = 0.25;

}  // namespace

bool InOut::separate(Node& node) {
  const auto point = node.point().first(master_.theta(0));
  if (stabilise_ && !best_.empty() && step_ < 1) {
    std::vector<double> between = best_;
    for (std::size_t j = 0; j < between.size(); ++j) between[j] += step_ * (point[j] - between[j]);
    if (separate_at(node, std::move(between))) return true;
  }
  return separate_at(node, {point.begin(), point.end()});
}

bool InOut::separate_at(Node& node, std::vector<double> leader) {
  const double cost = master_.first_stage_cost(leader);
  scenario_bounds_.move_to(leader);
  const bool solved = scenario_bounds_.sweep(Query::Kind::Relaxation, value_ - cost, {}, kLeastPassShare);
  if (solved && cost + scenario_bounds_.total() < value_) {
    value_ = cost + scenario_bounds_.total();
    best_ = std::move(leader);
    step_ = std::min(1.0, step_ * kStepGrowth);
  } else {
    step_ = std::max(kLeastStep, step_ * kStepDecay);
  }
  return master_.add_cuts(node, scenario_bounds_);
}

}  // namespace twostage::benders
