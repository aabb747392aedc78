#include "exact/rounded_data.h"

#include <array>
#include <charconv>

namespace twostage::exact {

bool looks_rounded(double value) {
  constexpr int kMostWrittenCharacters = 14;  // 13 digits and the point
  if (value == std::rint(value)) return false;
  std::array<char, 32> text{};
  char* const end =
      std::to_chars(text.begin(), text.end(), std::abs(value), std::chars_format::scientific).ptr;
  return std::find(text.begin(), end, 'e') - text.begin() > kMostWrittenCharacters;
}

double hidden_unit(const SparseVector& values) {
  const auto rounded = [](const Entry& entry) { return looks_rounded(entry.value); };
  return std::any_of(values.begin(), values.end(), rounded) ? common_step(values) : 0;
}

}  // namespace twostage::exact
