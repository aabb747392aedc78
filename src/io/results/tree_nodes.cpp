#include "io/results/tree_nodes.h"

#include "model/scenario_tree.h"

namespace twostage {

std::vector<TreeNode> tree_nodes(const Problem& problem) {
  std::vector<TreeNode> nodes;
  if (!problem.scenario_tree) return nodes;
  const std::vector<ScenarioTree::Period>& periods = problem.scenario_tree->periods;
  for (int t = 1; t < std::ssize(periods); ++t) {
    const int siblings = periods[t].nodes / periods[t - 1].nodes;
    for (int k = 0; k < periods[t].nodes; ++k) {
      nodes.push_back({t + 1, k + 1, k / siblings + 1, periods[t].columns});
      for (int& column : nodes.back().columns) column += k;
    }
  }
  return nodes;
}

std::vector<double> tree_node_probabilities(const Problem& problem, int scenario) {
  const std::vector<std::vector<double>> given = problem.scenario_tree->node_probabilities(scenario);
  const double own = problem.scenarios.probability(scenario);
  std::vector<double> probabilities{own};
  for (const std::vector<double>& period : std::span(given).subspan(2)) {
    for (const double probability : period) probabilities.push_back(own * probability);
  }
  return probabilities;
}

}  // namespace twostage
