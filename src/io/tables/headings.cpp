#include "io/tables/headings.h"

#include <fmt/core.h>

#include "io/tables/cell_number.h"
#include "io/text/nearest_name.h"

namespace twostage::table {
namespace {

using Kind = RandomData::Kind;
using Role = Heading::Role;

/// The headings are sought among so many records.
constexpr int kMostTitles = 50;
constexpr std::size_t kLongestHeading = 1000;

bool is_row(std::string_view name, const FileModel& model) {
  return model.row_names.contains(name) || name == model.objective_name;
}

void add_pair_meanings(std::string_view left, std::string_view right, const FileModel& model,
                       std::vector<Heading>& meanings) {
  if (const int column = model.column_names.find(right); column != Names::kMissing && is_row(left, model)) {
    const int row = model.row_names.find(left);
    meanings.push_back({Role::Datum, row == Names::kMissing ? Kind::Cost : Kind::Coefficient, row, column});
  }
  const int bounded = model.column_names.find(left);
  if (bounded != Names::kMissing && is_one_of(right, {"lower", "upper"}))
    meanings.push_back({Role::Datum, same_word(right, "lower") ? Kind::Lower : Kind::Upper, -1, bounded});
}

/// Names may hold colons themselves, so each one is tried as the divide.
std::vector<Heading> meanings_of(std::string_view text, const FileModel& model) {
  if (same_word(text, "scenario")) return {{Role::Name}};
  if (is_one_of(text, {"probability", "probability %", "probability (%)"})) return {{Role::Probability}};
  std::vector<Heading> meanings;
  if (const int row = model.row_names.find(text); row != Names::kMissing)
    meanings.push_back({Role::Datum, Kind::Rhs, row});
  for (auto colon = text.find(':'); colon < kLongestHeading; colon = text.find(':', colon + 1))
    add_pair_meanings(trimmed(text.substr(0, colon)), trimmed(text.substr(colon + 1)), model, meanings);
  return meanings;
}

std::string why_unknown(std::string_view text, const FileModel& model) {
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) {
    if (text == model.objective_name) return "names the objective alone; head a cost OBJECTIVE:COLUMN";
    if (model.column_names.contains(text))
      return "names a column alone; head a bound COLUMN:lower or COLUMN:upper, and a coefficient ROW:COLUMN";
    return "names no row of the model" +
           NearestName(text).among(model.row_names).among({"scenario", "probability"}).hint();
  }
  const std::string_view left = trimmed(text.substr(0, colon));
  const std::string_view right = trimmed(text.substr(colon + 1));
  if (model.column_names.contains(left) && is_row(right, model))
    return "must name the row first, as ROW:COLUMN";
  const auto lacks = [](const char* what, std::string_view name, const NearestName& nearest) {
    return fmt::format("names nothing, since the model has no {} {}{}", what, in_quotes(name),
                       nearest.hint());
  };
  if (is_one_of(right, {"lower", "upper"}))
    return lacks("column", left, NearestName(left).among(model.column_names));
  if (is_row(left, model)) return lacks("column", right, NearestName(right).among(model.column_names));
  if (model.column_names.contains(left)) return "names no bound; write lower or upper after the colon";
  return lacks("row", left, NearestName(left).among(model.row_names).among({model.objective_name}));
}

/// Headings that are known count first, and then cells that hold words.
std::pair<int, int> likeness_to_headings(const Records& records, const FileModel& model) {
  std::pair<int, int> likeness;
  for (const std::string& text : heading_texts(records)) {
    if (text.empty()) continue;
    likeness.first += meanings_of(text, model).empty() ? 0 : 1;
    likeness.second += is_digit(text.front()) ? 0 : 1;
  }
  return likeness;
}

bool holds_number(std::string_view cell) {
  const auto [with_point, with_comma] = read_number(cell);
  return !std::isnan(with_point) || !std::isnan(with_comma);
}

}  // namespace

Records at_headings(const TextFile& file, const FileModel& model) {
  std::pair<int, int> best{-1, 0};
  char delimiter = 0;
  long line = 0;
  // A single column reads alike under all. The comma comes last, since there it is a decimal mark.
  for (const char candidate : {'\t', ';', '|', ','}) {
    Records records(file, candidate);
    for (int k = 0; k < kMostTitles && records.next(); ++k) {
      const std::pair<int, int> likeness = likeness_to_headings(records, model);
      if (likeness > best)
        std::tie(best, delimiter, line) = std::tuple(likeness, candidate, records.number());
    }
  }
  Records records(file, delimiter);
  if (line == 0) records.fail("the table is empty");
  while (records.next() && records.number() < line) {
    if (std::any_of(records.cells().begin(), records.cells().end(), holds_number))
      records.warn(fmt::format("this line holds numbers, but is skipped as a title above line {}", line));
  }
  return records;
}

std::vector<std::string> heading_texts(const Records& records) {
  std::vector<std::string> texts;
  int depth = 0;
  for (const std::string_view cell : records.cells()) {
    if (depth > 0) {
      texts.back().append(1, records.delimiter()).append(cell);
    } else {
      texts.emplace_back(cell);
    }
    depth = std::max(0, depth + open_brackets(cell));
  }
  return depth == 0 ? texts : std::vector<std::string>(records.cells().begin(), records.cells().end());
}

Heading read_heading(std::string_view text, const FileModel& model, const Place& place) {
  if (text.empty()) return {};
  const std::vector<Heading> meanings = meanings_of(text, model);
  const std::string heading = "the heading " + in_quotes(text) + ' ';
  if (meanings.empty()) place.fail(heading + why_unknown(text, model));
  if (meanings.size() > 1)
    place.fail(heading + "can be read in two ways; rename a row or column of the model");
  if (meanings.front().role != Role::Datum && model.row_names.contains(text))
    place.warn(heading + "is read as a keyword, and not as the row of that name");
  return meanings.front();
}

}  // namespace twostage::table
