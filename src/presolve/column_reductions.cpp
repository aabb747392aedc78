// Reductions that look at one column.
#include "presolve/decimal.h"
#include "presolve/reductions.h"

namespace twostage::reduction {
namespace {

/// Which kinds of row can be broken by moving a column one way.
struct Locks {
  bool follower = false;
  bool leader = false;
};

Locks locks_against(Workspace& work, int j, double move) {
  Locks locks;
  for (const int i : work.rows_of(j)) {
    const Constraint& row = work.rows[i];
    // The leader's column changes the reply whichever way it moves a follower's row.
    const bool either_way =
        (row.random_entries && work.columns[j].random_entries) || (row.follower && !work.columns[j].follower);
    if (either_way || (move * row.coefficient(j) > 0 ? row.has_upper() : row.has_lower()))
      (row.follower ? locks.follower : locks.leader) = true;
    if (locks.follower) break;
  }
  return locks;
}

/// Whether some optimum has the column as far in the direction of `move` as its bound lets it go.
bool is_driven(Workspace& work, int j, double move) {
  const Variable& column = work.columns[j];
  const bool follower_gains = move * column.follower_cost < 0;
  if (column.random_costs || (!follower_gains && (column.follower_cost != 0 || move * column.cost > 0)))
    return false;
  const Locks locks = locks_against(work, j, move);
  if (locks.follower) return false;
  if (follower_gains) return true;
  if (!column.follower || !work.pessimistic) return !locks.leader;
  // A follower that breaks ties against the leader may be held only where the leader cannot tell.
  const auto& rows = work.rows_of(j);
  return column.cost == 0 && std::ranges::all_of(rows, [&](int i) { return work.rows[i].follower; });
}

std::optional<double> settled_value(Workspace& work, int j) {
  const Variable& column = work.columns[j];
  if (column.lower == column.upper) return column.lower;
  if (column.costless() && work.rows_of(j).empty()) return std::clamp(0.0, column.lower, column.upper);
  if (column.lower > -kInfinity && is_driven(work, j, -1)) return column.lower;
  if (column.upper < kInfinity && is_driven(work, j, 1)) return column.upper;
  return std::nullopt;
}

bool fix_column(Workspace& work, int j) {
  const std::optional<double> value = settled_value(work, j);
  if (!value || work.last_of_level(j)) return false;
  const bool done = work.substitute(j, {{}, *value});
  if (!done) return false;
  work.definitions.push_back({j, 1, {{}, *value, *value}});
  work.remove_column(j);
  work.count("fixed columns");
  return true;
}

/// A continuous column that takes both signs stays as it is.
void move_bound_to_zero(Workspace& work, int j) {
  const Variable& column = work.columns[j];
  if (column.lower == 0 || column.lower == column.upper) return;
  const bool nonpositive = column.upper <= 0;
  if (!nonpositive && !(column.lower > 0 || (column.integer && column.upper - column.lower == 1))) return;
  const bool done = work.transform(j, nonpositive ? -1 : 1, nonpositive ? column.upper : column.lower);
  if (done) work.count("shifted columns");
}

/// False where a bound is so near a whole number that the engines' tolerances decide how it is read.
bool round_bounds(Variable& column) {
  const auto doubtful = [](double bound) { return !is_whole(bound) && is_integral(bound); };
  if (doubtful(column.lower) || doubtful(column.upper)) return false;
  column.lower = std::ceil(column.lower) + 0.0;
  column.upper = std::floor(column.upper) + 0.0;
  return true;
}

}  // namespace

void reduce_columns(Workspace& work) {
  for (int j = 0; j < std::ssize(work.columns) && !work.contradictory; ++j) {
    Variable& column = work.columns[j];
    if (column.removed || column.random_bounds) continue;
    const bool clear = !column.integer || round_bounds(column);
    work.contradictory =
        !clear || column.lower > column.upper || column.lower == kInfinity || column.upper == -kInfinity;
    if (work.contradictory) return;
    const bool fixed = fix_column(work, j);
    if (!fixed) move_bound_to_zero(work, j);
  }
}

}  // namespace twostage::reduction
