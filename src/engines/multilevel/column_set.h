#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace twostage::multilevel {

/// A set of columns, a bit for each. Sets that meet have the same length.
using ColumnSet = std::vector<std::uint64_t>;
using ColumnView = std::span<const std::uint64_t>;

inline constexpr int kColumnsPerWord = 64;

inline ColumnSet no_columns(int count) {
  return ColumnSet((count + kColumnsPerWord - 1) / kColumnsPerWord);
}

inline bool contains(ColumnView set, int column) {
  return (set[column / kColumnsPerWord] >> (column % kColumnsPerWord) & 1) != 0;
}

inline void put(ColumnSet& set, int column, bool member = true) {
  const std::uint64_t bit = std::uint64_t{1} << (column % kColumnsPerWord);
  std::uint64_t& word = set[column / kColumnsPerWord];
  word = member ? word | bit : word & ~bit;
}

inline bool meet(ColumnView a, ColumnView b) {
  std::uint64_t common = 0;
  for (std::size_t w = 0; w < a.size(); ++w) common |= a[w] & b[w];
  return common != 0;
}

inline bool is_subset(ColumnView part, ColumnView whole) {
  std::uint64_t outside = 0;
  for (std::size_t w = 0; w < part.size(); ++w) outside |= part[w] & ~whole[w];
  return outside == 0;
}

inline int count_common(ColumnView a, ColumnView b) {
  int count = 0;
  for (std::size_t w = 0; w < a.size(); ++w) count += std::popcount(a[w] & b[w]);
  return count;
}

template <typename Visitor>
void for_each_common(ColumnView a, ColumnView b, Visitor visit) {
  for (int w = 0; w < std::ssize(a); ++w) {
    for (std::uint64_t rest = a[w] & b[w]; rest != 0; rest &= rest - 1)
      visit(w * kColumnsPerWord + std::countr_zero(rest));
  }
}

}  // namespace twostage::multilevel
