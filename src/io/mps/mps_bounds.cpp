#include "io/mps/mps_bounds.h"

#include "util/log.h"

namespace twostage {

bool MpsSet::admits(std::string_view name, const Lines& lines) {
  if (name_.empty()) name_ = name;
  if (same_word(name, name_)) return true;
  if (!warned_) {
    log::warn("{}:{}: the set {} is ignored, since only the first set of a section counts, here {}",
              lines.path(), lines.number(), in_quotes(name), in_quotes(name_));
  }
  warned_ = true;
  return false;
}

/// The set's name may be missing, and a type that needs no value may have one.
int MpsBounds::column_field(const Lines& lines, const FileModel& model, bool valued) const {
  lines.expect_fields(valued ? 3 : 2, 4, "a bound type, a set name, a column and a value");
  if (lines.size() != 3) return lines.size() / 2;
  if (valued) {
    if (std::isnan(parse_number(lines[2])) && model.column_names.contains(lines[2]))
      lines.fail("the bound has no value");
    return 1;
  }
  const bool column_first = lines[1] != set_.name() && model.column_names.contains(lines[1]) &&
                            !model.column_names.contains(lines[2]) && !std::isnan(parse_number(lines[2]));
  return column_first ? 1 : 2;
}

void MpsBounds::read(const Lines& lines, FileModel& model) {
  const std::string_view type = lines[0];
  const bool lower = is_one_of(type, {"LO", "LI", "FX"});
  const bool upper = is_one_of(type, {"UP", "UI", "FX"});
  if (!lower && !upper && !is_one_of(type, {"BV", "FR", "MI", "PL"})) {
    lines.fail(is_one_of(type, {"SC", "SI"})
                   ? "semi-continuous bounds (SC, SI) are not supported; model them with a binary column"
                   : in_quotes(type) + " is not a bound type: UP, LO, FX, FR, MI, PL, BV, LI or UI");
  }
  const int field = column_field(lines, model, lower || upper);
  const int index = model.column_names.find(lines[field]);
  if (index == Names::kMissing) lines.fail("the column " + in_quotes(lines[field]) + " is not in COLUMNS");
  const double value = field + 1 < lines.size() ? lines.value(field + 1) : 0;
  if (field == 2 && !set_.admits(lines[1], lines)) return;

  Column& column = model.milp.columns[index];
  if (lower) column.lower = value;
  if (upper) column.upper = value;
  if (is_one_of(type, {"FR", "MI"})) column.lower = -kInfinity;
  if (is_one_of(type, {"FR", "PL"})) column.upper = kInfinity;
  if (is_one_of(type, {"LI", "UI"})) column.integer = true;
  if (same_word(type, "BV")) column = {0, 1, column.cost, true};
  if (column.lower == kInfinity || column.upper == -kInfinity)
    lines.fail("no value can meet this infinite bound");
  stated_.resize(model.milp.columns.size());
  stated_[index] = {true, stated_[index].lower || !is_one_of(type, {"UP", "UI", "PL"})};
}

void MpsBounds::apply_defaults(FileModel& model, const std::string& path) {
  stated_.resize(model.milp.columns.size());
  int binaries = 0;
  int negatives = 0;
  for (int j = 0; j < model.milp.column_count(); ++j) {
    Column& column = model.milp.columns[j];
    if (column.integer && !stated_[j].any) {
      column.upper = 1;
      if (binaries++ > 0) continue;
      log::warn("{}: integer columns without a bound line, such as {}, are binary; a PL bound lifts that",
                path, in_quotes(model.column_names[j]));
    } else if (column.upper < 0 && !stated_[j].lower) {
      column.lower = -kInfinity;
      if (negatives++ > 0) continue;
      log::warn("{}: columns with only a negative upper bound, such as {}, have no lower bound", path,
                in_quotes(model.column_names[j]));
    }
  }
}

}  // namespace twostage
