#include "engines/nested/node_graph.h"

#include <unordered_map>

#include "model/scenario_tree.h"
#include "model/stage.h"
#include "util/hash.h"

namespace twostage::nested {
namespace {

using GraphNode = NodeGraph::Node;

/// Costs that were multiplied by a probability and divided again agree in all but their last digits.
bool same_cost(double left, double right) {
  return std::abs(left - right) <= tolerance::kLastDigits * std::abs(left);
}

bool same_subtree(const GraphNode& left, const GraphNode& right) {
  const auto same_column = [](const Column& a, const Column& b) {
    return a.lower == b.lower && a.upper == b.upper && same_cost(a.cost, b.cost);
  };
  const auto same_branch = [](const NodeGraph::Branch& a, const NodeGraph::Branch& b) {
    return a.node == b.node && same_cost(a.weight, b.weight);
  };
  return std::ranges::equal(left.children, right.children, same_branch) &&
         std::ranges::equal(left.lp.columns, right.lp.columns, same_column) && left.lp.rows == right.lp.rows;
}

std::uint64_t hash_of(const GraphNode& node) {
  std::uint64_t hash = 1;
  const auto mix = [&](double first, double second, double rounded) {
    const std::uint64_t bits = std::bit_cast<std::uint64_t>(first) + 3 * std::bit_cast<std::uint64_t>(second);
    hash = hash_combine(hash + std::bit_cast<std::uint32_t>(static_cast<float>(rounded)), bits);
  };
  for (const Column& column : node.lp.columns) mix(column.lower, column.upper, column.cost);
  for (const Row& row : node.lp.rows) {
    double sum = 0;
    for (const auto& [column, value] : row.entries) sum += value * (column + 1);
    mix(row.lower + sum, row.upper + sum, sum);
  }
  for (const auto& [child, weight] : node.children) mix(child, 0, weight);
  return hash;
}

class GraphBuilder {
 public:
  explicit GraphBuilder(const Problem& problem)
      : problem_(problem),
        tree_(problem.scenario_tree->periods),
        stage_(problem),
        drafts_(tree_.size()),
        known_(tree_.size()) {
    graph_.periods.resize(tree_.size());
    number_originals();
    lay_out_states(find_last_uses());
  }

  NodeGraph build(const Stop& stop) {
    GraphNode root{problem_.first_stage()};
    for (int s = 0; s < problem_.scenario_count() && !stop.requested(); ++s) {
      stage_.select(s);
      root.children.push_back(enter(1, 0));
      root.children.back().weight *= problem_.scenarios.probability(s);
    }
    graph_.periods.front().nodes.push_back(std::move(root));
    return std::move(graph_);
  }

 private:
  int periods() const { return static_cast<int>(tree_.size()); }
  const StageRow& row_at(int row) const { return stage_.all_rows()[row - problem_.leader_rows]; }

  void for_each_entry(const StageRow& row, auto visit) const {
    for (const auto& [j, value] : row.leader) visit(original_[j], value);
    for (const auto& [j, value] : row.follower) visit(original_[problem_.leader_columns + j], value);
  }

  void number_originals() {
    original_.resize(problem_.core.column_count());
    for (const ScenarioTree::Period& period : tree_) {
      for (const int first : period.columns)
        std::fill_n(original_.begin() + first, period.nodes, original_count_++);
    }
  }

  /// By original column, the last period whose rows hold it.
  std::vector<int> find_last_uses() const {
    std::vector<int> last_uses(original_count_);
    for (int t = 1; t < periods(); ++t) {
      for (const int first : tree_[t].rows) {
        for (int node = 0; node < tree_[t].nodes; ++node)
          for_each_entry(row_at(first + node), [&](int original, double) { last_uses[original] = t; });
      }
    }
    return last_uses;
  }

  void lay_out_states(const std::vector<int>& last_uses) {
    std::vector<int> originals;
    for (int t = 0; t < periods(); ++t) {
      NodeGraph::Period& period = graph_.periods[t];
      period.incoming = static_cast<int>(originals.size());
      for (const int first : tree_[t].columns) originals.push_back(original_[first]);
      std::vector<int>& places = places_.emplace_back(original_count_);
      for (int k = 0; k < std::ssize(originals); ++k) {
        places[originals[k]] = k;
        if (last_uses[originals[k]] > t) period.outgoing.push_back(k);
      }
      std::erase_if(originals, [&](int original) { return last_uses[original] <= t; });
    }
  }

  void read_lp(int t, int node, Milp& lp) const {
    lp.columns.assign(graph_.periods[t].incoming, {0, 0, 0});
    for (const int first : tree_[t].columns)
      lp.columns.push_back(stage_.columns()[first + node - problem_.leader_columns]);
    lp.rows.resize(tree_[t].rows.size());
    for (int i = 0; i < lp.row_count(); ++i) {
      const StageRow& source = row_at(tree_[t].rows[i] + node);
      Row& row = lp.rows[i];
      row.lower = source.lower;
      row.upper = source.upper;
      row.entries.clear();
      for_each_entry(source, [&](int original, double value) {
        if (value != 0) row.entries.push_back({places_[t][original], value});
      });
      if (!std::ranges::is_sorted(row.entries, {}, &Entry::index))
        std::ranges::sort(row.entries, {}, &Entry::index);
    }
  }

  /// Finds or adds the subtree below a node of the current scenario.
  NodeGraph::Branch enter(int t, int node) {
    GraphNode& draft = drafts_[t];
    draft.children.clear();
    const int children = t + 1 < periods() ? tree_[t + 1].nodes / tree_[t].nodes : 0;
    for (int k = 0; k < children; ++k) draft.children.push_back(enter(t + 1, node * children + k));
    read_lp(t, node, draft.lp);
    double scale = 0;
    for (const NodeGraph::Branch& child : draft.children) scale += child.weight;
    for (const Column& column : draft.lp.columns) scale = std::max(scale, std::abs(column.cost));
    if (scale > 0) {
      for (NodeGraph::Branch& child : draft.children) child.weight /= scale;
      for (Column& column : draft.lp.columns) column.cost /= scale;
    }
    std::vector<GraphNode>& nodes = graph_.periods[t].nodes;
    std::vector<int>& alike = known_[t][hash_of(draft)];
    for (const int known : alike) {
      if (same_subtree(nodes[known], draft)) return {known, scale};
    }
    alike.push_back(static_cast<int>(nodes.size()));
    nodes.push_back(draft);
    return {alike.back(), scale};
  }

  const Problem& problem_;
  const std::vector<ScenarioTree::Period>& tree_;
  Stage stage_;
  NodeGraph graph_;
  /// By column of the core: the column, counted over all periods, that it copies.
  std::vector<int> original_;
  int original_count_ = 0;
  std::vector<std::vector<int>> places_;  ///< By period and original column: its place in a node's LP.
  std::vector<GraphNode> drafts_;
  std::vector<std::unordered_map<std::uint64_t, std::vector<int>>> known_;
};

}  // namespace

bool has_tree(const Problem& problem) {
  if (!problem.scenario_tree) return false;
  long columns = 0;
  long rows = 0;
  for (const ScenarioTree::Period& period : problem.scenario_tree->periods) {
    columns += period.nodes * std::ssize(period.columns);
    rows += period.nodes * std::ssize(period.rows);
  }
  const ScenarioTree::Period& first = problem.scenario_tree->periods.front();
  return columns == problem.core.column_count() && rows == problem.core.row_count() &&
         std::ssize(first.columns) == problem.leader_columns && std::ssize(first.rows) == problem.leader_rows;
}

NodeGraph build_graph(const Problem& problem, const Stop& stop) {
  return GraphBuilder(problem).build(stop);
}

}  // namespace twostage::nested
