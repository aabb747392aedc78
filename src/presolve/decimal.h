// Arithmetic on doubles that stand for decimals, each for the shortest one that reads back as it.
// A result that no double stands for is NaN, and so is whatever is computed from it.
#pragma once

#include <cmath>

namespace twostage::reduction {

/// An infinite value counts as whole.
inline bool is_whole(double value) {
  return value == std::rint(value);
}

double exact_sum(double left, double right);
double exact_product(double left, double right);
double exact_quotient(double dividend, double divisor);

}  // namespace twostage::reduction
