// A block of the follower as an interdiction game sees it.
//
// Each column counts from its *rest*, the bound at which it gains least, so that to drop it is to set it to
// 0. A column that a link pushes down rests at its lower bound. A *literal* is a binary linking column at one
// of its values, and it *attacks* a side if it takes from that side's limit.
#pragma once

#include "engines/zero_sum/cost_floor.h"

namespace twostage::interdiction {

struct Literal {
  int column = -1;
  bool value = true;

  /// The literal by which the entry of a tender attacks.
  static Literal attacking(const Entry& entry) { return {entry.index, entry.value > 0}; }
  double at(std::span<const double> point) const { return value ? point[column] : 1 - point[column]; }
  bool operator==(const Literal&) const = default;
  bool operator<(const Literal& other) const {
    return std::pair(column, value) < std::pair(other.column, other.value);
  }
};

inline double sum_at(std::span<const Literal> literals, std::span<const double> point) {
  double sum = 0;
  for (const Literal literal : literals) sum += literal.at(point);
  return sum;
}

/// Whether a column with the entries `fresh` loads no side more than one with the entries `old`.
bool is_no_heavier(const SparseVector& fresh, const SparseVector& old);

/// See ladder.h.
struct Rung {
  double gain = 0;
  std::vector<Literal> escapes;
};

struct GainBlock {
  /// `leader` has the leader's columns, of which the linking ones are binary.
  GainBlock(const LinkedBlock& block, const Stage& stage, std::span<const Column> leader);

  int size() const { return static_cast<int>(items.size()); }
  double gain(int item) const { return items[item].cost; }
  double gain_of(std::span<const double> reply) const;
  /// The block's part of a reply of the oracle, counted from rest.
  std::vector<double> from_rest(std::span<const double> reply) const;
  /// Whether 0 meets all sides under the loosest tenders.
  bool may_rest() const;
  /// Whether it may rest, and no side needs a column to stay up.
  bool packs() const;
  /// Drops the sides at `rows`, which rise, and hold no leader's column.
  void drop_sides(std::span<const int> rows);

  int scenario = 0;
  std::vector<int> columns;   ///< By item: the follower's column.
  std::vector<double> rests;  ///< By item.
  std::vector<double> signs;  ///< By item: −1 where it counts downwards.
  /// Costs are gains. The lower bound is 0, but for an item whose rest would be infinite.
  std::vector<Column> items;
  double gain_at_rest = 0;
  double least_gain = 0;  ///< Over the bounds.
  zero_sum::CostFloor floor;
  std::vector<double> leader_costs;  ///< By item.
  double cost_at_rest = 0;
  double least_cost = 0;  ///< For the leader, over the bounds.

  /// None is implied by the bounds, and no tender holds a fixed column.
  std::vector<RowSide> sides;
  std::vector<SparseVector> loads;  ///< By item: its entries, by side.
  /// By item: the literals that leave it no room, whatever the other items do.
  std::vector<std::vector<Literal>> blockers;
  /// By item: whether it is binary, has one blocker in a side of its own, and otherwise only takes room in
  /// sides that no leader's column and no negative entry is in. Such *plain* items can stand in for one
  /// another.
  std::vector<bool> plain;
  std::vector<SparseVector> weights;  ///< By item: its loads on the sides without a tender.
  /// By link, once price_links() has found them: bounds on the duals.
  std::optional<std::vector<double>> prices;
  bool whole_vertices = false;
  std::vector<Rung> ladder;  ///< Empty until build_ladder().

 private:
  void choose_rests(const LinkedBlock& block);
  void index_sides();
};

/// All scenarios' blocks, and what each scenario's fixed columns cost the leader.
struct GainBlocks {
  explicit GainBlocks(const Problem& problem);

  std::vector<GainBlock> blocks;
  std::vector<double> fixed_costs;
  /// Rows in the leader's columns that every decision with a reply meets.
  std::vector<Row> implied_rows;
};

}  // namespace twostage::interdiction
