// Beside a coefficient some 1e8 times their size, an LP loses the other terms of a row in round-off. Such a
// one is mostly the penalty of a column that is never negative, and lowering it gives a relaxation.
#pragma once

#include "model/milp.h"

namespace twostage {

/// In multiples of an ordinary coefficient: the most that is safe, and what a penalty is lowered to.
inline constexpr double kLargestSafePenalty = 5e7;
inline constexpr double kPenaltyCap = 1e6;

/// Caps the penalties on continuous columns, which only relaxes entries·x ≤ side. False if there is none.
inline bool cap_penalties(SparseVector& entries, std::span<const Column> columns) {
  double smallest = kInfinity;
  for (const Entry& entry : entries)
    smallest = entry.value == 0 ? smallest : std::min(smallest, std::abs(entry.value));
  bool capped = false;
  for (auto& [j, value] : entries) {
    if (columns[j].integer || columns[j].lower < 0 || value <= kLargestSafePenalty * smallest) continue;
    value = kPenaltyCap * smallest;
    capped = true;
  }
  return capped;
}

}  // namespace twostage
