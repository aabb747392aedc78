#include "search/clique_merging.h"

#include <array>
#include <optional>

#include "util/bit_set.h"

namespace twostage {
namespace {

/// A literal is 2·column + the value that it stands for.
using LiteralPair = std::array<int, 2>;

std::optional<LiteralPair> forbidden_pair(std::span<const Column> columns, const Row& row) {
  if (row.entries.size() != 2) return std::nullopt;
  for (const Entry& entry : row.entries) {
    if (columns[entry.index] != Column{0, 1, columns[entry.index].cost, true}) return std::nullopt;
  }
  const double forgiven = row_tolerance(row.entries) / 2;
  std::optional<LiteralPair> pair;
  for (const int first : {0, 1}) {
    for (const int second : {0, 1}) {
      const double activity = first * row.entries[0].value + second * row.entries[1].value;
      if (activity >= row.lower - forgiven && activity <= row.upper + forgiven) continue;
      if (pair) return std::nullopt;
      pair = {2 * row.entries[0].index + first, 2 * row.entries[1].index + second};
    }
  }
  return pair;
}

/// Covers the edges of a graph greedily with maximal cliques.
class CliqueCover {
 public:
  explicit CliqueCover(int size)
      : edges_(size, no_columns(size)), uncovered_(edges_), members_(no_columns(size)) {}

  void connect(int a, int b) {
    for (auto* neighbours : {&edges_, &uncovered_}) {
      (*neighbours)[a].insert(b);
      (*neighbours)[b].insert(a);
    }
  }

  /// A clique around the edge; empty if an earlier one holds the edge.
  std::vector<int> cover(int a, int b) {
    if (!uncovered_[a].contains(b)) return {};
    members_.clear();
    candidates_ = edges_[a];
    std::vector<int> clique;
    for (int next = a; next >= 0; next = clique.size() == 1 ? b : best_candidate()) {
      clique.push_back(next);
      members_.insert(next);
      candidates_ &= edges_[next];
    }
    for (const int member : clique) {
      for (const int other : clique) uncovered_[member].erase(other);
    }
    return clique;
  }

 private:
  /// The one that covers most new edges, and then keeps most candidates.
  int best_candidate() const {
    int best = -1;
    std::pair best_rank(-1, 0);
    candidates_.for_each([&](int vertex) {
      const std::pair rank(uncovered_[vertex].count_common(members_),
                           edges_[vertex].count_common(candidates_));
      if (rank <= best_rank) return;
      best = vertex;
      best_rank = rank;
    });
    return best;
  }

  std::vector<ColumnSet> edges_;  ///< By vertex, as is `uncovered_`.
  std::vector<ColumnSet> uncovered_;
  ColumnSet members_;
  ColumnSet candidates_;
};

Row at_most_one(std::vector<int> literals) {
  std::sort(literals.begin(), literals.end());
  Row row{{}, -kInfinity, 1};
  for (const int literal : literals) {
    row.entries.push_back({literal / 2, literal % 2 == 1 ? 1.0 : -1.0});
    row.upper -= literal % 2 == 1 ? 0 : 1;
  }
  return row;
}

}  // namespace

bool forbids_a_pair(std::span<const Column> columns, const Row& row) {
  return forbidden_pair(columns, row).has_value();
}

bool merge_cliques(std::span<const Column> columns, std::span<Row> rows) {
  constexpr std::size_t kMostLiterals = 4096;
  std::vector<std::pair<Row*, LiteralPair>> edges;
  for (Row& row : rows) {
    if (const auto pair = forbidden_pair(columns, row)) edges.emplace_back(&row, *pair);
  }
  if (edges.empty()) return false;
  std::vector<int> literals;
  std::vector<int> vertex_of(2 * columns.size(), -1);
  for (auto& edge : edges) {
    for (int& end : edge.second) {
      if (vertex_of[end] < 0) {
        vertex_of[end] = static_cast<int>(literals.size());
        literals.push_back(end);
      }
      end = vertex_of[end];
    }
  }
  if (edges.size() < literals.size() || literals.size() > kMostLiterals) return false;
  CliqueCover graph(static_cast<int>(literals.size()));
  for (const auto& [row, ends] : edges) graph.connect(ends[0], ends[1]);
  std::vector<Row> merged;
  std::size_t kept = 0;
  for (const auto& [row, ends] : edges) {
    std::vector<int> clique = graph.cover(ends[0], ends[1]);
    for (int& member : clique) member = literals[member];
    kept += clique.empty() ? 0 : 1;
    merged.push_back(clique.empty() ? Row{} : at_most_one(std::move(clique)));
  }
  if (4 * kept > 3 * edges.size()) return false;
  for (std::size_t k = 0; k < edges.size(); ++k) *edges[k].first = std::move(merged[k]);
  return true;
}

}  // namespace twostage
