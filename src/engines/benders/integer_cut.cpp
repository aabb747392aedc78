#include "engines/benders/integer_cut.h"

namespace twostage::benders {
namespace {

/// 1 − H(x, leader).
Affine nearness(std::span<const int> linking, std::span<const double> leader) {
  Affine near{1, std::vector<double>(leader.size())};
  for (const int j : linking) {
    near.slope[j] = 2 * leader[j] - 1;
    near.constant -= leader[j];
  }
  return near;
}

}  // namespace

bool add_integer_cuts(Node& node, const Master& master, const ScenarioBounds& scenario_bounds) {
  const Affine near = nearness(master.linking(), scenario_bounds.leader());
  if (scenario_bounds.total() == kInfinity) return Master::add_if_violated(node, master.within(near), false);
  bool added = false;
  for (int g = 0; g < master.groups(); ++g) {
    BendersCut sum = scenario_bounds.combine(master.first_scenario(g), master.first_scenario(g + 1));
    if (!sum.cut.finite()) continue;
    sum.cut.add(std::max(0.0, sum.bound - sum.cut.at(scenario_bounds.leader())), near);
    added = Master::add_if_violated(node, master.above(sum.cut, g), sum.local) || added;
  }
  return added;
}

}  // namespace twostage::benders
