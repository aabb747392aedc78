#include "exact/sparse_lu.h"

#include <set>

namespace twostage::exact {
namespace {

/// The part of the matrix that is still to be eliminated.
class ActiveMatrix {
 public:
  ActiveMatrix(std::vector<SparseLu::SparseRow> rows, int columns)
      : rows_(std::move(rows)), columns_(columns) {
    for (int i = 0; i < std::ssize(rows_); ++i) {
      for (const auto& entry : rows_[i]) columns_[entry.first].insert(i);
      list(short_rows_, rows_[i], i);
    }
    for (int j = 0; j < columns; ++j) list(short_columns_, columns_[j], j);
  }

  bool empty() const { return short_rows_.empty(); }

  SparseLu::Pivot eliminate(Effort& effort) {
    SparseLu::Pivot pivot = choose_pivot();
    short_rows_.erase({rows_[pivot.row].size(), pivot.row});
    pivot.rest = std::move(rows_[pivot.row]);
    for (const auto& [j, value] : pivot.rest) {
      short_columns_.erase({columns_[j].size(), j});
      columns_[j].erase(pivot.row);
    }
    pivot.value = std::move(pivot.rest.extract(pivot.column).mapped());
    for (const int i : std::exchange(columns_[pivot.column], {})) {
      short_rows_.erase({rows_[i].size(), i});
      Rational factor = rows_[i].extract(pivot.column).mapped() / pivot.value;
      subtract(i, factor, pivot.rest);
      list(short_rows_, rows_[i], i);
      effort.count(2 * std::ssize(pivot.rest) + 2, factor);
      pivot.multipliers.emplace_back(i, std::move(factor));
    }
    for (const auto& [j, value] : pivot.rest) list(short_columns_, columns_[j], j);
    return pivot;
  }

 private:
  using ByLength = std::set<std::pair<std::size_t, int>>;

  static void list(ByLength& lines, const auto& line, int index) {
    if (!line.empty()) lines.emplace(line.size(), index);
  }

  /// A row with one entry, or else the shortest row of the shortest column.
  SparseLu::Pivot choose_pivot() const {
    const auto [length, row] = *short_rows_.begin();
    if (length == 1) return {row, rows_[row].begin()->first};
    const int column = short_columns_.begin()->second;
    const auto shorter = [&](int a, int b) { return rows_[a].size() < rows_[b].size(); };
    return {*std::min_element(columns_[column].begin(), columns_[column].end(), shorter), column};
  }

  void subtract(int i, const Rational& factor, const SparseLu::SparseRow& source) {
    for (const auto& [j, value] : source) {
      const auto [entry, filled] = rows_[i].try_emplace(j);
      if (filled) columns_[j].insert(i);
      entry->second -= factor * value;
      if (sgn(entry->second) != 0) continue;
      rows_[i].erase(entry);
      columns_[j].erase(i);
    }
  }

  std::vector<SparseLu::SparseRow> rows_;
  std::vector<std::set<int>> columns_;
  ByLength short_rows_;
  ByLength short_columns_;
};

}  // namespace

bool SparseLu::factorise(std::vector<SparseRow> rows, int columns, Effort& effort) {
  constexpr long kWorkPerEntry = 500;
  rows_ = static_cast<int>(rows.size());
  columns_ = columns;
  pivots_.clear();
  for (const SparseRow& row : rows) effort.count(kWorkPerEntry * std::ssize(row));
  ActiveMatrix active(std::move(rows), columns);
  while (!active.empty() && !effort.exhausted()) pivots_.push_back(active.eliminate(effort));
  return active.empty();
}

Point SparseLu::solve(Point sides, Effort& effort) const {
  for (const Pivot& pivot : pivots_) {
    if (sgn(sides[pivot.row]) == 0) continue;
    for (const auto& [i, factor] : pivot.multipliers) sides[i] -= factor * sides[pivot.row];
    effort.count(std::ssize(pivot.multipliers), sides[pivot.row]);
  }
  Point solution(columns_);
  for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
    Rational& side = sides[pivot->row];
    for (const auto& [j, value] : pivot->rest) side -= value * solution[j];
    solution[pivot->column] = side / pivot->value;
    effort.count(std::ssize(pivot->rest) + 1, side);
  }
  return solution;
}

Point SparseLu::solve_transposed(Point costs, Effort& effort) const {
  Point solution(rows_);
  for (const Pivot& pivot : pivots_) {
    if (sgn(costs[pivot.column]) == 0) continue;
    solution[pivot.row] = costs[pivot.column] / pivot.value;
    for (const auto& [j, value] : pivot.rest) costs[j] -= value * solution[pivot.row];
    effort.count(std::ssize(pivot.rest) + 1, solution[pivot.row]);
  }
  for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
    for (const auto& [i, factor] : pivot->multipliers) solution[pivot->row] -= factor * solution[i];
    effort.count(std::ssize(pivot->multipliers), solution[pivot->row]);
  }
  return solution;
}

}  // namespace twostage::exact
