#include "presolve/decimal.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

#include "model/precision.h"

namespace twostage::reduction {
namespace {

constexpr double kInexact = std::numeric_limits<double>::quiet_NaN();
/// Every decimal of up to 15 digits survives the way to a double and back.
constexpr int kSafeDigits = std::numeric_limits<double>::digits10;
constexpr double kSafeWhole = 1e15;

using Buffer = std::array<char, 40>;

bool is_safe_whole(double value) {
  return std::abs(value) < kSafeWhole && is_whole(value);
}

double to_double(Decimal decimal) {
  if (decimal.digits == 0) return 0;
  for (; decimal.digits % 10 == 0; decimal.digits /= 10) ++decimal.exponent;
  Buffer text;
  const char* end = fmt::format_to(text.data(), "{}e{}", decimal.digits, decimal.exponent);
  double value = 0;
  std::from_chars(text.data(), end, value);
  return as_written(value) == decimal ? value : kInexact;
}

}  // namespace

double exact_sum(double left, double right) {
  const bool plain = left == 0 || right == 0 || !std::isfinite(left) || !std::isfinite(right);
  if (plain || (is_safe_whole(left) && is_safe_whole(right))) return left + right + 0.0;
  // Where numbers that are in doubt cancel, the doubt would outgrow the last digits of the sum.
  constexpr double kMostCancelled = 16;
  const bool cancels = left != -right && kMostCancelled * std::abs(left + right) < std::abs(left);
  if (cancels && doubt_of(left) + doubt_of(right) > 0) return kInexact;
  Decimal coarse = as_written(left);
  Decimal fine = as_written(right);
  if (coarse.exponent < fine.exponent) std::swap(coarse, fine);
  for (; coarse.exponent > fine.exponent; --coarse.exponent) {
    if (__builtin_mul_overflow(coarse.digits, 10, &coarse.digits)) return kInexact;
  }
  return __builtin_add_overflow(coarse.digits, fine.digits, &fine.digits) ? kInexact : to_double(fine);
}

double exact_product(double left, double right) {
  const auto plain = [](double value) { return value == 0 || std::abs(value) == 1 || !std::isfinite(value); };
  const bool whole = is_safe_whole(left) && is_safe_whole(right) && is_safe_whole(left * right);
  if (whole || plain(left) || plain(right)) return left * right + 0.0;
  Decimal product = as_written(left);
  const Decimal factor = as_written(right);
  product.exponent += factor.exponent;
  return __builtin_mul_overflow(product.digits, factor.digits, &product.digits) ? kInexact
                                                                                : to_double(product);
}

double exact_quotient(double dividend, double divisor) {
  double quotient = dividend / divisor + 0.0;
  if (!std::isfinite(dividend) || exact_product(quotient, divisor) == dividend) return quotient;
  Buffer text;
  const char* end =
      std::to_chars(text.begin(), text.end(), quotient, std::chars_format::general, kSafeDigits).ptr;
  std::from_chars(text.data(), end, quotient);
  return exact_product(quotient, divisor) == dividend ? quotient : kInexact;
}

}  // namespace twostage::reduction
