#include "engines/benders/region_branching.h"

namespace twostage::benders {
namespace {

int most_underrated(const Node& node, const Master& master, const ScenarioBounds& scenario_bounds) {
  int chosen = 0;
  double largest = -kInfinity;
  for (int s = 0; s < scenario_bounds.size(); ++s) {
    const double shortfall = scenario_bounds.bounds()[s] - node.point()[master.theta(s)];
    if (shortfall <= largest) continue;
    largest = shortfall;
    chosen = s;
  }
  return chosen;
}

}  // namespace

bool branch_on_regions(Node& node, const Master& master, ScenarioBounds& scenario_bounds) {
  const int scenario = most_underrated(node, master, scenario_bounds);
  const SubproblemResult result = scenario_bounds.ask(Query::Kind::Regions, scenario, master.box(node));
  if (result.regions.empty() && result.outcome != Outcome::Infeasible) return false;
  std::vector<Child> children;
  for (const auto& [cost, limit] : result.regions) {
    std::vector<Row> rows;
    if (limit.finite()) rows.push_back(master.within(limit));
    if (cost.finite()) {
      rows.push_back(master.within(cost));
      rows.back().entries.push_back({master.theta(scenario), -1});
    }
    const auto moves = [&](const Row& row) { return Master::violates(node.lp().values(), row); };
    if (std::none_of(rows.begin(), rows.end(), moves)) return false;
    children.push_back({{}, std::move(rows)});
  }
  if (children.empty()) {
    node.raise_bound(kInfinity);
  } else {
    node.branch(std::move(children));
  }
  return true;
}

}  // namespace twostage::benders
