#include "engines/benders/in_out.h"

namespace twostage::benders {
namespace {

/// The step towards the LP's point grows when it led to a better decision, and shrinks when it did not.
constexpr double kStepGrowth = 1.2;
constexpr double kStepDecay = 0.8;
constexpr double kLeastStep = 0.1;
/// A pass that is given up early still solves this share of the scenarios, for the cuts' sake.
constexpr double kLeastPassShare = 0.25;
constexpr int kInnerRounds = 10;
constexpr double kInnerStep = 0.2;

}  // namespace

std::vector<Row> InOut::separate(std::span<const double> point) {
  const auto leader = point.first(master_.theta(0));
  if (stabilise_ && !inside_.empty()) {
    if (std::vector<Row> cuts = separate_inside(point); !cuts.empty()) return cuts;
  }
  if (stabilise_ && !best_.empty() && step_ < 1) {
    std::vector<double> between = best_;
    for (std::size_t j = 0; j < between.size(); ++j) between[j] += step_ * (leader[j] - between[j]);
    if (std::vector<Row> cuts = separate_at(point, std::move(between)); !cuts.empty()) return cuts;
  }
  return separate_at(point, {leader.begin(), leader.end()});
}

bool InOut::cut(Node& node) {
  const std::vector<Row> cuts = separate(node.point());
  for (const Row& cut : cuts) node.add_cut(cut, Scope::Global);
  return !cuts.empty();
}

bool InOut::converged(double bound) const {
  constexpr double kRootGap = 1e-3;
  return value_ < kInfinity && value_ - bound <= kRootGap * std::abs(value_);
}

/// The first LPs build too little, and the cuts of such decisions say almost nothing. So the first rounds
/// approach them from the inside, whatever the cost.
std::vector<Row> InOut::separate_inside(std::span<const double> point) {
  for (std::size_t j = 0; j < inside_.size(); ++j) inside_[j] += kInnerStep * (point[j] - inside_[j]);
  scenario_bounds_.move_to(inside_);
  scenario_bounds_.sweep(Query::Kind::Relaxation, kInfinity);
  if (++inner_rounds_ == kInnerRounds) {
    if (scenario_bounds_.total() < kInfinity) best_ = inside_;
    inside_.clear();
  }
  return master_.violated_cuts(point, scenario_bounds_);
}

std::vector<Row> InOut::separate_at(std::span<const double> point, std::vector<double> leader) {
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
  return master_.violated_cuts(point, scenario_bounds_);
}

}  // namespace twostage::benders
