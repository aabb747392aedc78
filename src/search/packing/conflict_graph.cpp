#include "search/packing/conflict_graph.h"

#include <bit>

namespace twostage::packing {
namespace {

constexpr int kLeastVertices = 16;
constexpr std::size_t kMostSideRows = 6;
constexpr double kLeastDensity = 0.05;

class GraphReader {
 public:
  explicit GraphReader(const Milp& milp) : milp_(milp), vertex_of_(milp.columns.size(), -1) {}

  std::optional<ConflictGraph> read() {
    orient_columns();
    if (!each_side([&](double limit) { return close_heavy_columns(limit); })) return std::nullopt;
    number_vertices();
    if (graph_.size() < kLeastVertices || graph_.size() > ConflictGraph::kMostVertices) return std::nullopt;
    graph_.conflicts.resize(static_cast<std::size_t>(graph_.size()) * graph_.words());
    if (!each_side([&](double limit) { return add_side(limit); })) return std::nullopt;
    double edges = 0;
    for (const ConflictGraph::Word word : graph_.conflicts) edges += std::popcount(word);
    if (2 * cliques_ < graph_.size() || edges < kLeastDensity * graph_.size() * graph_.size())
      return std::nullopt;
    if (falls_apart()) return std::nullopt;
    return std::move(graph_);
  }

 private:
  /// Whether it has two parts of some size that no row joins. Searched together, their efforts would
  /// multiply.
  bool falls_apart() const {
    std::vector<ConflictGraph::Word> unseen(graph_.words(), ~ConflictGraph::Word{0});
    std::vector<bool> row_seen(graph_.side_rows.size());
    std::vector<int> part;
    const auto reach = [&](int v) {
      const ConflictGraph::Word bit = 1UL << (v % ConflictGraph::kBits);
      if ((unseen[v / ConflictGraph::kBits] & bit) != 0) part.push_back(v);
      unseen[v / ConflictGraph::kBits] &= ~bit;
    };
    const auto reach_neighbours = [&](int v) {
      for (int w = 0; w < graph_.words(); ++w) {
        for (auto fresh = graph_.conflicts_of(v)[w] & unseen[w]; fresh != 0; fresh &= fresh - 1)
          reach(w * ConflictGraph::kBits + std::countr_zero(fresh));
      }
      for (std::size_t i = 0; i < row_seen.size(); ++i) {
        if (row_seen[i] || graph_.side_rows[i].weights[v] == 0) continue;
        row_seen[i] = true;
        for (const Entry& entry : sparse(graph_.side_rows[i].weights)) reach(entry.index);
      }
    };
    int large_parts = 0;
    for (int root = 0; root < graph_.size(); ++root) {
      part.clear();
      reach(root);
      for (std::size_t k = 0; k < part.size(); ++k) reach_neighbours(part[k]);
      large_parts += std::ssize(part) >= kLeastVertices / 2 ? 1 : 0;
    }
    return large_parts > 1;
  }

  /// A column is complemented where most rows of two entries push it up, as those of a vertex cover do.
  void orient_columns() {
    std::vector<int> pushed_up(milp_.columns.size());
    for (const Row& row : milp_.rows) {
      if (row.entries.size() != 2) continue;
      const int way = (row.lower > -kInfinity ? 1 : 0) - (row.upper < kInfinity ? 1 : 0);
      for (const auto& [j, value] : row.entries) pushed_up[j] += value > 0 ? way : -way;
    }
    for (int j = 0; j < milp_.column_count(); ++j) {
      const Column& column = milp_.columns[j];
      const bool open = column.lower < column.upper;
      graph_.empty_point.push_back(open && pushed_up[j] > 0 ? column.upper : column.lower);
      directions_.push_back(!open ? 0 : pushed_up[j] > 0 ? -1 : 1);
    }
  }

  /// Writes each side of each row as Σ terms_ ≤ limit over the open columns, until `visit` returns false.
  template <typename Visit>
  bool each_side(Visit visit) {
    for (const Row& row : milp_.rows) {
      graph_.work += 20 + 5 * std::ssize(row.entries);
      for (const double sign : {1.0, -1.0}) {
        double limit = sign > 0 ? row.upper : -row.lower;
        if (limit == kInfinity) continue;
        terms_.clear();
        for (const auto& [j, value] : row.entries) {
          limit -= sign * value * graph_.empty_point[j];
          if (directions_[j] * value != 0) terms_.push_back({j, sign * directions_[j] * value});
        }
        if (!visit(limit + row_tolerance(row.entries) / 2)) return false;
      }
    }
    return true;
  }

  bool close_heavy_columns(double limit) {
    for (const Entry& term : terms_) limit -= std::min(0.0, term.value);
    for (const auto& [j, weight] : terms_) {
      if (weight > limit) directions_[j] = 0;
    }
    return limit >= 0;
  }

  /// The most profitable come first, and so are coloured first.
  void number_vertices() {
    const auto profit = [&](int j) { return -directions_[j] * milp_.columns[j].cost; };
    for (int j = 0; j < milp_.column_count(); ++j) {
      if (directions_[j] != 0) graph_.columns.push_back(j);
    }
    std::stable_sort(graph_.columns.begin(), graph_.columns.end(),
                     [&](int a, int b) { return profit(a) > profit(b); });
    for (const int j : graph_.columns) {
      vertex_of_[j] = static_cast<int>(graph_.profits.size());
      graph_.profits.push_back(profit(j));
    }
  }

  bool add_side(double limit) {
    double most = 0;
    double lightest = kInfinity;
    double second_lightest = kInfinity;
    for (const Entry& term : terms_) {
      most += std::max(0.0, term.value);
      second_lightest = std::min(second_lightest, std::max(lightest, term.value));
      lightest = std::min(lightest, term.value);
    }
    if (most <= limit) return true;
    if (lightest > 0 && limit >= 0 && lightest + second_lightest > limit) return add_clique();
    SideRow& side = graph_.side_rows.emplace_back(SideRow{std::vector<double>(graph_.size()), limit});
    for (const auto& [j, weight] : terms_) side.weights[vertex_of_[j]] = weight;
    return graph_.side_rows.size() <= kMostSideRows;
  }

  bool add_clique() {
    ++cliques_;
    graph_.work += std::ssize(terms_) * std::ssize(terms_);
    for (const Entry& first : terms_) {
      ConflictGraph::Word* const row = &graph_.conflicts[vertex_of_[first.index] * graph_.words()];
      for (const Entry& second : terms_) {
        const int other = vertex_of_[second.index];
        if (first.index != second.index)
          row[other / ConflictGraph::kBits] |= 1UL << (other % ConflictGraph::kBits);
      }
    }
    return true;
  }

  const Milp& milp_;
  ConflictGraph graph_;
  std::vector<int> directions_;  ///< By column: how it moves when its vertex is taken; 0 if it has none.
  std::vector<int> vertex_of_;
  SparseVector terms_;
  int cliques_ = 0;
};

}  // namespace

double ConflictGraph::profit_of(std::span<const int> vertices) const {
  double sum = 0;
  for (const int v : vertices) sum += profits[v];
  return sum;
}

bool ConflictGraph::meets_side_rows(std::span<const int> vertices) const {
  return std::all_of(side_rows.begin(), side_rows.end(), [&](const SideRow& row) {
    double used = 0;
    for (const int v : vertices) used += row.weights[v];
    return used <= row.limit;
  });
}

std::vector<double> ConflictGraph::point_of(std::span<const int> vertices) const {
  std::vector<double> point = empty_point;
  for (const int v : vertices) point[columns[v]] = 1 - point[columns[v]];
  return point;
}

std::optional<ConflictGraph> read_conflict_graph(const Milp& milp) {
  const auto fits = [](const Column& column) {
    return column.lower == column.upper ? !column.integer || is_integral(column.lower, 0)
                                        : column.integer && column.lower == 0 && column.upper == 1;
  };
  if (2 * milp.row_count() < kLeastVertices || !std::all_of(milp.columns.begin(), milp.columns.end(), fits))
    return std::nullopt;
  return GraphReader(milp).read();
}

}  // namespace twostage::packing
