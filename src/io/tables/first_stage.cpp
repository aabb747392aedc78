#include "io/tables/first_stage.h"

#include "io/text/nearest_name.h"
#include "io/text/words.h"
#include "util/error.h"

namespace twostage {
namespace {

/// Only * is special, since names hold brackets and question marks. Each piece between two stars may take
/// its earliest place, which leaves the most room for the rest.
bool matches_pattern(std::string_view name, std::string_view pattern) {
  std::size_t star = pattern.find('*');
  if (star == std::string_view::npos) return name == pattern;
  if (!name.starts_with(pattern.substr(0, star))) return false;
  name.remove_prefix(star);
  while (true) {
    pattern.remove_prefix(star + 1);
    star = pattern.find('*');
    if (star == std::string_view::npos) return name.ends_with(pattern);
    const std::size_t found = name.find(pattern.substr(0, star));
    if (found == std::string_view::npos) return false;
    name.remove_prefix(found + star);
  }
}

void mark_first_stage(std::string_view pattern, const Names& columns, std::vector<int>& periods) {
  bool matched = false;
  for (int j = 0; j < columns.size(); ++j) {
    if (!matches_pattern(columns[j], pattern)) continue;
    periods[j] = 0;
    matched = true;
  }
  if (matched) return;
  throw InputError("--first-stage: no column matches " + in_quotes(pattern) +
                   NearestName(pattern).among(columns).hint());
}

}  // namespace

Split split_by_patterns(std::string_view patterns, const FileModel& model) {
  Split split(model);
  std::fill(split.column_periods.begin(), split.column_periods.end(), 1);
  for (const std::string_view pattern : split_outside_brackets(patterns, {","}))
    mark_first_stage(trimmed(pattern), model.column_names, split.column_periods);
  for (int i = 0; i < model.milp.row_count(); ++i) {
    for (const auto& [column, value] : model.milp.rows[i].entries) {
      if (value != 0 && split.column_periods[column] == 1) split.row_periods[i] = 1;
    }
  }
  return split;
}

void postpone_random_rows(const StochFile& stoch, Split& split) {
  const auto postpone = [&](const Change& change) {
    if (change.row >= 0) split.row_periods[change.row] = 1;
  };
  for (const RandomBlock& block : stoch.distribution.blocks) {
    for (const Scenario& outcome : block.outcomes)
      std::for_each(outcome.changes.begin(), outcome.changes.end(), postpone);
  }
  for (const Law& law : stoch.distribution.laws) {
    for (const Law::Target& target : law.targets) postpone(target.change);
  }
}

}  // namespace twostage
