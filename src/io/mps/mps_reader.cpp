#include "io/mps/mps_reader.h"

#include <fmt/core.h>

#include <array>
#include <deque>
#include <utility>

#include "io/mps/mps_bounds.h"
#include "io/mps/mps_extensions.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

bool is_unsupported_section(std::string_view word) {
  return is_one_of(word, {"CSECTION", "USERCUTS", "GENCONS", "PWLOBJ", "PWL", "SCENARIOS"});
}

class MpsReader {
 public:
  MpsReader(const TextFile& file, bool fixed)
      : file_(file), lines_(file), fixed_(fixed), writer_(writer_of(file)) {}

  FileModel read() {
    while (section_ != Section::End) {
      if (!lines_.next()) lines_.fail_without_endata();
      drop_comment();
      if (lines_.size() > 0 && !read_header()) read_data();
    }
    if (model_.milp.columns.empty()) lines_.fail("the model has no columns");
    check_tail();
    fill_rows();
    bounds_.finish(lines_.path());
    model_.rhs_name = rhs_set_.name();
    model_.bounds_name = bounds_.set_name();
    if (!sense_stated_) read_sense_comment();
    return std::move(model_);
  }

  long line() const { return lines_.number(); }

 private:
  enum class Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    LazyRows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    End,
    Extension
  };
  static constexpr std::array<std::string_view, 10> kSections{
      "NAME", "OBJSENSE", "OBJNAME", "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"};
  static constexpr int kObjective = -1;
  static constexpr int kSpare = -2;

  struct RowState {
    int last_column = -1;
    int length = 0;
    bool has_rhs = false;
    bool has_range = false;
  };
  struct Element {
    int row;
    int column;
    double value;
  };

  /// A $ starts a comment, unless it starts a name.
  void drop_comment() {
    for (int k = 0; k < lines_.size(); ++k) {
      const std::string_view field = lines_[k];
      if (field.front() != '$') continue;
      const bool new_row = section_ == Section::Rows && k == 1;
      const bool new_column = section_ == Section::Columns && k == 0 && lines_.indented() && field.size() > 1;
      const bool known = (k > 0 || lines_.indented()) &&
                         (model_.row_names.contains(field) || model_.column_names.contains(field) ||
                          field == model_.objective_name);
      if (!new_row && !new_column && !known) lines_.truncate(k);
    }
  }

  /// From ROWS on, a header stands in the first column or alone on its line; so may data in free format.
  bool read_header() {
    if (lines_.size() > 1 && lines_.indented() && section_ >= Section::Rows && !states_sense()) return false;
    const std::string_view word = keyword(lines_[0]);
    if (lines_.size() <= 2 && is_unsupported_section(word)) refuse_section();
    if (lines_.size() <= 2 && MpsExtensions::is_header(word)) {
      extensions_.close();
      extensions_.open();
      section_ = Section::Extension;
      return true;
    }
    const auto* found =
        std::find_if(kSections.begin(), kSections.end(), [&](auto name) { return same_word(word, name); });
    if (found == kSections.end()) return false;
    const auto section = static_cast<Section>(found - kSections.begin());
    if (lines_.size() > 2 && (section != Section::Name || section_ >= Section::Rows)) return false;
    extensions_.close();
    section_ = section;
    if (section == Section::Name) {
      model_.name = lines_.size() == 3 && same_word(lines_[2], "FREE") ? lines_[1] : lines_.from(1);
    } else if (lines_.size() == 2 && section < Section::Rows) {
      read_objective_word(lines_[1]);
    }
    return true;
  }

  bool states_sense() const {
    return lines_.size() == 2 && same_word(lines_[0], "OBJSENSE") && means_maximise(lines_[1]).has_value();
  }

  /// PuLP states the sense in a comment alone. Other comments may speak of a sense that has since been
  /// turned.
  void read_sense_comment() {
    constexpr std::string_view kPulp = "*SENSE:";
    for (Lines head(file_); head.next_with_comments() && !same_word(head[0], "ROWS");) {
      if (head[0].front() != '*') continue;
      std::string comment(head.from(0));
      std::transform(comment.begin(), comment.end(), comment.begin(), upper_case);
      const auto holds = [&](const char* word) { return comment.find(word) != std::string::npos; };
      if (comment.starts_with(kPulp) && means_maximise(trimmed(head.from(0).substr(kPulp.size()))) == true) {
        model_.maximise = true;
        return;
      }
      if (holds("MAXIMI") || holds("MAX PROBLEM") || (holds("SENSE") && holds("MAX"))) {
        return head.warn("the comment " + in_quotes(head.from(0)) +
                         " does not set the sense, so the objective is minimised; OBJSENSE MAX maximises");
      }
    }
    if (writer_ == Writer::Glpk)
      log::warn("{}: GLPK's MPS files lose the sense, so the objective is minimised; OBJSENSE states it",
                lines_.path());
  }

  [[noreturn]] void refuse_section() const {
    lines_.fail(fmt::format("the section {} is not supported; state what it holds as rows", lines_[0]));
  }

  void read_data() {
    if (lines_.size() == 1 && !lines_.indented() && section_ >= Section::Rows &&
        section_ != Section::Extension) {
      lines_.fail(in_quotes(lines_[0]) + " is not a section of an MPS file");
    }
    if (fixed_ && section_ >= Section::Rows && !lines_.split_fixed())
      lines_.fail("the line is not in fixed format");
    switch (section_) {
      case Section::Sense:
      case Section::ObjectiveName:
        lines_.expect_fields(1, 1, "one word");
        return read_objective_word(lines_[0]);
      case Section::Rows:
      case Section::LazyRows:
        return read_row();
      case Section::Columns:
        return read_column();
      case Section::Rhs:
        return read_pairs(rhs_set_, &MpsReader::set_rhs);
      case Section::Ranges:
        return read_pairs(range_set_, &MpsReader::set_range);
      case Section::Bounds:
        return bounds_.read(lines_);
      case Section::Extension:
        return extensions_.read();
      default:
        lines_.fail_layout("a section of an MPS file, such as NAME or ROWS");
    }
  }

  void read_objective_word(std::string_view word) {
    if (section_ == Section::ObjectiveName) {
      if (has_objective_) lines_.fail("OBJNAME must come before ROWS");
      model_.objective_name = word;
      return;
    }
    const std::optional<bool> maximise = means_maximise(word);
    if (!maximise) lines_.fail(in_quotes(word) + " is not an objective sense: MIN or MAX");
    model_.maximise = *maximise;
    sense_stated_ = true;
  }

  void read_row() {
    constexpr int kFieldsOfRankedObjective = 6;
    if (lines_.size() == kFieldsOfRankedObjective && same_word(lines_[0], "N"))
      lines_.fail("several objectives with priorities are not supported; weight them into one");
    // Gurobi follows a lazy row with how lazy it is, which changes no solution.
    lines_.expect_fields(2, section_ == Section::LazyRows ? 3 : 2, "a row type and a name");
    if (!is_one_of(lines_[0], {"N", "L", "G", "E"}))
      lines_.fail(in_quotes(lines_[0]) + " is not a row type: N, L, G or E");
    const std::string_view name = lines_[1];
    if (model_.row_names.contains(name) || model_.spare_rows.contains(name) ||
        (has_objective_ && name == model_.objective_name)) {
      lines_.fail("the row " + in_quotes(name) + " is declared twice");
    }
    check_dimension(model_.milp.row_count(), "rows");
    const char sense = upper_case(lines_[0].front());
    if (sense != 'N') {
      model_.add_row(name, {}, RowForm::of(sense));
      rows_.emplace_back();
    } else if (model_.objective_name.empty() || name == model_.objective_name) {
      model_.objective_name = name;
      has_objective_ = true;
    } else {
      const int earlier_spare_rows = model_.spare_rows.insert(name);
      if (earlier_spare_rows > 0) return;
      lines_.warn(fmt::format("the objective is {}; further N rows, such as {}, are dropped",
                              in_quotes(model_.objective_name), in_quotes(name)));
    }
  }

  void check_dimension(int count, const char* what) const {
    if (count >= kMostDimension)
      lines_.fail(fmt::format("the model is over the limit of {} {}", kMostDimension, what));
  }

  int row_of(std::string_view name) const {
    const int row = model_.row_names.find(name);
    if (row != Names::kMissing) return row;
    if (has_objective_ && name == model_.objective_name) return kObjective;
    if (!model_.spare_rows.contains(name)) lines_.fail("the row " + in_quotes(name) + " is not in ROWS");
    return kSpare;
  }

  void read_column() {
    if (lines_.size() <= 4 && read_marker()) return;
    if (lines_.size() != 3 && lines_.size() != 5)
      lines_.fail_layout("a column, then one or two pairs of row and value");
    if (column_ < 0 || lines_[0] != model_.column_names[column_]) begin_column();
    for (int k = 1; k < lines_.size(); k += 2) {
      const int row = row_of(lines_[k]);
      const double value = lines_.finite_value(k + 1);
      if (row == kSpare) continue;
      if (row == kObjective ? has_cost_[column_] : rows_[row].last_column == column_) {
        lines_.fail(two_entries(column_, lines_[k]));
      }
      if (row == kObjective) {
        has_cost_[column_] = true;
        model_.milp.columns[column_].cost = value;
      } else {
        rows_[row].last_column = column_;
        ++rows_[row].length;
        elements_.push_back({row, column_, value});
      }
    }
  }

  std::string two_entries(int column, std::string_view row) const {
    return fmt::format("the column {} has two entries in the row {}", in_quotes(model_.column_names[column]),
                       in_quotes(row));
  }

  bool read_marker() {
    if (lines_.size() < 2) return false;
    const std::string_view mark = lines_[lines_.size() - 2];
    const std::string_view kind = lines_[lines_.size() - 1];
    if (is_digit(kind.back()) || !is_one_of(mark, {"'MARKER'", "\"MARKER\"", "MARKER"})) return false;
    const bool begins = is_one_of(kind, {"'INTORG'", "\"INTORG\"", "INTORG"});
    if (!begins && !is_one_of(kind, {"'INTEND'", "\"INTEND\"", "INTEND"})) {
      lines_.fail(
          fmt::format("the marker {} is not supported: only 'INTORG' and 'INTEND' are", in_quotes(kind)));
    }
    integer_ = begins;
    return true;
  }

  void begin_column() {
    column_ = model_.column_names.insert(lines_[0]);
    has_cost_.resize(model_.column_names.size());  // BOUNDS can bring columns too
    if (column_ < model_.milp.column_count()) {
      scattered_ = true;
      model_.milp.columns[column_].integer |= integer_;
      return;
    }
    check_dimension(column_, "columns");
    model_.milp.add_column({.integer = integer_});
  }

  void read_pairs(MpsSet& set, void (MpsReader::*apply)(int, double)) {
    lines_.expect_fields(2, 5, "a set name, then one or two pairs of row and value");
    const int first = lines_.size() % 2;
    const bool counts = first == 0 || set.admits(lines_[0], lines_);
    for (int k = first; k < lines_.size(); k += 2) {
      const int row = row_of(lines_[k]);
      const double value = row == kObjective ? lines_.finite_value(k + 1) : lines_.value(k + 1);
      if (counts && row != kSpare) (this->*apply)(row, value);
    }
  }

  void set_rhs(int row, double value) {
    if (row == kObjective) {
      // GLPK writes the constant itself, and all others its negative.
      const double constant = writer_ == Writer::Glpk ? value : 0 - value;
      if (model_.constant != 0 && model_.constant != constant) lines_.fail("the objective has two constants");
      model_.constant = constant;
      return;
    }
    RowForm& form = model_.row_forms[row];
    if (rows_[row].has_rhs && form.rhs != value) {
      lines_.fail("the row " + in_quotes(model_.row_names[row]) + " has two right-hand sides");
    }
    rows_[row].has_rhs = true;
    form.rhs = value;
    check_sides(form);
  }

  void set_range(int row, double value) {
    if (row == kObjective) lines_.fail("the objective cannot have a range");
    if (rows_[row].has_range) lines_.fail("the row " + in_quotes(model_.row_names[row]) + " has two ranges");
    rows_[row].has_range = true;
    RowForm& form = model_.row_forms[row];
    const bool downward = form.below > 0 || (form.above == 0 && value < 0);
    (downward ? form.below : form.above) = std::abs(value);
    check_sides(form);
  }

  void check_sides(const RowForm& form) const {
    if (form.impossible()) lines_.fail("no value can meet this infinite right-hand side");
  }

  void check_tail() {
    const long end = line();
    bool more = false;
    for (; lines_.next(); more = true) {
      if (is_unsupported_section(lines_[0])) refuse_section();
      if (MpsExtensions::is_header(lines_[0]) ||
          is_one_of(lines_[0], {"TIME", "STOCH", "ROWS", "RHS", "RANGES", "BOUNDS", "OBJSENSE"})) {
        lines_.fail(in_quotes(lines_[0]) +
                    " follows ENDATA; move it before that line, or to a file of its own");
      }
    }
    if (more) log::warn("{}:{}: the text after ENDATA is ignored", lines_.path(), end);
  }

  void fill_rows() {
    std::vector<Row>& rows = model_.milp.rows;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i].lower = model_.row_forms[i].lower();
      rows[i].upper = model_.row_forms[i].upper();
      rows[i].entries.reserve(rows_[i].length);
    }
    if (scattered_)
      std::sort(elements_.begin(), elements_.end(), [](auto a, auto b) { return a.column < b.column; });
    for (const auto& [row, column, value] : elements_) {
      SparseVector& entries = rows[row].entries;
      if (!entries.empty() && entries.back().index == column) {
        throw InputError(lines_.path(), 0, two_entries(column, model_.row_names[row]));
      }
      entries.push_back({column, value});
    }
  }

  const TextFile& file_;
  Lines lines_;
  bool fixed_;
  Writer writer_;
  FileModel model_;
  Section section_ = Section::Name;
  std::vector<RowState> rows_;
  std::deque<Element> elements_;
  std::vector<bool> has_cost_;
  MpsSet rhs_set_;
  MpsSet range_set_;
  MpsBounds bounds_{model_, writer_};
  MpsExtensions extensions_{lines_, model_};
  int column_ = -1;
  bool has_objective_ = false;
  bool sense_stated_ = false;
  bool integer_ = false;
  bool scattered_ = false;  ///< Whether some column's lines stand apart.
};

}  // namespace

FileModel read_mps(const TextFile& file) {
  // Fixed format reads the same as free format, unless a name holds a space.
  long furthest_line = 0;
  std::exception_ptr error;
  for (const bool fixed : {false, true}) {
    MpsReader reader(file, fixed);
    try {
      return reader.read();
    } catch (const InputError&) {
      if (reader.line() > furthest_line || !error) error = std::current_exception();
      furthest_line = reader.line();
    }
  }
  std::rethrow_exception(error);
}

}  // namespace twostage
