#include "io/lp/lp_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "io/lp/lp_names.h"
#include "io/lp/lp_sections.h"
#include "io/text/words.h"
#include "util/log.h"

namespace twostage {
namespace {

class LpReader {
 public:
  explicit LpReader(const TextFile& file) : path_(file.path), tokens_(file) {}

  FileModel read() {
    read_objective();
    while (sections_.enter() != Section::End) {
      while (!sections_.at_header()) read_item(sections_.current());
    }
    if (!at(Kind::End)) tokens_.fail_expecting("nothing after End");
    if (model_.milp.columns.empty()) fail("the model has no columns");
    check_lp_names(model_.column_names, mentions_, path_);
    finish_columns();
    name_rows();
    return std::move(model_);
  }

 private:
  using Kind = LpToken::Kind;
  using Section = LpSections::Section;
  struct Sum {
    SparseVector terms;
    double constant = 0;
  };

  bool at(Kind kind) const { return tokens_.current().kind == kind; }
  bool at_label() const { return at(Kind::Name) && tokens_.following().kind == Kind::Colon; }
  bool at_infinity() const {
    return at(Kind::Name) && is_one_of(tokens_.current().text, {"inf", "infinity"});
  }
  [[noreturn]] void fail(const std::string& message) const { tokens_.fail(tokens_.current().line, message); }

  void read_item(Section section) {
    if (at(Kind::End)) tokens_.fail_expecting("End");
    if (section == Section::Rows) return read_row();
    if (section == Section::Bounds) return read_bound();
    if (section == Section::Unsupported)
      fail(fmt::format("the section {} is not supported: only linear rows, bounds and integers are",
                       in_quotes(sections_.keyword())));
    for (const int column : take_listed_columns()) {
      model_.milp.columns[column].integer = true;
      if (section == Section::Binary) binaries_.push_back(column);
    }
  }

  /// One name, or several known ones with commas between them.
  std::vector<int> take_listed_columns() {
    const Names& names = model_.column_names;
    if (!at(Kind::Name) || names.contains(tokens_.current().text)) return {take_column()};
    std::vector<int> columns;
    for (const std::string_view part : split_outside_brackets(tokens_.current().text, {",", ";"})) {
      if (part.empty()) continue;
      if (!names.contains(part)) return {take_column()};
      columns.push_back(names.find(part));
    }
    tokens_.take();
    return columns;
  }

  void read_objective() {
    const std::optional<bool> maximise = means_maximise(tokens_.current().text);
    if (!maximise) tokens_.fail_expecting("Minimize or Maximize");
    model_.maximise = *maximise;
    tokens_.take();
    if (at(Kind::Colon)) tokens_.take();
    model_.objective_name = at_label() ? take_label() : "obj";
    const Sum sum = take_sum();
    if (!std::isfinite(sum.constant)) fail("the objective's constant is infinite");
    model_.constant = sum.constant;
    for (const auto& [column, cost] : sum.terms) model_.milp.columns[column].cost = cost;
  }

  std::string_view take_label() {
    const std::string_view label = tokens_.take().text;
    tokens_.take();
    return label;
  }

  int take_column() {
    if (!at(Kind::Name) || at_label()) tokens_.fail_expecting("a variable");
    const LpToken name = tokens_.take();
    const int column = model_.column_names.insert(name.text);
    if (column == kMostDimension)
      fail(fmt::format("the model is over the limit of {} columns", kMostDimension));
    if (column == model_.milp.column_count()) {
      model_.milp.add_column({});
      mentions_.push_back({name.line});
    }
    return column;
  }

  double take_signs() {
    double sign = 1;
    while (at(Kind::Sign)) sign *= tokens_.take().value;
    return sign;
  }

  double take_magnitude() {
    if (!at(Kind::Number) && !at_infinity()) tokens_.fail_expecting("a number");
    return tokens_.current().kind == Kind::Number ? tokens_.take().value : parse_number(tokens_.take().text);
  }

  double take_number() {
    const double sign = take_signs();
    return sign * take_magnitude() + 0.0;
  }

  char take_relation() {
    if (!at(Kind::Relation)) tokens_.fail_expecting("+, -, <=, >= or =");
    return tokens_.take().sense;
  }

  bool at_variable() const { return at(Kind::Name) && !at_label() && !sections_.at_header(); }

  Sum take_sum() {
    Sum sum;
    for (bool more = at(Kind::Sign) || at(Kind::Number) || at_variable(); more; more = at(Kind::Sign)) {
      double value = take_signs();
      const bool numbered = at(Kind::Number) || at_infinity();
      if (numbered) value *= take_magnitude();
      if (numbered && !at(Kind::Times) && !at_variable()) {
        sum.constant += value;
        continue;
      }
      if (numbered && at(Kind::Times)) tokens_.take();
      sum.terms.push_back(take_term(value));
    }
    if (std::isnan(sum.constant) || (std::isinf(sum.constant) && !sum.terms.empty()))
      fail("a sum holds an infinite constant; 'inf' and 'infinity' cannot name a variable");
    merge_terms(sum.terms);
    return sum;
  }

  /// A variable, perhaps times a number.
  Entry take_term(double coefficient) {
    const int column = take_column();
    mentions_[column].used = true;
    if (at(Kind::Times)) {
      const long line = tokens_.take().line;
      if (!at(Kind::Number)) tokens_.fail_nonlinear(line);
      coefficient *= tokens_.take().value;
    }
    if (!(std::abs(coefficient) < kFileInfinity))
      fail("a coefficient counts as infinite, and a number below 1e20 is due here");
    return {column, coefficient};
  }

  static void merge_terms(SparseVector& terms) {
    const auto before = [](const Entry& left, const Entry& right) { return left.index < right.index; };
    if (!std::is_sorted(terms.begin(), terms.end(), before))
      std::stable_sort(terms.begin(), terms.end(), before);
    std::size_t kept = 0;
    for (const Entry& term : terms) {
      if (kept > 0 && terms[kept - 1].index == term.index) {
        terms[kept - 1].value += term.value;
      } else {
        terms[kept++] = term;
      }
    }
    terms.resize(kept);
  }

  /// Narrows the sides by "… sense value", or by "value sense …" if `mirrored`.
  void set_side(double& lower, double& upper, char sense, double value, bool mirrored, long line) const {
    if (sense != (mirrored ? 'G' : 'L')) lower = value;
    if (sense != (mirrored ? 'L' : 'G')) upper = value;
    if (!(lower < kInfinity && upper > -kInfinity))
      tokens_.fail(line, "no value can meet this infinite side");
  }

  /// "sum ≤ number", "number ≤ sum" or "number ≤ sum ≤ number", with any relation.
  void read_row() {
    const long line = tokens_.current().line;
    const std::string_view label = at_label() ? take_label() : "";
    Sum sum = take_sum();
    char sense = take_relation();
    Row row;
    bool closed = false;
    if (sum.terms.empty()) {
      const double first = sum.constant;
      sum = starts_with_lone_number() ? Sum{{}, take_number()} : take_sum();
      set_side(row.lower, row.upper, sense, first - sum.constant, true, line);
      closed = !at(Kind::Relation);
      if (!closed && (take_relation() != sense || sense == 'E'))
        tokens_.fail(line, "a range needs <= twice, or >= twice");
    }
    if (!closed) set_side(row.lower, row.upper, sense, take_number() - sum.constant, false, line);
    if (row.lower > row.upper) tokens_.fail(line, "the row's lower side lies above its upper side");
    if (!tokens_.current().starts_line && !at_label())
      tokens_.fail_expecting("the end of the row, whose right-hand side is one number");
    row.entries = std::move(sum.terms);
    if (sum.constant != 0) model_.rows_with_constants.push_back(model_.milp.row_count());
    add_row(label, std::move(row), line);
  }

  /// As in the row "empty: >= 3", where a sign on the next line must not continue the sum.
  bool starts_with_lone_number() const { return at(Kind::Number) && tokens_.following().starts_line; }

  void add_row(std::string_view label, Row row, long line) {
    const int known = labels_.size();
    if (!label.empty() && labels_.insert(label) < known)
      tokens_.fail(line, "the row " + in_quotes(label) + " is declared twice");
    if (model_.milp.row_count() == kMostDimension)
      fail(fmt::format("the model is over the limit of {} rows", kMostDimension));
    row_labels_.push_back(label);
    const bool capped = row.upper < kInfinity || row.lower == -kInfinity;
    model_.row_forms.push_back(capped ? RowForm{row.upper, row.upper - row.lower, 0}
                                      : RowForm::of('G', row.lower));
    model_.milp.add_row(std::move(row));
  }

  void read_bound() {
    const long line = tokens_.current().line;
    const bool number_first = !at(Kind::Name) || at_infinity();
    const double first = number_first ? take_number() : 0;
    const char first_sense = number_first ? take_relation() : 'E';
    const int index = take_column();
    Column& column = model_.milp.columns[index];
    if (number_first) set_side(column.lower, column.upper, first_sense, first, true, line);
    if (!number_first && same_word(tokens_.current().text, "free")) {
      tokens_.take();
      column.lower = -kInfinity;
      column.upper = kInfinity;
    } else if (!number_first || at(Kind::Relation)) {
      if (!at(Kind::Relation)) tokens_.fail_expecting("<=, >=, = or free");
      const char sense = take_relation();
      if (number_first && (sense != first_sense || sense == 'E'))
        tokens_.fail(line, "two bounds need <= twice, or >= twice");
      set_side(column.lower, column.upper, sense, take_number(), false, line);
    }
  }

  void finish_columns() {
    std::vector<Column>& columns = model_.milp.columns;
    for (const int j : binaries_) {
      columns[j].lower = std::max(columns[j].lower, 0.0);
      columns[j].upper = std::min(columns[j].upper, 1.0);
    }
    const auto crossed = std::find_if(columns.begin(), columns.end(), [](const Column& column) {
      return column.lower == 0 && column.upper < 0;
    });
    if (crossed == columns.end()) return;
    log::warn("{}: {} has a negative upper bound and the lower bound 0; write -inf <= before it to drop that",
              path_, in_quotes(model_.column_names[static_cast<int>(crossed - columns.begin())]));
  }

  void name_rows() {
    for (const std::string_view label : row_labels_) {
      model_.row_names.add_fresh(
          label.empty() ? labels_.fresh(fmt::format("c{}", model_.row_names.size() + 1)) : label);
    }
  }

  const std::string& path_;
  LpTokens tokens_;
  FileModel model_;
  LpSections sections_{tokens_, model_.column_names, path_};
  std::vector<LpMention> mentions_;
  Names labels_;
  std::vector<std::string_view> row_labels_;
  std::vector<int> binaries_;
};

}  // namespace

FileModel read_lp(const TextFile& file) {
  return LpReader(file).read();
}

}  // namespace twostage
