#include "io/lp/lp_reader.h"

#include <fmt/core.h>

#include "io/lp/lp_tokens.h"
#include "io/text/words.h"
#include "util/log.h"

namespace twostage {
namespace {

class LpReader {
 public:
  explicit LpReader(const TextFile& file) : path_(file.path), tokens_(file) {}

  FileModel read() {
    read_objective();
    for (Section section = Section::None; section != Section::End;) {
      section = take_header();
      while (section != Section::End && header() == Section::None) read_item(section);
    }
    if (!at(Kind::End)) tokens_.fail_expecting("nothing after End");
    if (model_.milp.columns.empty()) fail("the model has no columns");
    finish_columns();
    name_rows();
    return std::move(model_);
  }

 private:
  using Kind = LpToken::Kind;
  enum class Section { None, Rows, Bounds, General, Binary, Unsupported, End };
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

  /// The section that the current token opens. A keyword starts its line, and is a name where it is used as
  /// one.
  Section header() const {
    const LpToken& token = tokens_.current();
    const LpToken& next = tokens_.following();
    if (token.kind != Kind::Name || !token.starts_line) return Section::None;
    if (is_two_word_header())
      return same_word(next.text, "to") || same_word(next.text, "that") ? Section::Rows
                                                                        : Section::Unsupported;
    const bool used = !next.starts_line && (next.kind == Kind::Colon || next.kind == Kind::Relation ||
                                            same_word(next.text, "free"));
    if (used) return Section::None;
    if (is_one_of(token.text, {"st", "s.t.", "st."})) return Section::Rows;
    if (is_one_of(token.text, {"semi", "semis", "sos"})) return Section::Unsupported;
    if (!next.starts_line && next.kind == Kind::Sign) return Section::None;
    if (is_one_of(token.text, {"bounds", "bound"})) return Section::Bounds;
    if (is_one_of(token.text, {"general", "generals", "gen", "integer", "integers"})) return Section::General;
    if (is_one_of(token.text, {"binary", "binaries", "bin"})) return Section::Binary;
    return same_word(token.text, "end") ? Section::End : Section::None;
  }

  bool is_two_word_header() const {
    const auto is = [&](std::string_view first, std::string_view second) {
      return same_word(tokens_.current().text, first) && same_word(tokens_.following().text, second);
    };
    return is("subject", "to") || is("such", "that") || is("lazy", "constraints") || is("user", "cuts") ||
           is("general", "constraints");
  }

  Section take_header() {
    const Section section = header();
    if (section == Section::None) tokens_.fail_expecting("+, - or a section such as Subject To");
    const bool two_words = is_two_word_header();
    header_ = tokens_.take().text;
    if (two_words) tokens_.take();
    if (same_word(header_, "semi") && at(Kind::Sign)) {  // semi-continuous
      tokens_.take();
      tokens_.take();
    }
    if (at(Kind::Colon)) tokens_.take();
    return section;
  }

  void read_item(Section section) {
    if (at(Kind::End)) tokens_.fail_expecting("End");
    if (section == Section::Rows) return read_row();
    if (section == Section::Bounds) return read_bound();
    if (section == Section::Unsupported)
      fail(fmt::format("the section {} is not supported: only linear rows, bounds and integers are",
                       in_quotes(header_)));
    const int column = take_column();
    model_.milp.columns[column].integer = true;
    if (section == Section::Binary) binaries_.push_back(column);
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
    const int column = model_.column_names.insert(tokens_.take().text);
    if (column == kMostDimension)
      fail(fmt::format("the model is over the limit of {} columns", kMostDimension));
    if (column == model_.milp.column_count()) model_.milp.add_column({});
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

  bool at_variable() const { return at(Kind::Name) && !at_label() && header() == Section::None; }

  Sum take_sum() {
    Sum sum;
    for (bool more = at(Kind::Sign) || at(Kind::Number) || at_variable(); more; more = at(Kind::Sign)) {
      double value = take_signs();
      const bool numbered = at(Kind::Number) || at_infinity();
      if (numbered) value *= take_magnitude();
      if (numbered && !at_variable()) {
        sum.constant += value;
        continue;
      }
      if (std::isinf(value)) fail("a coefficient counts as infinite, and a number below 1e20 is due here");
      sum.terms.push_back({take_column(), value});
    }
    if (std::isnan(sum.constant)) fail("infinite constants cancel each other");
    merge_terms(sum.terms);
    return sum;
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
  std::string_view header_;
  Names labels_;
  std::vector<std::string_view> row_labels_;
  std::vector<int> binaries_;
};

}  // namespace

FileModel read_lp(const TextFile& file) {
  return LpReader(file).read();
}

}  // namespace twostage
