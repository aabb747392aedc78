#include "io/tables/table_reader.h"

#include <fmt/core.h>

#include <utility>

#include "io/scenarios/stoch_blocks.h"
#include "io/tables/cell_number.h"
#include "io/tables/headings.h"

namespace twostage {
namespace table {
namespace {

/// As a spreadsheet calls it: A, B, …, Z, AA.
std::string column_letters(int place) {
  constexpr int kLetters = 26;
  const char last = static_cast<char>('A' + place % kLetters);
  return place < kLetters ? std::string(1, last) : column_letters(place / kLetters - 1) + last;
}

class TableReader {
 public:
  TableReader(const TextFile& file, FileModel& model, Split& split)
      : records_(at_headings(file, model)),
        start_(records_),
        texts_(heading_texts(records_)),
        model_(model),
        data_(model, split, records_),
        blocks_(data_, records_) {
    if (split.periods() > 2) records_.fail("a table holds two stages; more periods need a stoch file");
  }

  StochFile read() {
    read_headings();
    const int block = blocks_.add_block("the scenarios", 1);
    const double total = total_probability();
    while (records_.next()) {
      check_cells();
      blocks_.begin_outcome(block, take_name(), probability(records_) / total, StochBlocks::kNone);
      for (const auto& [place, datum] : random_) {
        if (!cell(records_, place).empty()) blocks_.set(datum, number(records_, place));
      }
    }
    return blocks_.finish();
  }

 private:
  static constexpr int kAbsent = -1;
  enum class Mark { Unknown, Point, Comma };

  static std::string_view cell(const Records& records, int place) {
    return place != kAbsent && place < std::ssize(records.cells()) ? records.cells()[place] : "";
  }

  std::string cell_title(const Records& records, int place) const {
    const bool headed = place < std::ssize(texts_) && !texts_[place].empty();
    return fmt::format("{} in cell {}{}{}", in_quotes(cell(records, place)), column_letters(place),
                       records.number(), headed ? ", under " + in_quotes(texts_[place]) + ',' : "");
  }

  void read_headings() {
    for (int place = 0; place < std::ssize(texts_); ++place) {
      const Heading heading = read_heading(texts_[place], model_, records_);
      bool repeated = false;
      if (heading.role == Heading::Role::Datum) {
        const int known = data_.size();
        random_.emplace_back(place, data_.number(heading.kind, heading.row, heading.column));
        repeated = data_.size() == known;
      } else if (heading.role != Heading::Role::None) {
        repeated =
            std::exchange(heading.role == Heading::Role::Name ? name_ : probability_, place) != kAbsent;
      }
      if (repeated) records_.fail("the heading " + in_quotes(texts_[place]) + " is given twice");
    }
    if (random_.empty()) records_.warn("no heading names a number of the model, so all scenarios are alike");
    while (texts_.back().empty()) texts_.pop_back();
  }

  /// What the probabilities are divided by: 1 for shares, 100 for bare percentages, or else their count.
  double total_probability() {
    constexpr double kPercent = 100;
    double sum = 0;
    int count = 0;
    for (Records records = start_; records.next(); ++count) sum += probability(records);
    if (count == 0) records_.fail("there are no scenarios below the headings");
    if (probability_ == kAbsent) return count;
    const auto near = [&](double total) {
      return std::abs(sum / total - 1) <= StochBlocks::kProbabilityRounding + tolerance::kEquality;
    };
    if (near(1) || near(kPercent)) return near(1) ? 1 : kPercent;
    records_.fail(
        fmt::format("the probabilities sum to {:.9g}, instead of 1 or 100%; is a scenario missing, or "
                    "is there a row of totals?",
                    sum));
  }

  double probability(const Records& records) {
    if (probability_ == kAbsent) return 1;
    const std::string_view text = cell(records, probability_);
    if (text.empty()) records.fail("this row has no probability; give one, or remove the row");
    const auto parts = split_outside_brackets(text, {"/"});
    const double fraction = parse_number(trimmed(parts.front())) / parse_number(trimmed(parts.back()));
    const double value =
        parts.size() == 2 && std::isfinite(fraction) ? fraction : number(records, probability_);
    if (value < 0 || std::isinf(value))
      records.fail(cell_title(records, probability_) + " is no probability");
    return value;
  }

  void check_cells() {
    if (records_.has_stray_quote()) records_.fail("a cell opens a quote, and does not end with its close");
    const int size = static_cast<int>(records_.cells().size());
    for (int place = 0; place < size; ++place) {
      if (cell(records_, place).empty() || (place < std::ssize(texts_) && !texts_[place].empty())) continue;
      if (place > 0) {
        records_.fail(cell_title(records_, place) + " has no heading" +
                      (records_.delimiter() == ',' ? "; a number with a comma needs quotes" : ""));
      }
      // pandas and R write their index so.
      warn_once(unheaded_, "the first column has no heading, so it only labels the scenarios");
    }
    if (size < std::ssize(texts_))
      warn_once(short_row_, "rows such as this lack some cells, which keep the model's values");
    const auto filled = [&](const auto& random) { return !cell(records_, random.first).empty(); };
    if (probability_ == kAbsent && !random_.empty() && std::none_of(random_.begin(), random_.end(), filled))
      warn_once(bare_row_, "this row holds no numbers, and counts as a scenario with the model's own");
  }

  void warn_once(bool& warned, const char* message) const {
    if (!std::exchange(warned, true)) records_.warn(message);
  }

  std::string take_name() {
    std::string name(cell(records_, name_ == kAbsent && texts_.front().empty() ? 0 : name_));
    std::replace_if(name.begin(), name.end(), is_blank, ' ');
    if (name.empty()) name = names_.fresh(fmt::format("s{}", names_.size() + 1));
    if (is_one_of(name, {"total", "totals", "grand total", "sum"}))
      records_.warn("the row " + in_quotes(name) + " counts as a scenario; remove it if it holds totals");
    if (const int known = names_.size(); names_.insert(name) < known)
      records_.fail("the scenario " + in_quotes(name) + " is listed twice");
    return name;
  }

  double number(const Records& records, int place) {
    const auto [with_point, with_comma] = read_number(cell(records, place));
    if (std::isnan(with_point) && std::isnan(with_comma))
      records.fail(cell_title(records, place) + " is not a number; an empty cell keeps the model's value");
    if (std::isnan(with_comma) || with_point == with_comma) return with_point;
    if (std::isnan(with_point)) return with_comma;
    if (!mark_) mark_ = decimal_mark();
    if (*mark_ != Mark::Unknown) return *mark_ == Mark::Point ? with_point : with_comma;
    const bool point_between_commas =
        records.delimiter() == ',' && cell(records, place).find('.') != std::string_view::npos;
    if (point_between_commas) return with_point;
    records.fail(fmt::format(
        "{} could be {} or {}; write it with no thousands separator, or with one more decimal",
        cell_title(records, place), std::min(with_point, with_comma), std::max(with_point, with_comma)));
  }

  /// The mark on which all cells agree that can be read in one way only.
  Mark decimal_mark() const {
    bool point = false;
    bool comma = false;
    const auto hear = [&](std::string_view text) {
      const auto [with_point, with_comma] = read_number(text);
      point |= std::isnan(with_comma) && !std::isnan(with_point);
      comma |= std::isnan(with_point) && !std::isnan(with_comma);
    };
    for (Records records = start_; records.next();) {
      hear(cell(records, probability_));
      for (const auto& random : random_) hear(cell(records, random.first));
    }
    if (point == comma) return Mark::Unknown;
    return point ? Mark::Point : Mark::Comma;
  }

  Records records_;
  const Records start_;  ///< At the headings, for further passes.
  std::vector<std::string> texts_;
  const FileModel& model_;
  RandomData data_;
  StochBlocks blocks_;
  int name_ = kAbsent;
  int probability_ = kAbsent;
  std::vector<std::pair<int, int>> random_;  ///< A place in the record, and the datum that it sets.
  Names names_;
  std::optional<Mark> mark_;
  bool unheaded_ = false;
  bool short_row_ = false;
  bool bare_row_ = false;
};

}  // namespace
}  // namespace table

StochFile read_table(const TextFile& file, FileModel& model, Split& split) {
  return table::TableReader(file, model, split).read();
}

}  // namespace twostage
