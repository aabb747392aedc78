#include "backend/compact/matrix.h"

#include "backend/lp_data.h"

namespace twostage::compact {

Matrix::Matrix(int columns, std::span<const Row> rows) : by_column_(columns) {
  std::vector<int> counts(columns);
  for (const Row& row : rows) {
    for (const Entry& entry : row.entries) ++counts[entry.index];
  }
  for (int j = 0; j < columns; ++j) by_column_[j].reserve(counts[j]);
  by_row_.reserve(rows.size());
  for (const Row& row : rows) add_row(row.entries);
}

void Matrix::set(int row, int column, double value) {
  std::ranges::find(by_row_[row], column, &Entry::index)->value = value;
  std::ranges::lower_bound(by_column_[column], row, {}, &Entry::index)->value = value;
}

void Matrix::add_row(SparseVector entries) {
  for (const auto& [j, value] : entries) by_column_[j].push_back({rows(), value});
  by_row_.push_back(std::move(entries));
}

void Matrix::remove_rows(std::span<const int> rows) {
  for (std::size_t i = rows.front(); i < by_row_.size(); ++i) {
    for (const Entry& entry : by_row_[i]) by_column_[entry.index].pop_back();
  }
  erase_places(by_row_, rows, 0);
  for (int i = rows.front(); i < std::ssize(by_row_); ++i) {
    for (const auto& [j, value] : by_row_[i]) by_column_[j].push_back({i, value});
  }
}

}  // namespace twostage::compact
