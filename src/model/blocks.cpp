#include "model/blocks.h"

#include "util/disjoint_sets.h"

namespace twostage {

std::vector<ConnectedPart> connected_parts(int columns, int rows,
                                           const std::function<const SparseVector&(int row)>& entries_of,
                                           bool zeros_connect) {
  DisjointSets sets(columns + rows);
  for (int i = 0; i < rows; ++i) {
    for (const auto& [j, value] : entries_of(i)) {
      if (value != 0 || zeros_connect) sets.join(columns + i, j);
    }
  }
  std::vector<ConnectedPart> parts(columns + rows);
  for (int j = 0; j < columns; ++j) parts[sets.find(j)].columns.push_back(j);
  for (int i = 0; i < rows; ++i) parts[sets.find(columns + i)].rows.push_back(i);
  std::erase_if(parts, [](const ConnectedPart& part) { return part.columns.empty() && part.rows.empty(); });
  return parts;
}

std::vector<Block> split_into_blocks(Milp milp) {
  const auto entries_of = [&](int i) -> const SparseVector& { return milp.rows[i].entries; };
  const auto fixed = [&](int j) { return milp.columns[j].lower >= milp.columns[j].upper; };
  std::vector<Block> blocks;
  std::vector<int> place(milp.columns.size());
  for (ConnectedPart& part : connected_parts(milp.column_count(), milp.row_count(), entries_of, true)) {
    if (std::ranges::all_of(part.columns, fixed)) continue;
    Block& block = blocks.emplace_back(Block{{}, std::move(part.columns), std::move(part.rows)});
    for (const int j : block.columns) place[j] = block.milp.add_column(milp.columns[j]);
    for (const int i : block.rows) {
      for (Entry& entry : milp.rows[i].entries) entry.index = place[entry.index];
      block.milp.add_row(std::move(milp.rows[i]));
    }
  }
  std::ranges::sort(
      blocks, {}, [](const Block& block) { return std::pair(block.columns.size(), block.columns.front()); });
  return blocks;
}

double drop_fixed_columns(Row& row, std::span<const Column> columns) {
  double share = 0;
  std::erase_if(row.entries, [&](const Entry& entry) {
    const Column& column = columns[entry.index];
    if (column.lower < column.upper) return entry.value == 0;
    share += entry.value * column.lower;
    return true;
  });
  row.lower -= share;
  row.upper -= share;
  return share;
}

}  // namespace twostage
