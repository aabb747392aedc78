#include "engines/benders/scenario_rows.h"

#include "model/stage.h"
#include "oracle/functions/affine.h"

namespace twostage::benders {
namespace {

/// The rest are left to the feasibility cuts.
constexpr std::size_t kMostScenarioRows = 2000;

bool is_implied(const Row& row, std::span<const Column> columns) {
  const auto [least, most] = activity_range(row.entries, columns);
  return least >= row.lower && most <= row.upper;
}

/// Narrows the integer columns so that sign·entries·x rises by at most `room` above its least value.
void narrow_integers(const SparseVector& entries, double sign, double room, std::vector<Column>& columns) {
  if (!std::isfinite(room)) return;
  room = std::max(0.0, room + row_tolerance(entries));
  for (const auto& [j, value] : entries) {
    Column& column = columns[j];
    if (!column.integer || value == 0) continue;
    const double reach = room / std::abs(value);
    if (sign * value > 0) {
      column.upper = std::min(column.upper, round_down(column.lower + reach));
    } else {
      column.lower = std::max(column.lower, round_up(column.upper - reach));
    }
  }
}

void narrow_by(const Row& row, std::vector<Column>& columns) {
  narrow_integers(row.entries, 1, row.upper - activity_range(row.entries, columns).first, columns);
  narrow_integers(row.entries, -1, activity_range(row.entries, columns).second - row.lower, columns);
}

}  // namespace

void add_scenario_rows(const Problem& problem, const Structure& structure, Milp& first_stage) {
  Stage stage(problem);
  std::vector<Row> found;
  std::vector<int> latest(stage.all_rows().size(), -1);
  const bool ranges_differ = structure.random_recourse || structure.random_bounds;
  std::vector<std::pair<double, double>> ranges(latest.size());
  Row row;
  for (int s = 0; s < problem.scenario_count() && found.size() < kMostScenarioRows; ++s) {
    stage.select(s);
    for (std::size_t i = 0; i < latest.size(); ++i) {
      const StageRow& source = stage.all_rows()[i];
      if (source.leader.empty()) continue;
      if (s == 0 || ranges_differ) ranges[i] = activity_range(source.follower, stage.columns());
      row.entries = source.leader;
      row.lower = source.lower - ranges[i].second;
      row.upper = source.upper - ranges[i].first;
      if (is_implied(row, first_stage.columns)) continue;
      std::erase_if(row.entries, [](const Entry& entry) { return entry.value == 0; });
      narrow_by(row, first_stage.columns);
      if (latest[i] >= 0 && found[latest[i]].entries == row.entries) {
        found[latest[i]].lower = std::max(found[latest[i]].lower, row.lower);
        found[latest[i]].upper = std::min(found[latest[i]].upper, row.upper);
      } else if (!row.entries.empty()) {
        latest[i] = static_cast<int>(found.size());
        found.push_back(row);
      }
    }
  }
  for (Row& kept : found) {
    // Sides that cross are left to the scenarios, which know how much round-off to forgive.
    if (kept.lower <= kept.upper && !is_implied(kept, first_stage.columns))
      first_stage.add_row(std::move(kept));
  }
}

}  // namespace twostage::benders
