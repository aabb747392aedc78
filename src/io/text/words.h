// Keywords and numbers, as all text formats spell them.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace twostage {

/// In files, magnitudes from this one up are infinite.
inline constexpr double kFileInfinity = 1e20;

/// Spaces, tabs, line ends and the other control characters.
inline bool is_blank(char letter) {
  return static_cast<unsigned char>(letter) <= ' ';
}

inline bool is_digit(char letter) {
  return letter >= '0' && letter <= '9';
}

inline char upper_case(char letter) {
  return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
}

/// Whether the two are equal, letter case aside.
inline bool same_word(std::string_view left, std::string_view right) {
  if (left.size() != right.size()) return false;
  for (std::size_t k = 0; k < left.size(); ++k) {
    if (upper_case(left[k]) != upper_case(right[k])) return false;
  }
  return true;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> keywords);

/// True for MAX and its longer spellings, false for MIN and its, and nothing for any other word.
std::optional<bool> means_maximise(std::string_view word);

std::string_view trimmed(std::string_view text);

/// `word` for a message: in quotes, and cut short if it is long.
std::string in_quotes(std::string_view word);

/// The value of a decimal number, with an E or a Fortran D exponent, or of inf; NaN for any other word.
double parse_number(std::string_view word);

/// The message for a word that parse_number() refuses.
std::string not_a_number(std::string_view word);

}  // namespace twostage
