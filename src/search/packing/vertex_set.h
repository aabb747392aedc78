#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace twostage::packing {

/// A set of up to 64·kWords vertices. Its size is fixed so that the loops over words unroll.
template <int kWords>
struct VertexSet {
  std::array<std::uint64_t, kWords> words{};

  void insert(int vertex) { words[vertex / 64] |= std::uint64_t{1} << (vertex % 64); }
  void erase(int vertex) { words[vertex / 64] &= ~(std::uint64_t{1} << (vertex % 64)); }

  bool empty() const {
    std::uint64_t any = 0;
    for (const std::uint64_t word : words) any |= word;
    return any == 0;
  }
  int size() const {
    int count = 0;
    for (const std::uint64_t word : words) count += std::popcount(word);
    return count;
  }
  /// −1 where empty.
  int first() const {
    for (int w = 0; w < kWords; ++w) {
      if (words[w] != 0) return 64 * w + std::countr_zero(words[w]);
    }
    return -1;
  }
  template <typename Visit>
  void for_each(Visit visit) const {
    for (int w = 0; w < kWords; ++w) {
      for (std::uint64_t rest = words[w]; rest != 0; rest &= rest - 1) visit(64 * w + std::countr_zero(rest));
    }
  }

  VertexSet operator&(VertexSet other) const {
    for (int w = 0; w < kWords; ++w) other.words[w] &= words[w];
    return other;
  }
  VertexSet without(VertexSet other) const {
    for (int w = 0; w < kWords; ++w) other.words[w] = words[w] & ~other.words[w];
    return other;
  }
};

}  // namespace twostage::packing
