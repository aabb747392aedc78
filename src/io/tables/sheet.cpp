#include "io/tables/sheet.h"

#include <fmt/core.h>

#include <tuple>

#include "io/tables/cell_number.h"
#include "io/tables/long_layout.h"
#include "io/tables/records.h"

namespace twostage::table {
namespace {

/// The headings are sought among so many records.
constexpr int kMostTitles = 50;

/// The cells of the current record, with a name such as d[1,2] whole even where it lacks its quotes.
std::vector<std::string> whole_names(const Records& records) {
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

/// What one record looks like under one delimiter.
struct Look {
  char delimiter = 0;
  long line = 0;
  int filled = 0;
  int known = 0;  ///< The cells that mean something as headings.
  int exact = 0;  ///< Those of them that are spelled as in the model.
  int words = 0;
  int first_place = 0;         ///< Of the first cell that is filled.
  bool starts_random = false;  ///< Whether that cell names a number of the model.
  bool later_random = false;   ///< Whether a later one does.
  bool later_number = false;
  bool any_number = false;
  bool is_long = false;

  auto likeness_to_headings() const { return std::tuple(known, known > 0 && !any_number, exact, words); }
};

Look look_at(const Records& records, const Headings& headings) {
  Look look{records.delimiter(), records.number()};
  const std::vector<std::string> texts = whole_names(records);
  for (int place = 0; place < std::ssize(texts); ++place) {
    const std::string& text = texts[place];
    if (text.empty()) continue;
    const bool first = look.filled == 0;
    ++look.filled;
    const bool number = holds_number(text);
    const Heading heading = headings.meaning(text);
    const bool exact = heading.likeness == NameFinder::Likeness::Exact;
    const bool known = heading.role != Heading::Role::Unknown && (exact || !number);
    look.known += known ? 1 : 0;
    look.exact += known && exact ? 1 : 0;
    look.words += is_digit(text.front()) ? 0 : 1;
    look.any_number |= number;
    look.later_number |= number && !first;
    (first ? look.starts_random : look.later_random) |= known && heading.is_random();
    if (first) look.first_place = place;
  }
  look.is_long = long_layout_of({texts.begin(), texts.end()}, headings).has_value();
  if (look.is_long) look.known = look.filled;
  return look;
}

/// The first records under the delimiter with which one of them looks most like headings, and that one.
std::pair<std::vector<Look>, Look> first_looks(const TextFile& file, const Headings& headings) {
  std::vector<Look> chosen;
  std::optional<Look> best;
  // A single column reads alike under all. The comma comes last, since there it is a decimal mark.
  for (const char delimiter : {'\t', ';', '|', ','}) {
    std::vector<Look> looks;
    bool numbers_since_best = true;
    for (Records records(file, delimiter); std::ssize(looks) < kMostTitles && records.next();) {
      const Look& look = looks.emplace_back(look_at(records, headings));
      // A title may itself be a name of the model, so of two alike the one nearer to the numbers counts.
      const bool nearer = !numbers_since_best && look.known > 0 &&
                          look.likeness_to_headings() == best->likeness_to_headings();
      if (!best || nearer || look.likeness_to_headings() > best->likeness_to_headings()) {
        best = look;
        numbers_since_best = false;
      }
      numbers_since_best |= look.any_number;
      // Nothing further down can name more than a full line of headings that has numbers below it.
      if (best->delimiter == delimiter && best->later_random && best->known == best->filled &&
          look.any_number)
        break;
    }
    if (best && best->delimiter == delimiter) chosen = std::move(looks);
  }
  if (!best) Place(file).fail("the table is empty");
  return {chosen, *best};
}

class SheetReader {
 public:
  SheetReader(const TextFile& file, char delimiter) : sheet_{file, delimiter}, records_(file, delimiter) {}

  Sheet read_wide(long heading_line) {
    skip_titles(heading_line);
    for (std::string& text : whole_names(records_)) {
      const int place = static_cast<int>(sheet_.headings.size());
      sheet_.headings.push_back({sheet_.texts.emplace_back(std::move(text)), line(), place, place});
    }
    const std::vector<std::string> repeated(records_.cells().begin(), records_.cells().end());
    while (records_.next()) {
      const std::vector<std::string_view>& cells = checked_cells();
      // Files that were put end to end repeat their headings.
      if (std::equal(cells.begin(), cells.end(), repeated.begin(), repeated.end()) &&
          !holds_number(cells.back()))
        continue;
      if (cells.size() == 1 && cells.front().empty() && repeated.size() > 1) continue;
      SheetScenario& scenario = sheet_.scenarios.emplace_back(SheetScenario{line()});
      scenario.cells.reserve(cells.size() - std::count(cells.begin(), cells.end(), ""));
      for (int place = 0; place < std::ssize(cells); ++place) {
        if (cells[place].empty()) continue;
        while (std::ssize(sheet_.headings) <= place)
          sheet_.headings.push_back({"", static_cast<int>(heading_line), place, place});
        scenario.cells.push_back(cell(cells[place], place, place));
      }
    }
    return std::move(sheet_);
  }

  /// The names stand at `name_place`.
  Sheet read_transposed(long first_line, int name_place, const Headings& headings) {
    skip_titles(first_line);
    for (bool more = true; more; more = records_.next()) read_named_record(name_place);
    std::erase_if(sheet_.scenarios, [](const SheetScenario& scenario) { return scenario.cells.empty(); });
    // The corner may say what stands below it, and the scenarios' names then stand beside it.
    Cell& corner = sheet_.headings.front();
    const auto starts_with_number = [](const SheetScenario& scenario) {
      return scenario.cells.front().heading == 0 && holds_number(scenario.cells.front().text);
    };
    const bool numbers = std::any_of(sheet_.scenarios.begin(), sheet_.scenarios.end(), starts_with_number);
    const bool says_names = is_one_of(corner.text, {"name", "names", "parameter", "variable", "row"});
    if (headings.meaning(corner.text).role == Heading::Role::Unknown && (says_names || !numbers))
      corner.text = "";
    return std::move(sheet_);
  }

 private:
  int line() const { return static_cast<int>(records_.number()); }

  void skip_titles(long first_line) {
    while (records_.next() && records_.number() < first_line) {
      if (std::any_of(records_.cells().begin(), records_.cells().end(), holds_number))
        records_.warn(
            fmt::format("this line holds numbers, but is skipped as a title above line {}", first_line));
    }
  }

  const std::vector<std::string_view>& checked_cells() const {
    if (records_.has_stray_quote()) records_.fail("a cell opens a quote, and does not end with its close");
    return records_.cells();
  }

  Cell cell(std::string_view text, int place, int heading) {
    ++cells_;
    if (cells_ > kMostChanges)
      records_.fail(fmt::format("the table is over the limit of {} cells", kMostChanges));
    const std::string& whole = sheet_.file.text;
    const bool in_file =
        std::less_equal()(whole.data(), text.data()) && std::less()(text.data(), whole.data() + whole.size());
    return {in_file ? text : sheet_.texts.emplace_back(text), line(), place, heading};
  }

  void read_named_record(int name_place) {
    const std::vector<std::string_view>& cells = checked_cells();
    const int heading = static_cast<int>(sheet_.headings.size());
    const int size = static_cast<int>(cells.size());
    std::string name(name_place < size ? cells[name_place] : "");
    int first = name_place + 1;
    for (int depth = open_brackets(name); depth > 0 && first < size; ++first) {
      depth += open_brackets(cells[first]);
      name.append(1, sheet_.delimiter).append(cells[first]);
    }
    sheet_.headings.push_back({sheet_.texts.emplace_back(std::move(name)), line(), name_place, heading});
    for (int place = 0; place < std::min(name_place, size); ++place) {
      if (!cells[place].empty())
        records_.fail(in_quotes(cells[place]) + " stands to the left of the names; remove it");
    }
    for (int place = first; place < size; ++place) {
      if (cells[place].empty()) continue;
      while (std::ssize(sheet_.scenarios) <= place - first) sheet_.scenarios.push_back({line()});
      sheet_.scenarios[place - first].cells.push_back(cell(cells[place], place, heading));
    }
  }

  Sheet sheet_;
  Records records_;
  long cells_ = 0;
};

}  // namespace

std::string cell_address(int place, long line) {
  constexpr int kLetters = 26;
  std::string letters;
  for (int rest = place; rest >= 0; rest = rest / kLetters - 1)
    letters.insert(letters.begin(), static_cast<char>('A' + rest % kLetters));
  return letters + std::to_string(line);
}

std::string Sheet::title_of(const Cell& cell) const {
  const std::string_view heading = headings[cell.heading].text;
  return fmt::format("{} in cell {}{}", in_quotes(cell.text), cell_address(cell.place, cell.line),
                     heading.empty() ? "" : ", under " + in_quotes(heading) + ',');
}

Sheet read_sheet(const TextFile& file, const Headings& headings) {
  const auto [looks, best] = first_looks(file, headings);
  SheetReader reader(file, best.delimiter);
  if (best.is_long) return widened(reader.read_wide(best.line), headings);
  const auto is_named_series = [](const Look& look) { return look.starts_random && look.later_number; };
  const auto series = std::find_if(looks.begin(), looks.end(), is_named_series);
  const bool heads_columns = best.later_random || (best.starts_random && !best.later_number);
  if (heads_columns || series == looks.end()) return reader.read_wide(best.line);
  // A title is a lone cell, no further right than the names.
  const int name_place = series->first_place;
  const auto is_no_title = [&](const Look& look) { return look.filled > 1 || look.first_place > name_place; };
  return reader.read_transposed(std::find_if(looks.begin(), looks.end(), is_no_title)->line, name_place,
                                headings);
}

}  // namespace twostage::table
