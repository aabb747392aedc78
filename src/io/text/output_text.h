// Names and numbers as JSON, CSV and XML spell them. Whatever a name holds, it stays text.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace twostage {

/// The shortest digits that read back as `value`.
std::string round_trip(double value);
void append_round_trip(std::string& text, double value);
/// For people: round-off is hidden.
std::string short_number(double value);
void append_short_number(std::string& text, double value);
/// For people, in six digits.
void append_probability(std::string& text, double value);

std::string joined(const std::vector<std::string>& parts, std::string_view separator);

/// One field. A spreadsheet would run a text that starts with =, +, - or @, so that gets a leading
/// apostrophe, and so does one that starts with an apostrophe: dropping one gives the name back.
std::string csv_text(std::string_view text);

std::string xml_text(std::string_view text);

namespace json_text {

/// Keys, and values that are JSON already.
using Members = std::vector<std::pair<std::string, std::string>>;

inline constexpr int kFormatVersion = 1;

std::string string(std::string_view text);
/// null where `value` is not finite.
std::string number(double value);
void append_number(std::string& text, double value);
std::string array(const std::vector<std::string>& values);
std::string strings(std::vector<std::string> texts);
/// An array with a line for each value, as a member of a document.
std::string list(const std::vector<std::string>& values);
/// What list() writes after its bracket, for one that is written piece by piece.
const char* before_list_item(std::size_t index);
const char* list_end(std::size_t count);
std::string object(const Members& members);
/// The lines of members that follow others in a document.
std::string further_members(const Members& members);
/// A document up to its last member: format_version, then a line for each.
std::string open_document(const Members& members);
inline constexpr const char* kDocumentEnd = "\n}\n";
/// A whole file.
std::string document(const Members& members);

}  // namespace json_text
}  // namespace twostage
