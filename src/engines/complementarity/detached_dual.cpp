#include "engines/complementarity/detached_dual.h"

namespace twostage::complementarity {

DetachedDual::DetachedDual(const Block& block, std::vector<int> pairs, const SingleLevel& model,
                           const Stop& stop)
    : pairs_(std::move(pairs)), lp_(make_lp(block.milp, stop)) {
  std::vector<double> squares(block.columns.size());
  for (const Row& row : block.milp.rows) {
    for (const auto& [j, value] : row.entries) squares[j] += value * value;
  }
  for (const int pair : pairs_) {
    const auto column = std::ranges::find(block.columns, model.pairs[pair].multiplier);
    columns_.push_back(static_cast<int>(column - block.columns.begin()));
    norms_.push_back(std::sqrt(squares[columns_.back()]));
  }
}

std::vector<DetachedDual> detach_duals(Milp& milp, const SingleLevel& model, int leader_columns,
                                       const Stop& stop) {
  std::vector<int> pair_of(milp.columns.size(), -1);
  std::vector<bool> in_pair(milp.columns.size() + milp.rows.size());
  for (int k = 0; k < std::ssize(model.pairs); ++k) {
    pair_of[model.pairs[k].multiplier] = k;
    in_pair[model.pairs[k].variable] = true;
  }
  const auto is_primal_column = [&](int j) {
    return j < leader_columns || in_pair[j] || milp.columns[j].integer || milp.columns[j].cost != 0;
  };
  const auto is_primal_row = [&](int i) -> bool { return in_pair[milp.column_count() + i]; };
  Milp open = milp;
  for (Row& row : open.rows) drop_fixed_columns(row, open.columns);
  std::vector<DetachedDual> duals;
  for (const Block& block : split_into_blocks(std::move(open))) {
    if (std::ranges::any_of(block.columns, is_primal_column) ||
        std::ranges::any_of(block.rows, is_primal_row))
      continue;
    std::vector<int> pairs;
    for (const int j : block.columns) {
      if (pair_of[j] >= 0) pairs.push_back(pair_of[j]);
    }
    if (pairs.empty() || block.rows.empty()) continue;
    duals.emplace_back(block, std::move(pairs), model, stop);
    for (const int i : block.rows) milp.rows[i] = {};
  }
  return duals;
}

}  // namespace twostage::complementarity
