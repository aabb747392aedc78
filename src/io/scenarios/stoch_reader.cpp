#include "io/scenarios/stoch_reader.h"

#include <fmt/core.h>

#include "io/scenarios/chance_section.h"
#include "io/scenarios/stoch_blocks.h"
#include "io/text/lines.h"

namespace twostage {
namespace {

class StochReader {
 public:
  StochReader(const TextFile& file, FileModel& model, Split& split, const ReadOptions& options)
      : lines_(file),
        model_(model),
        split_(split),
        data_(model, split, lines_),
        blocks_(data_, lines_, options) {}

  StochFile read() {
    while (section_ != Section::End) {
      if (!lines_.next()) lines_.fail_without_endata();
      lines_.join_names(spaced_names_);
      if (lines_.drop_dollar_comment() && !read_header()) read_data();
    }
    if (blocks_.empty()) {
      lines_.warn("the file states no random data, so the core is the only scenario");
      blocks_.begin_outcome(blocks_.add_block("the core", 1), "", {}, kNone);
    }
    StochFile stoch = blocks_.finish();
    lines_.expect_end();
    return stoch;
  }

 private:
  enum class Section { Name, Scenarios, Independent, Blocks, Chance, End };
  enum class Mode { Replace, Add, Multiply };
  static constexpr int kNone = StochBlocks::kNone;

  bool read_header() {
    const bool like_data = section_ != Section::Name && lines_.size() > 2 && lines_.indented();
    if (like_data && !is_one_of(lines_[1], {"DISCRETE", "UNIFORM", "NORMAL"})) return false;
    const std::string_view word = keyword(lines_[0]);
    if (section_ == Section::Name && is_one_of(word, {"STOCH", "NAME"})) return true;
    if (is_one_of(word, {"NODES", "DISTRIB", "ICC", "SIMPLE", "ROBUST", "PLINQUAD"}) &&
        !starts_with_entry()) {
      lines_.fail(
          fmt::format("the section {} is not supported: only SCENARIOS, INDEP, BLOCKS and CHANCE are", word));
    }
    if (!is_one_of(word, {"SCENARIOS", "INDEP", "BLOCKS", "CHANCE", "ENDATA"}) || starts_with_entry())
      return false;
    section_ = same_word(word, "SCENARIOS") ? Section::Scenarios : Section::Blocks;
    if (same_word(word, "INDEP")) section_ = Section::Independent;
    if (same_word(word, "CHANCE")) section_ = Section::Chance;
    chances_.close();
    if (same_word(word, "ENDATA")) section_ = Section::End;
    mode_ = Mode::Replace;
    law_.reset();
    outcome_open_ = false;
    for (int k = 1; k < lines_.size() && section_ != Section::End; ++k) read_qualifier(lines_[k]);
    return true;
  }

  void read_qualifier(std::string_view word) {
    if (same_word(word, "ADD")) {
      mode_ = Mode::Add;
    } else if (same_word(word, "MULTIPLY")) {
      mode_ = Mode::Multiply;
    } else if (section_ == Section::Independent && is_one_of(word, {"UNIFORM", "NORMAL"})) {
      law_ = same_word(word, "UNIFORM") ? Law::Kind::Uniform : Law::Kind::Normal;
    } else if (!is_one_of(word, {"DISCRETE", "REPLACE"})) {
      lines_.fail(in_quotes(word) +
                  " is not supported: a section is DISCRETE, or UNIFORM or NORMAL for INDEP, and may "
                  "REPLACE, ADD or MULTIPLY");
    }
  }

  void read_data() {
    if (section_ == Section::Name) lines_.fail_layout("STOCH, SCENARIOS, INDEP or BLOCKS");
    if (section_ == Section::Independent) return read_independent();
    if (section_ == Section::Chance) return chances_.read();
    const bool scenarios = section_ == Section::Scenarios;
    if (same_word(lines_[0], scenarios ? "SC" : "BL") && !starts_with_entry()) {
      outcome_open_ = true;
      return scenarios ? begin_scenario() : begin_realisation();
    }
    if (!outcome_open_) lines_.fail_layout(scenarios ? "an SC line" : "a BL line");
    const int field = name_data();
    const bool second_pair = field == 2 && lines_.size() == 5 && !is_bound_line();
    if (lines_.size() != field + 1 && !second_pair)
      lines_.fail_layout("a column or RHS, then one or two pairs of row and value");
    set_named(lines_.value(field));
    if (second_pair) {
      named_.assign(1, data_.entry(lines_[0], lines_[3]));
      set_named(lines_.value(4));
    }
  }

  /// Whether the line starts with a column and a row, whatever keyword the column looks like.
  bool starts_with_entry() const {
    return lines_.size() >= 3 && model_.column_names.contains(lines_[0]) &&
           (model_.row_names.contains(lines_[1]) || lines_[1] == model_.objective_name);
  }

  bool is_bound_line() const {
    return lines_[0].size() == 2 && is_one_of(lines_[0], {"UP", "LO", "FX", "UI", "LI"}) &&
           !starts_with_entry();
  }

  /// mpi-sppy writes a random bound as a column, the core's set of bounds, and a value.
  bool names_bound_by_set() const {
    return lines_[1] == model_.bounds_name && !is_bound_line() && !starts_with_entry();
  }

  int upper_bound_by_set() {
    const int known = data_.size();
    const int datum = data_.bound(RandomData::Kind::Upper, lines_[0]);
    if (datum == known && model_.milp.columns[data_.column(datum)].lower != 0) {
      lines_.warn("the random bound of " + in_quotes(lines_[0]) +
                  " is read as its upper one; start the line with LO or FX and the set to mean another");
    }
    return datum;
  }

  /// Finds the data that the line starts with, which are two for an FX bound. Returns the next field.
  int name_data() {
    if (lines_.size() < 3) lines_.fail_layout("a column or RHS, a row and a value");
    named_.clear();
    if (names_bound_by_set()) {
      named_.push_back(upper_bound_by_set());
      return 2;
    }
    if (!is_bound_line()) {
      named_.push_back(data_.entry(lines_[0], lines_[1]));
      return 2;
    }
    const bool has_set = lines_.size() > 3 && (model_.column_names.contains(lines_[2]) ||
                                               !model_.column_names.contains(lines_[1]));
    const int field = has_set ? 2 : 1;
    if (upper_case(lines_[0].front()) != 'U')
      named_.push_back(data_.bound(RandomData::Kind::Lower, lines_[field]));
    if (upper_case(lines_[0].front()) != 'L')
      named_.push_back(data_.bound(RandomData::Kind::Upper, lines_[field]));
    return field + 1;
  }

  /// A stated value v gives the datum the value offset + factor · v.
  std::pair<double, double> terms(int datum) const {
    return {mode_ == Mode::Add ? data_.core(datum) : 0, mode_ == Mode::Multiply ? data_.core(datum) : 1};
  }

  void set_named(double value) {
    for (const int datum : named_) {
      const auto [offset, factor] = terms(datum);
      blocks_.set(datum, offset + factor * value);
    }
  }

  /// With two periods the name cannot matter, and files disagree with their time files on it.
  int period_in(int field) const {
    if (split_.periods() == 2) return 1;
    const int period = split_.period_names.find(lines_[field]);
    if (period == Names::kMissing)
      lines_.fail("the period " + in_quotes(lines_[field]) + " is not in the time file");
    return std::max(period, 1);
  }

  /// The period that may stand in `field`, before the line's last number.
  int optional_period(int field) const {
    if (lines_.size() == field + 1) return StochFile::kUnstated;
    if (split_.periods() == 2 && !split_.period_names.contains(lines_[field]) &&
        !is_period_number(lines_[field])) {
      lines_.fail(in_quotes(lines_[field]) + " stands where a period is due");
    }
    return period_in(field);
  }

  /// Any word will do, but of numbers only a period's own: another is the stray half of a value.
  static bool is_period_number(std::string_view word) {
    return std::isnan(parse_number(word)) || word == "1" || word == "2";
  }

  Probability probability_in(int field) const {
    return Probability::written(lines_.finite_value(field), lines_[field]);
  }

  void begin_scenario() {
    const bool tree = split_.periods() > 2;
    lines_.expect_fields(tree ? 5 : 4, 6, "SC, a name, a parent, a probability and a period");
    // SCIP reads a floor on the scenario's cost after the period. It is a hint, and no part of the problem.
    if (lines_.size() == 6 && (std::isnan(parse_number(lines_[5])) || !is_period_number(lines_[4])))
      lines_.fail_layout("SC, a name, a parent, a probability and a period");
    if (scenario_block_ == kNone) scenario_block_ = blocks_.add_block("the scenarios", 1);
    const int parent = scenario_names_.find(lines_[2]);
    if (parent == Names::kMissing && !is_one_of(lines_[2], {"ROOT", "'ROOT'", "\"ROOT\""})) {
      lines_.fail("the parent " + in_quotes(lines_[2]) + " is neither ROOT nor an earlier scenario");
    }
    const int index = scenario_names_.size();
    const int place = scenario_names_.insert(lines_[1]);
    if (place != index) lines_.fail("the scenario " + in_quotes(lines_[1]) + " is listed twice");
    std::vector<int> history;
    if (tree) {
      history = parent == Names::kMissing ? std::vector<int>(split_.periods(), kNone)
                                          : blocks_.history(scenario_block_, parent);
      std::fill(history.begin() + period_in(4), history.end(), index);
    }
    blocks_.begin_outcome(scenario_block_, lines_[1], probability_in(3), parent, std::move(history));
  }

  void begin_realisation() {
    lines_.expect_fields(3, 4, "BL, a name, a period and a probability");
    const int period = optional_period(2);
    const int name = block_names_.insert(lines_[1]);
    const bool first = name == std::ssize(named_blocks_);
    if (first) named_blocks_.push_back(blocks_.add_block("the block " + in_quotes(lines_[1]), period));
    blocks_.begin_outcome(named_blocks_[name], "", probability_in(lines_.size() - 1), first ? kNone : 0);
  }

  void read_independent() {
    const int field = name_data();
    lines_.expect_fields(field + 2, field + 3,
                         law_ ? "a column or RHS, a row, a parameter, a period and a second parameter"
                              : "a column or RHS, a row, a value, a period and a probability");
    const int period = optional_period(field + 1);
    if (law_)
      return add_law({*law_, lines_.finite_value(field), lines_.finite_value(lines_.size() - 1)}, period);
    const auto [place, added] = independent_blocks_.try_emplace(named_.front(), kNone);
    if (added)
      place->second =
          blocks_.add_block(in_quotes(fmt::format("{} {}", lines_[0], lines_[field - 1])), period);
    blocks_.begin_outcome(place->second, "", probability_in(lines_.size() - 1), kNone);
    set_named(lines_.value(field));
  }

  void add_law(const Law& law, int period) {
    if (law.kind == Law::Kind::Uniform && law.second < law.first)
      lines_.fail("the upper end of the uniform law lies below its lower end");
    if (law.kind == Law::Kind::Normal && law.second < 0)
      lines_.fail("the variance of the normal law is negative");
    std::vector<std::pair<double, double>> all_terms;
    all_terms.reserve(named_.size());
    for (const int datum : named_) all_terms.push_back(terms(datum));
    blocks_.add_law(law, period, named_, all_terms);
  }

  Lines lines_;
  const FileModel& model_;
  Split& split_;
  ChanceSection chances_{lines_, model_, split_};
  Names spaced_names_ = names_with_blanks({&model_.column_names, &model_.row_names, &split_.period_names});
  RandomData data_;
  StochBlocks blocks_;
  Section section_ = Section::Name;
  Mode mode_ = Mode::Replace;
  std::optional<Law::Kind> law_;
  bool outcome_open_ = false;
  std::vector<int> named_;
  int scenario_block_ = kNone;
  Names scenario_names_;
  Names block_names_;
  std::vector<int> named_blocks_;
  std::unordered_map<int, int> independent_blocks_;  ///< By datum.
};

}  // namespace

StochFile read_stoch(const TextFile& file, FileModel& model, Split& split, const ReadOptions& options) {
  return StochReader(file, model, split, options).read();
}

}  // namespace twostage
