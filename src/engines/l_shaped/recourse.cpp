#include "engines/l_shaped/recourse.h"

#include <unordered_map>

#include "model/stage.h"

namespace twostage::l_shaped {
namespace {

double value_in_core(const Milp& core, const Change& change) {
  using enum Change::Kind;
  if (change.kind == RowLower) return core.rows[change.row].lower;
  if (change.kind == RowUpper) return core.rows[change.row].upper;
  if (change.kind == ColumnLower) return core.columns[change.column].lower;
  if (change.kind == ColumnUpper) return core.columns[change.column].upper;
  if (change.kind == Cost) return core.columns[change.column].cost;
  const SparseVector& entries = core.rows[change.row].entries;
  const auto entry = std::ranges::lower_bound(entries, change.column, {}, &Entry::index);
  return entry != entries.end() && entry->index == change.column ? entry->value : 0;
}

/// Distinct for each number of the core.
std::uint64_t place_of(const Change& change) {
  constexpr int kIndexBits = 30;
  const auto with_row =
      static_cast<std::uint64_t>(change.kind) << kIndexBits | static_cast<std::uint64_t>(change.row + 1);
  return with_row << kIndexBits | static_cast<std::uint64_t>(change.column + 1);
}

/// −1 if it is not there.
int place_in(std::span<const int> rising, int item) {
  const auto found = std::ranges::lower_bound(rising, item);
  return found != rising.end() && *found == item ? static_cast<int>(found - rising.begin()) : -1;
}

}  // namespace

Recourse::Recourse(const Problem& problem, const Structure& structure)
    : linking_columns(structure.linking_columns) {
  const Stage stage(problem);
  lp.columns = stage.columns();
  for (const StageRow& row : stage.all_rows()) {
    lp.add_row({row.follower, row.lower, row.upper});
    SparseVector& entries = technology.emplace_back();
    for (const auto& [j, value] : row.leader) {
      if (value != 0) entries.push_back({place_in(linking_columns, j), value});
    }
    size_ += 10 + 2 * std::ssize(row.follower);
  }
  size_ += 100 + 10L * lp.column_count();
  std::unordered_map<std::uint64_t, int> coordinates;
  std::vector<int> bounds_of(lp.column_count() + lp.row_count(), kFixed);
  for (const RandomBlock& source : problem.scenarios.blocks()) {
    Block& block = blocks_.emplace_back();
    for (const Scenario& outcome : source.outcomes) {
      block.probabilities.push_back(outcome.probability);
      SparseVector& values = block.values.emplace_back();
      for (const Change& change : outcome.changes) {
        if (change.kind == Change::Kind::FollowerCost) continue;
        const auto [known, added] = coordinates.try_emplace(place_of(change));
        if (added) known->second = add_coordinate(problem, change, bounds_of);
        values.push_back({known->second, change.value});
        Interval& range = ranges[known->second];
        range = {std::min(range.lower, change.value), std::max(range.upper, change.value)};
      }
    }
  }
  convex = random_costs.empty() && random_coefficients.empty() &&
           std::ranges::all_of(
               ranges, [](const Interval& range) { return std::isfinite(range.upper - range.lower); });
}

int Recourse::add_coordinate(const Problem& problem, const Change& change, std::vector<int>& bounds_of) {
  using enum Change::Kind;
  const int coordinate = static_cast<int>(core_values_.size());
  core_values_.push_back(value_in_core(problem.core, change));
  ranges.push_back({core_values_.back(), core_values_.back()});
  const int row = change.row - problem.leader_rows;
  const int column = change.column - problem.leader_columns;
  const auto bounds = [&](int variable) -> RandomBounds& {
    if (bounds_of[variable] == kFixed) {
      bounds_of[variable] = static_cast<int>(random_bounds.size());
      random_bounds.push_back({variable});
    }
    return random_bounds[bounds_of[variable]];
  };
  if (change.kind == RowLower) bounds(lp.column_count() + row).lower = coordinate;
  if (change.kind == RowUpper) bounds(lp.column_count() + row).upper = coordinate;
  if (change.kind == ColumnLower) bounds(column).lower = coordinate;
  if (change.kind == ColumnUpper) bounds(column).upper = coordinate;
  if (change.kind == Cost) random_costs.push_back({.column = column, .coordinate = coordinate});
  if (change.kind != Coefficient) return coordinate;
  if (column >= 0) {
    random_coefficients.push_back({row, column, coordinate});
  } else if (const int link = place_in(linking_columns, change.column); link >= 0) {
    bounds(lp.column_count() + row).technology.push_back({row, link, coordinate});
    std::erase_if(technology[row], [&](const Entry& entry) { return entry.index == link; });
  }
  return coordinate;
}

std::vector<double> Recourse::mean() const {
  std::vector<double> sums(core_values_.size());
  std::vector<double> unchanged(core_values_.size(), 1);
  std::vector<double> last = core_values_;
  std::vector<const SparseVector*> counted_in(core_values_.size());
  for (const Block& block : blocks_) {
    for (std::size_t k = 0; k < block.values.size(); ++k) {
      for (const auto& [coordinate, value] : block.values[k]) last[coordinate] = value;
      for (const Entry& entry : block.values[k]) {
        if (std::exchange(counted_in[entry.index], &block.values[k]) == &block.values[k]) continue;
        sums[entry.index] += block.probabilities[k] * last[entry.index];
        unchanged[entry.index] -= block.probabilities[k];
      }
    }
  }
  for (std::size_t c = 0; c < sums.size(); ++c) {
    if (unchanged[c] > tolerance::kEquality) sums[c] += unchanged[c] * core_values_[c];
  }
  return sums;
}

Milp Recourse::joined(const Milp& first_stage, std::span<const double> realisation) const {
  Milp second = lp;
  std::vector<SparseVector> links = technology;
  for (const RandomBounds& random : random_bounds) {
    const auto place = [&](auto& item) {
      if (random.lower != kFixed) item.lower = realisation[random.lower];
      if (random.upper != kFixed) item.upper = realisation[random.upper];
    };
    const int row = random.variable - lp.column_count();
    row < 0 ? place(second.columns[random.variable]) : place(second.rows[row]);
    for (const RandomEntry& entry : random.technology)
      links[row].push_back({entry.column, realisation[entry.coordinate]});
  }
  for (const RandomEntry& entry : random_costs)
    second.columns[entry.column].cost = realisation[entry.coordinate];
  for (const RandomEntry& entry : random_coefficients)
    std::ranges::find(second.rows[entry.row].entries, entry.column, &Entry::index)->value =
        realisation[entry.coordinate];
  Milp whole = first_stage;
  whole.columns.insert(whole.columns.end(), second.columns.begin(), second.columns.end());
  for (int i = 0; i < second.row_count(); ++i) {
    Row row{std::move(links[i]), second.rows[i].lower, second.rows[i].upper};
    std::ranges::sort(row.entries, {}, &Entry::index);
    for (Entry& entry : row.entries) entry.index = linking_columns[entry.index];
    for (const auto& [j, value] : second.rows[i].entries)
      row.entries.push_back({first_stage.column_count() + j, value});
    whole.add_row(std::move(row));
  }
  return whole;
}

Recourse::Cursor::Cursor(const Recourse& recourse, int scenario)
    : recourse_(recourse),
      outcomes_(recourse.blocks_.size()),
      products_(recourse.blocks_.size() + 1, 1),
      realisation_(recourse.core_values_) {
  for (std::size_t b = outcomes_.size(); b-- > 0;) {
    const auto count = static_cast<int>(recourse.blocks_[b].values.size());
    outcomes_[b] = scenario % count;
    scenario /= count;
  }
  for (std::size_t b = 0; b < outcomes_.size(); ++b) enter(b);
}

void Recourse::Cursor::enter(std::size_t block) {
  const Block& source = recourse_.blocks_[block];
  for (const auto& [coordinate, value] : source.values[outcomes_[block]]) realisation_[coordinate] = value;
  products_[block + 1] =
      std::max(products_[block] * source.probabilities[outcomes_[block]], std::numeric_limits<double>::min());
}

void Recourse::Cursor::advance() {
  std::size_t first = outcomes_.size();
  for (bool carries = true; carries && first > 0;) {
    const Block& block = recourse_.blocks_[--first];
    for (const Entry& entry : block.values[outcomes_[first]])
      realisation_[entry.index] = recourse_.core_values_[entry.index];
    carries = ++outcomes_[first] == std::ssize(block.values);
    if (carries) outcomes_[first] = 0;
  }
  for (std::size_t b = first; b < outcomes_.size(); ++b) enter(b);
}

}  // namespace twostage::l_shaped
