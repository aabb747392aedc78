#include "solve/horizon/siblings.h"

namespace twostage::horizon {

Siblings::Siblings(const Problem& tree, int period)
    : tree_(tree), period_(tree.scenario_tree->periods[period]) {
  listed_.core.columns.resize(period_.columns.size());
  listed_.core.rows.resize(period_.rows.size());
  listed_.scenarios.clear();
}

int Siblings::first_copy(int column) const {
  for (const ScenarioTree::Period& period : tree_.scenario_tree->periods) {
    const auto after = std::ranges::upper_bound(period.columns, column);
    if (after != period.columns.begin() && column < after[-1] + period.nodes) return after[-1];
  }
  return column;
}

void Siblings::add(const Stage& stage, int node, double probability) {
  using enum Change::Kind;
  std::vector<Change>& changes = listed_.scenarios.emplace_back().changes;
  for (int j = 0; j < std::ssize(period_.columns); ++j) {
    const Column& column = stage.columns()[period_.columns[j] + node - tree_.leader_columns];
    changes.push_back({Cost, -1, j, column.cost / probability});
    changes.push_back({ColumnLower, -1, j, column.lower});
    changes.push_back({ColumnUpper, -1, j, column.upper});
  }
  for (int i = 0; i < std::ssize(period_.rows); ++i) {
    const StageRow& own = stage.all_rows()[period_.rows[i] + node - tree_.leader_rows];
    const Row row = own.joined(tree_.leader_columns);
    changes.push_back({RowLower, i, -1, row.lower});
    changes.push_back({RowUpper, i, -1, row.upper});
    for (const auto& [j, value] : row.entries) changes.push_back({Coefficient, i, first_copy(j), value});
  }
}

}  // namespace twostage::horizon
