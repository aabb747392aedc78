#include "backend/sparse/nucleus.h"

namespace twostage::sparse_lu {
namespace {

constexpr int kAnyRow = -1;
constexpr int kLinesSearched = 4;
constexpr double kPivotThreshold = 0.05;  // of the largest entry in the column

template <typename Item>
Item take(std::vector<Item>& items, typename std::vector<Item>::iterator place) {
  const Item item = *place;
  *place = items.back();
  items.pop_back();
  return item;
}

}  // namespace

void CountLists::reset(int items, int largest_count) {
  heads_.assign(largest_count + 1, kEnd);
  next_.resize(items);
  previous_.resize(items);
}

void CountLists::insert(int item, int count) {
  next_[item] = heads_[count];
  previous_[item] = kEnd;
  if (heads_[count] != kEnd) previous_[heads_[count]] = item;
  heads_[count] = item;
}

void CountLists::erase(int item, int count) {
  (previous_[item] == kEnd ? heads_[count] : next_[previous_[item]]) = next_[item];
  if (next_[item] != kEnd) previous_[next_[item]] = previous_[item];
}

void Nucleus::reset(int rows) {
  for (const int row : used_rows_) rows_[row].clear();
  used_rows_.clear();
  rows_.resize(rows);
  multipliers_.resize(rows);
  met_in_.resize(rows);
  size_ = 0;
}

void Nucleus::add_column(int variable, std::span<const Entry> active, std::span<const Entry> upper) {
  if (size_ == std::ssize(columns_)) columns_.emplace_back();
  Column& column = columns_[size_];
  column.variable = variable;
  column.active.assign(active.begin(), active.end());
  column.upper.assign(upper.begin(), upper.end());
  for (const Entry& entry : active) {
    if (rows_[entry.index].empty()) used_rows_.push_back(entry.index);
    rows_[entry.index].push_back(size_);
  }
  ++size_;
}

void Nucleus::close() {
  longest_ = std::max(size_, static_cast<int>(used_rows_.size()));
  column_lists_.reset(size_, longest_);
  row_lists_.reset(static_cast<int>(rows_.size()), longest_);
  for (int c = 0; c < size_; ++c) column_lists_.insert(c, static_cast<int>(columns_[c].active.size()));
  for (const int row : used_rows_) row_lists_.insert(row, static_cast<int>(rows_[row].size()));
}

void Nucleus::consider(int column, int only_row, Choice& choice) {
  const SparseVector& entries = columns_[column].active;
  double largest = 0;
  for (const Entry& entry : entries) largest = std::max(largest, std::abs(entry.value));
  const double least = std::max(tolerance::simplex::kSparseSingular, kPivotThreshold * largest);
  for (const auto& [row, value] : entries) {
    if (std::abs(value) < least || (only_row != kAnyRow && row != only_row)) continue;
    const long fill = (std::ssize(entries) - 1) * (std::ssize(rows_[row]) - 1);
    if (fill < choice.fill || (fill == choice.fill && std::abs(value) > std::abs(choice.pivot->value)))
      choice = {Pivot{column, row, value}, fill};
  }
  work += 5 + 2 * std::ssize(entries);
}

std::optional<Nucleus::Pivot> Nucleus::choose_pivot() {
  Choice choice;
  int searched = 0;
  for (int count = 1; count <= longest_; ++count) {
    const auto suffices = [&] {
      return choice.pivot && (searched >= kLinesSearched || choice.fill <= (count - 1L) * (count - 1));
    };
    for (int c = column_lists_.first(count); c != CountLists::kEnd; c = column_lists_.next(c)) {
      consider(c, kAnyRow, choice);
      if (choice.pivot) ++searched;
      if (suffices()) return choice.pivot;
    }
    for (int row = row_lists_.first(count); row != CountLists::kEnd; row = row_lists_.next(row)) {
      for (const int c : rows_[row]) consider(c, row, choice);
      if (choice.pivot) ++searched;
      if (suffices()) return choice.pivot;
    }
  }
  return choice.pivot;
}

void Nucleus::update_column(int place, const Pivot& pivot, int step) {
  SparseVector& entries = columns_[place].active;
  column_lists_.erase(place, static_cast<int>(entries.size()));
  const double factor = take(entries, std::ranges::find(entries, pivot.row, &Entry::index)).value;
  const SparseVector& lower = columns_[pivot.column].active;
  if (std::abs(factor) >= kDropped) {
    columns_[place].upper.push_back({step, factor});
    ++updates_;
    for (auto& [row, value] : entries) {
      value -= factor * multipliers_[row];
      met_in_[row] = updates_;
    }
    for (const auto& [row, multiplier] : lower) {
      if (met_in_[row] == updates_) continue;
      entries.push_back({row, -factor * multiplier});
      rows_[row].push_back(place);
    }
  }
  column_lists_.insert(place, static_cast<int>(entries.size()));
  work += 15 + 2 * std::ssize(entries) + std::ssize(lower);
}

void Nucleus::eliminate(const Pivot& pivot, int step) {
  SparseVector& lower = columns_[pivot.column].active;
  column_lists_.erase(pivot.column, static_cast<int>(lower.size()));
  for (const Entry& entry : lower) {
    std::vector<int>& row = rows_[entry.index];
    row_lists_.erase(entry.index, static_cast<int>(row.size()));
    take(row, std::ranges::find(row, pivot.column));
  }
  std::erase_if(lower, [&](const Entry& entry) {
    if (entry.index == pivot.row) return true;
    const bool vanishes = std::abs(entry.value) < kDropped;
    if (vanishes) row_lists_.insert(entry.index, static_cast<int>(rows_[entry.index].size()));
    return vanishes;
  });
  for (auto& [row, value] : lower) {
    value /= pivot.value;
    multipliers_[row] = value;
  }
  for (const int place : rows_[pivot.row]) update_column(place, pivot, step);
  for (const Entry& entry : lower) {
    multipliers_[entry.index] = 0;
    row_lists_.insert(entry.index, static_cast<int>(rows_[entry.index].size()));
  }
}

}  // namespace twostage::sparse_lu
