// A binary program read as a maximum-weight independent set problem with a few side rows.
#pragma once

#include <cstdint>
#include <optional>

#include "model/milp.h"

namespace twostage::packing {

/// Σ weights·vertex ≤ limit, with weights of any sign.
struct SideRow {
  std::vector<double> weights;
  double limit = 0;
};

/// A vertex is a binary column, or its complement. Profits are maximised.
struct ConflictGraph {
  using Word = std::uint64_t;
  static constexpr int kBits = 64;
  static constexpr int kMostVertices = 2048;

  int size() const { return static_cast<int>(columns.size()); }
  int words() const { return (size() + kBits - 1) / kBits; }
  /// The vertices that cannot be taken with `vertex`, as bits.
  std::span<const Word> conflicts_of(int vertex) const {
    return std::span(conflicts).subspan(static_cast<std::size_t>(vertex) * words(), words());
  }
  bool conflict(int a, int b) const { return ((conflicts_of(a)[b / kBits] >> (b % kBits)) & 1) != 0; }
  double profit_of(std::span<const int> vertices) const;
  bool meets_side_rows(std::span<const int> vertices) const;
  /// The MILP's point at which just `vertices` are taken.
  std::vector<double> point_of(std::span<const int> vertices) const;

  std::vector<int> columns;         ///< By vertex.
  std::vector<double> empty_point;  ///< By column: its value while no vertex is taken.
  std::vector<double> profits;
  std::vector<Word> conflicts;
  std::vector<SideRow> side_rows;
  long work = 0;
};

/// Nothing unless the open columns are binary, and all but a few rows allow one of their columns at most.
/// Nothing either where the graph is sparse or is made of few cliques, since the LP does well there, or where
/// it should first be split into blocks.
std::optional<ConflictGraph> read_conflict_graph(const Milp& milp);

}  // namespace twostage::packing
