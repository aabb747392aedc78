// Sets of leader columns, as bits.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace twostage::zero_sum {

using Word = std::uint64_t;
using ColumnSet = std::vector<Word>;
using SetView = std::span<const Word>;

inline constexpr int kWordBits = 64;

inline bool contains(SetView set, int column) {
  return ((set[column / kWordBits] >> (column % kWordBits)) & 1) != 0;
}

inline void insert(ColumnSet& set, int column) {
  set[column / kWordBits] |= Word{1} << (column % kWordBits);
}

inline void remove(ColumnSet& set, int column) {
  set[column / kWordBits] &= ~(Word{1} << (column % kWordBits));
}

inline int count_common(SetView left, SetView right) {
  int count = 0;
  for (std::size_t w = 0; w < left.size(); ++w) count += std::popcount(left[w] & right[w]);
  return count;
}

inline bool intersect(SetView left, SetView right) {
  for (std::size_t w = 0; w < left.size(); ++w) {
    if ((left[w] & right[w]) != 0) return true;
  }
  return false;
}

/// Returns whether any column is left.
inline bool keep_common(ColumnSet& set, SetView other) {
  Word any = 0;
  for (std::size_t w = 0; w < set.size(); ++w) any |= set[w] &= other[w];
  return any != 0;
}

/// `visit` may remove columns from either set.
inline void for_each_common(SetView left, SetView right, auto visit) {
  for (std::size_t w = 0; w < left.size(); ++w) {
    for (Word rest = left[w] & right[w]; rest != 0; rest &= rest - 1)
      visit(static_cast<int>(w) * kWordBits + std::countr_zero(rest));
  }
}

/// Sets of one width in one array, each with the gain of the reply that it closes.
class SetList {
 public:
  explicit SetList(std::size_t words) : words_(words) {}

  int size() const { return static_cast<int>(gains_.size()); }
  SetView operator[](int k) const { return {bits_.data() + k * words_, words_}; }
  double gain(int k) const { return gains_[k]; }
  void add(SetView set, double gain) {
    for (const Word word : set) bits_.push_back(word);
    gains_.push_back(gain);
  }
  void drop_first(int count) {
    bits_.erase(bits_.begin(), bits_.begin() + static_cast<long>(count * words_));
    gains_.erase(gains_.begin(), gains_.begin() + count);
  }

 private:
  std::size_t words_;
  std::vector<Word> bits_;
  std::vector<double> gains_;
};

}  // namespace twostage::zero_sum
