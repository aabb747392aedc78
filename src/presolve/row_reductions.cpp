// Reductions that look at one row. Any row may bound a leader's column, since a decision that leaves no
// allowed reply is not allowed itself. Only the follower's own rows may bound a follower's column.
#include "presolve/decimal.h"
#include "presolve/reductions.h"

namespace twostage::reduction {
namespace {

/// Rounds an upper limit on a whole number down, or a lower one up, forgiving only its last digits.
double whole_limit(double limit, bool upper) {
  if (is_integral(limit, std::min(tolerance::kLastDigits * std::abs(limit), tolerance::kIntegrality)))
    return std::rint(limit) + 0.0;
  return (upper ? std::floor(limit) : std::ceil(limit)) + 0.0;
}

bool may_bound(const Constraint& row, const Variable& column) {
  return !column.random_bounds && (row.follower || !column.follower);
}

void narrow_bounds(Workspace& work, Variable& column, double lower, double upper) {
  column.lower = std::max(column.lower, lower);
  column.upper = std::min(column.upper, upper);
  work.contradictory |= column.lower > column.upper;
}

bool turn_into_bounds(Workspace& work, const Constraint& row) {
  const auto [j, coefficient] = row.entries[0];
  Variable& column = work.columns[j];
  const auto bound = [&, divisor = coefficient](bool upper) {
    const double side = upper == (divisor > 0) ? row.upper : row.lower;
    return column.integer ? whole_limit(side / divisor, upper) : exact_quotient(side, divisor);
  };
  const Interval bounds{bound(false), bound(true)};
  if (!may_bound(row, column) || std::isnan(bounds.lower) || std::isnan(bounds.upper)) return false;
  narrow_bounds(work, column, bounds.lower, bounds.upper);
  return true;
}

/// An equation keeps both its sides while it needs one.
bool drop_redundant_sides(const Workspace& work, Constraint& row) {
  const bool lower_holds = work.within(row.entries, -1, -row.lower);
  const bool upper_holds = work.within(row.entries, 1, row.upper);
  if (lower_holds && !row.equation()) row.lower = -kInfinity;
  if (upper_holds && !row.equation()) row.upper = kInfinity;
  return lower_holds && upper_holds;
}

/// Takes the bounds that leave an integer column at most two values. Others would only add to the sides that
/// cuts and optimality conditions have to heed.
void find_binaries(Workspace& work, const Constraint& row, double sign) {
  if (row.limit(sign) == kInfinity) return;
  const Reach relief = work.reach(row.entries, -sign);
  for (const auto& [j, value] : row.entries) {
    Variable& column = work.columns[j];
    if (!column.integer || !may_bound(row, column)) continue;
    const double coefficient = sign * value;
    const double room = row.limit(sign) + relief.without(greatest_term(-coefficient, column)) + relief.error;
    const double most = round_down((room + slack(room, tolerance::kRoundoff)) / std::abs(coefficient));
    const Interval bounds =
        coefficient > 0 ? Interval{column.lower, most} : Interval{-most + 0.0, column.upper};
    const double width = bounds.upper - bounds.lower;
    if (!(width <= 1 && width < column.upper - column.lower)) continue;
    narrow_bounds(work, column, bounds.lower, bounds.upper);
    work.count("tightened bounds");
  }
}

/// Fixes the columns of a row that holds only with each of them at one bound.
void fix_forced_columns(Workspace& work, const Constraint& row, double sign) {
  if (row.limit(sign) == kInfinity || !work.within(row.entries, -sign, -row.limit(sign))) return;
  for (const auto& [j, value] : row.entries) {
    Variable& column = work.columns[j];
    if (!may_bound(row, column) || column.lower == column.upper) continue;
    column.lower = column.upper = sign * value > 0 ? column.lower : column.upper;
    work.count("tightened bounds");
  }
}

/// No binary's coefficient need exceed the amount by which the row can be broken at all.
void tighten_coefficients(Workspace& work, Constraint& row) {
  const double sign = row.direction();
  if (sign == 0) return;
  const Reach most = work.reach(row.entries, sign);
  const auto oversized = [&](const Entry& entry) {
    const Variable& column = work.columns[entry.index];
    return column.zero_one() &&
           std::abs(entry.value) > most.value() - row.limit(sign) + slack(entry.value) + most.error;
  };
  if (std::none_of(row.entries.begin(), row.entries.end(), oversized)) return;
  const double excess = exact_sum(work.exact_reach(row.entries, sign), -row.limit(sign));
  double limit = row.limit(sign);
  Edit edit;
  // A smaller excess would drown in the tolerances.
  edit.require(excess > tolerance::kCutViolation * std::max(1.0, std::abs(limit)));
  for (Entry& entry : row.entries) {
    if (!oversized(entry)) continue;
    if (sign * entry.value > 0) limit = exact_sum(limit, exact_sum(excess, -std::abs(entry.value)));
    edit.set(entry.value, std::copysign(excess, entry.value));
  }
  edit.set(sign > 0 ? row.upper : row.lower, sign * limit + 0.0);
  const bool done = edit.commit();
  if (done) work.count("tightened rows");
}

/// Divides a row of integer columns by the step of its coefficients, and any other row by its smallest
/// coefficient if that is the step.
void scale_row(Workspace& work, Constraint& row) {
  const double step = common_step(row.entries);
  bool integer = true;
  Interval sizes{kInfinity, 0};
  for (const auto& [j, value] : row.entries) {
    integer = integer && work.columns[j].integer;
    sizes = {std::min(sizes.lower, std::abs(value)), std::max(sizes.upper, std::abs(value))};
  }
  const bool settled = step == 1 && (!integer || (is_whole(row.lower) && is_whole(row.upper)));
  const bool too_fine = step < 1 && sizes.upper > tolerance::kCutRange * step;
  if (settled || too_fine || (!integer && step != sizes.lower)) return;
  Edit edit;
  for (Entry& entry : row.entries)
    edit.set(entry.value, integer ? std::rint(entry.value / step) : exact_quotient(entry.value, step));
  edit.map_sides(row, [&](double side, bool upper) {
    return integer ? whole_limit(side / step, upper) : exact_quotient(side, step);
  });
  const bool done = edit.commit();
  if (done) work.count("scaled rows");
  work.contradictory |= row.lower > row.upper;
}

/// A row with two sides and no positive coefficient is multiplied by −1.
void reverse_row(Workspace& work, Constraint& row) {
  const auto negative = [](const Entry& entry) { return entry.value < 0; };
  if (row.direction() != 0 || !std::all_of(row.entries.begin(), row.entries.end(), negative)) return;
  for (Entry& entry : row.entries) entry.value = -entry.value;
  std::tie(row.lower, row.upper) = std::pair(-row.upper + 0.0, -row.lower + 0.0);
  std::swap(row.random_lower, row.random_upper);
  for (const auto& [outcome, change] : row.versions) {
    change->kind = change->kind == Change::Kind::RowLower ? Change::Kind::RowUpper : Change::Kind::RowLower;
    change->value = -change->value + 0.0;
  }
  work.count("reversed rows");
}

void reduce_certain_row(Workspace& work, Constraint& row) {
  const bool redundant = drop_redundant_sides(work, row);
  if (redundant) {
    row.removed = true;
    return work.count("redundant rows");
  }
  if (row.entries.empty() || row.lower > row.upper) {
    work.contradictory = true;
    return;
  }
  const bool became_bounds = row.entries.size() == 1 && turn_into_bounds(work, row);
  if (became_bounds) {
    row.removed = true;
    return work.count("rows that are bounds");
  }
  if (row.follower && !work.holds_follower_column(row)) {
    row.follower = false;
    work.count("rows moved to the leader");
  }
  tighten_coefficients(work, row);
  for (const double sign : {1.0, -1.0}) {
    find_binaries(work, row, sign);
    fix_forced_columns(work, row, sign);
  }
}

}  // namespace

void reduce_rows(Workspace& work) {
  for (Constraint& row : work.rows) {
    if (work.contradictory) return;
    if (!row.removed && !row.random()) reduce_certain_row(work, row);
    if (row.removed || row.random_entries || row.frozen() || row.entries.empty()) continue;
    scale_row(work, row);
    reverse_row(work, row);
  }
}

}  // namespace twostage::reduction
