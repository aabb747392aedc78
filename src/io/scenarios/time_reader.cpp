#include "io/scenarios/time_reader.h"

#include <fmt/core.h>

#include "io/bilevel/aux_reader.h"
#include "io/text/lines.h"

namespace twostage {
namespace {

class TimeReader {
 public:
  TimeReader(const TextFile& file, const FileModel& model) : lines_(file), model_(model), split_(model) {}

  Split read() {
    while (section_ != Section::End) {
      if (!lines_.next()) lines_.fail_without_endata();
      if (lines_.drop_dollar_comment() && !read_header()) read_data();
    }
    if (split_.period_names.size() < 2) lines_.fail("a time file needs at least two periods");
    if (starts_.empty()) {
      check_assigned(split_.column_periods, model_.column_names, "column");
      check_assigned(split_.row_periods, model_.row_names, "row");
    } else {
      assign_from_starts();
    }
    if (!costs_.empty() || maximise_) set_follower_objective();
    lines_.expect_end();
    return std::move(split_);
  }

 private:
  enum class Section { Name, Periods, Rows, Columns, End };
  static constexpr int kUnassigned = -1;
  struct Start {
    int column = 0;
    int row = 0;
  };

  bool read_header() {
    const std::string_view word = keyword(lines_[0]);
    if (section_ == Section::Name && is_one_of(word, {"TIME", "NAME"})) return true;
    if (section_ == Section::Name && same_word(word, "PERIODS")) {
      section_ = Section::Periods;
      std::fill(split_.column_periods.begin(), split_.column_periods.end(), kUnassigned);
      std::fill(split_.row_periods.begin(), split_.row_periods.end(), kUnassigned);
      return true;
    }
    if (lines_.size() > 1 || !is_one_of(word, {"ROWS", "COLUMNS", "COLS", "ENDATA"})) return false;
    section_ = same_word(word, "ROWS") ? Section::Rows : Section::Columns;
    if (same_word(word, "ENDATA")) section_ = Section::End;
    return true;
  }

  void read_data() {
    if (section_ == Section::Name) lines_.fail_layout("TIME or PERIODS");
    if (lines_.size() == 2 && !assigns_period() && read_objective()) return;
    if (section_ == Section::Periods) return read_period();
    if (!starts_.empty())
      lines_.fail("PERIODS has given first columns and rows, so no ROWS or COLUMNS may follow");
    lines_.expect_fields(2, 2, "a name and a period");
    const int period = split_.period_names.find(lines_[1]);
    if (period == Names::kMissing) lines_.fail("the period " + in_quotes(lines_[1]) + " is not in PERIODS");
    if (section_ == Section::Rows && is_free_row(lines_[0])) return;
    int& assigned = section_ == Section::Rows
                        ? split_.row_periods[index_of(model_.row_names, 0, "row")]
                        : split_.column_periods[index_of(model_.column_names, 0, "column")];
    if (assigned != kUnassigned) lines_.fail(in_quotes(lines_[0]) + " is listed twice");
    assigned = period;
  }

  /// A row or column may be called LO, and a period 1.
  bool assigns_period() const {
    const Names& names = section_ == Section::Rows ? model_.row_names : model_.column_names;
    return section_ != Section::Periods && names.contains(lines_[0]) &&
           split_.period_names.contains(lines_[1]);
  }

  bool read_objective() {
    if (same_word(lines_[0], "LO")) {
      costs_.push_back(lines_.finite_value(1));
      return true;
    }
    if (!same_word(lines_[0], "OS")) return false;
    if (maximise_) lines_.fail("OS is given twice; more than two decision makers are not supported");
    maximise_ = follower_sense(lines_[1]);
    if (!maximise_) lines_.fail(in_quotes(lines_[1]) + " is not an objective sense: 1 or -1");
    return true;
  }

  void read_period() {
    const int period = split_.period_names.size();
    const bool implicit = period == 0 ? lines_.size() > 1 : !starts_.empty();
    const int fields = implicit ? 3 : 1;
    lines_.expect_fields(fields, fields, implicit ? "a first column, a first row and a period" : "a period");
    if (period == kMostPeriods)
      lines_.fail(fmt::format("the file is over the limit of {} periods", kMostPeriods));
    if (split_.period_names.insert(lines_[fields - 1]) != period) {
      lines_.fail("the period " + in_quotes(lines_[fields - 1]) + " is listed twice");
    }
    if (!implicit) return;
    const Start start{index_of(model_.column_names, 0, "column"),
                      period == 0 && is_free_row(lines_[1]) ? 0 : index_of(model_.row_names, 1, "row")};
    if (period > 0 && (start.column <= starts_.back().column || start.row < starts_.back().row)) {
      lines_.fail(
          "this period starts no later than the one before; the core must list columns and rows by period");
    }
    starts_.push_back(start);
  }

  bool is_free_row(std::string_view name) const {
    return name == model_.objective_name || model_.spare_rows.contains(name);
  }

  int index_of(const Names& names, int field, const char* what) const {
    const int index = names.find(lines_[field]);
    if (index == Names::kMissing)
      lines_.fail(fmt::format("{} is not a {} of the core", in_quotes(lines_[field]), what));
    return index;
  }

  void assign_from_starts() {
    starts_.front() = {};
    starts_.push_back({model_.milp.column_count(), model_.milp.row_count()});
    for (int period = 0; period < split_.periods(); ++period) {
      for (int j = starts_[period].column; j < starts_[period + 1].column; ++j)
        split_.column_periods[j] = period;
      for (int i = starts_[period].row; i < starts_[period + 1].row; ++i) split_.row_periods[i] = period;
    }
  }

  void check_assigned(const std::vector<int>& periods, const Names& names, const char* what) const {
    for (int k = 0; k < names.size(); ++k) {
      if (periods[k] == kUnassigned)
        lines_.fail(fmt::format("the {} {} has no period", what, in_quotes(names[k])));
    }
  }

  void set_follower_objective() {
    if (split_.periods() > 2) {
      lines_.fail(
          fmt::format("{} periods with a follower objective mean more than two decision makers, which is not "
                      "supported; without LO and OS lines all periods share one objective",
                      split_.periods()));
    }
    const auto columns = std::count(split_.column_periods.begin(), split_.column_periods.end(), 1);
    if (columns != std::ssize(costs_)) {
      lines_.fail(fmt::format("the second stage has {} columns, but {} LO costs; give one for each column",
                              columns, costs_.size()));
    }
    std::vector<double>& costs = split_.follower_cost.emplace();
    auto next = costs_.begin();
    for (const int period : split_.column_periods) costs.push_back(period == 1 ? *next++ : 0);
    split_.follower_maximises = maximise_.value_or(false);
  }

  Lines lines_;
  const FileModel& model_;
  Split split_;
  Section section_ = Section::Name;
  std::vector<Start> starts_;
  std::vector<double> costs_;
  std::optional<bool> maximise_;
};

}  // namespace

Split read_time(const TextFile& file, const FileModel& model) {
  return TimeReader(file, model).read();
}

}  // namespace twostage
