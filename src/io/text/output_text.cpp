#include "io/text/output_text.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include "io/text/encoding.h"

namespace twostage {
namespace {

bool is_control_character(char letter) {
  return static_cast<unsigned char>(letter) < ' ';
}

/// Most values of a solution do, and need no formatting.
bool prints_as_digit(double value) {
  constexpr double kLargestDigit = 9;
  return value >= 0 && value <= kLargestDigit && value == std::rint(value);
}

char digit(double value) {
  return static_cast<char>('0' + static_cast<int>(value));
}

}  // namespace

void append_round_trip(std::string& text, double value) {
  if (prints_as_digit(value)) {
    text += digit(value);
  } else {
    fmt::format_to(std::back_inserter(text), "{}", value);
  }
}

std::string round_trip(double value) {
  std::string text;
  append_round_trip(text, value);
  return text;
}

std::string short_number(double value) {
  if (prints_as_digit(value)) return {digit(value)};
  constexpr int kDigits = 12;
  std::array<char, 2 * kDigits> text{};
  return {text.data(),
          std::to_chars(text.begin(), text.end(), value, std::chars_format::general, kDigits).ptr};
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string csv_text(std::string_view text) {
  std::string field = valid_utf8(text);
  if (field.find_first_of("=+-@'\t\r") == 0) field.insert(field.begin(), '\'');
  if (field.find_first_of("\",; \t\r\n") == std::string::npos) return field;
  std::string quoted = "\"";
  for (const char letter : field) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char letter : valid_utf8(text)) {
    if (letter == '<' || letter == '>' || letter == '&' || letter == '"') {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      escaped += is_control_character(letter) ? ' ' : letter;
    }
  }
  for (const std::string_view forbidden : {"\uFFFE", "\uFFFF"}) {  // in XML, even as references
    for (auto at = escaped.find(forbidden); at != std::string::npos; at = escaped.find(forbidden, at))
      escaped.replace(at, forbidden.size(), "\uFFFD");
  }
  return escaped;
}

namespace json_text {

std::string string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : valid_utf8(text)) {
    if (is_control_character(letter)) {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(letter));
      continue;
    }
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

void append_number(std::string& text, double value) {
  if (std::isfinite(value)) {
    append_round_trip(text, value);
  } else {
    text += "null";
  }
}

std::string number(double value) {
  std::string text;
  append_number(text, value);
  return text;
}

std::string array(const std::vector<std::string>& values) {
  return '[' + joined(values, ", ") + ']';
}

const char* before_list_item(std::size_t index) {
  return index == 0 ? "\n    " : ",\n    ";
}

const char* list_end(std::size_t count) {
  return count == 0 ? "]" : "\n  ]";
}

std::string list(const std::vector<std::string>& values) {
  std::string text = "[";
  for (std::size_t k = 0; k < values.size(); ++k) text.append(before_list_item(k)).append(values[k]);
  return text += list_end(values.size());
}

std::string object(const Members& members) {
  std::string text = "{";
  for (const auto& [key, value] : members) {
    text.append(text.size() > 1 ? ", " : "").append(string(key)).append(": ").append(value);
  }
  return text += '}';
}

std::string further_members(const Members& members) {
  std::string text;
  for (const auto& [key, value] : members)
    text.append(",\n  ").append(string(key)).append(": ").append(value);
  return text;
}

std::string open_document(const Members& members) {
  return fmt::format("{{\n  \"format_version\": {}", kFormatVersion) + further_members(members);
}

std::string document(const Members& members) {
  return open_document(members) + kDocumentEnd;
}

}  // namespace json_text
}  // namespace twostage
