#pragma once

#include <functional>

#include "model/milp.h"

namespace twostage {

/// Columns and rows that share no entry with the rest, both rising.
struct ConnectedPart {
  std::vector<int> columns;
  std::vector<int> rows;
};

/// The parts of a matrix. An empty row or column is a part of its own.
std::vector<ConnectedPart> connected_parts(int columns, int rows,
                                           const std::function<const SparseVector&(int row)>& entries_of,
                                           bool zeros_connect);

/// A part of a MILP that shares no row with the rest.
struct Block {
  Milp milp;
  std::vector<int> columns;  ///< Where each of its columns came from.
  std::vector<int> rows;     ///< Likewise.
};

/// The blocks of `milp`, the smallest first. Fixed columns and empty rows are in none; rows must not hold
/// a fixed column.
std::vector<Block> split_into_blocks(Milp milp);

/// Moves the fixed columns of `row` into its sides, drops its zeros, and returns the fixed columns' share.
double drop_fixed_columns(Row& row, std::span<const Column> columns);

}  // namespace twostage
