#include "solve/robust/form.h"

#include <fmt/core.h>

#include "search/milp_solver.h"
#include "util/error.h"

namespace twostage::robust {
namespace {

/// Gives each open side of a column the bound that the set's rows imply.
void close_bounds(Milp& set, const std::vector<std::string>& names) {
  Milp relaxed = set;
  for (Column& column : relaxed.columns) column.integer = false;
  for (int k = 0; k < set.column_count(); ++k) {
    for (const double sign : {1.0, -1.0}) {
      double& bound = sign > 0 ? set.columns[k].lower : set.columns[k].upper;
      if (std::isinf(bound)) {
        relaxed.columns[k].cost = sign;
        const MilpResult extreme = solve_milp(relaxed, Stop());
        relaxed.columns[k].cost = 0;
        if (extreme.outcome == Outcome::Unknown)
          throw InputError(
              fmt::format("no bound on the uncertain column '{}' could be computed; give it one", names[k]));
        if (extreme.outcome != Outcome::Optimal)
          throw InputError(
              fmt::format("the uncertainty set leaves the column '{}' unbounded; bound it, or add a row that "
                          "holds only uncertain columns",
                          names[k]));
        bound = extreme.point[k];
      }
      if (set.columns[k].integer) bound = sign > 0 ? round_up(bound) : round_down(bound);
    }
  }
}

/// A continuous column in the rows must be found at a vertex, and one in a cost between the vertices.
void require_searchable(const Form& form, const std::vector<std::string>& names) {
  const auto holds_recourse = [&](int row) {
    const SparseVector& entries = form.nominal.rows[row].entries;
    return !entries.empty() && entries.back().index >= form.first_columns;
  };
  std::optional<int> in_row;
  std::optional<int> in_cost;
  for (const auto& [uncertain, row, column, value] : form.effects) {
    const Column& bounds = form.set.columns[uncertain];
    if (bounds.integer || bounds.lower == bounds.upper) continue;
    if (row >= 0 && holds_recourse(row)) in_row = uncertain;
    if (row < 0 && column >= form.first_columns) in_cost = uncertain;
  }
  if (!in_row) return;
  if (std::ranges::any_of(std::span(form.nominal.columns).subspan(form.first_columns), &Column::integer)) {
    throw InputError(
        fmt::format("the continuous uncertain column '{}' stands in the rows of an integer second stage, "
                    "where a worst case "
                    "need not exist; make it integer, or the second stage continuous",
                    names[*in_row]));
  }
  if (in_cost) {
    throw InputError(
        fmt::format("the continuous uncertain columns stand both in the second stage's rows ('{}') and in "
                    "its costs ('{}'), so "
                    "the worst case is not convex; make those of one kind integer",
                    names[*in_row], names[*in_cost]));
  }
}

}  // namespace

Form::Form(const Problem& problem, const Stop& stop)
    : first_columns(problem.leader_columns), first_rows(problem.leader_rows) {
  const UncertaintySet& stated = *problem.uncertainty_set;
  const Milp& core = problem.core;
  const auto is_uncertain = [&](int column) { return std::ranges::binary_search(stated.columns, column); };
  std::vector<int> columns;
  std::vector<std::string> names;
  for (int j = 0; j < core.column_count(); ++j) {
    const Column& column = core.columns[j];
    if (j >= first_columns) (is_uncertain(j) ? set_places : recourse_places).push_back(j - first_columns);
    if (!is_uncertain(j)) {
      columns.push_back(nominal.add_column(column));
      continue;
    }
    columns.push_back(set.add_column({column.lower, column.upper, 0, column.integer}));
    names.push_back(problem.column_names[j]);
    if (column.cost != 0)
      effects.push_back({columns[j], UncertaintySet::kObjective, Effect::kAlone, column.cost});
  }
  std::vector<int> rows;
  for (int i = 0; i < core.row_count(); ++i) {
    const bool of_set = std::ranges::binary_search(stated.rows, i);
    Milp& owner = of_set ? set : nominal;
    rows.push_back(owner.add_row({{}, core.rows[i].lower, core.rows[i].upper}));
    for (const auto& [column, value] : core.rows[i].entries) {
      if (of_set || !is_uncertain(column)) {
        owner.rows.back().entries.push_back({columns[column], value});
      } else {
        effects.push_back({columns[column], rows[i], Effect::kAlone, value});
      }
    }
  }
  for (const auto& [row, uncertain, other, value] : stated.products)
    effects.push_back({columns[uncertain], row >= 0 ? rows[row] : row, columns[other], value});

  const MilpResult any = solve_milp(set, stop);
  if (any.outcome == Outcome::Infeasible)
    throw InputError(
        "the uncertainty set is empty: no point meets the bounds of the uncertain columns and the rows that "
        "hold only them");
  some_point = any.point;
  if (some_point.empty()) return;
  close_bounds(set, names);
  require_searchable(*this, names);
}

double Form::first_stage_cost(const Point& decision) const {
  double cost = 0;
  for (int j = 0; j < first_columns; ++j) cost += nominal.columns[j].cost * decision[j];
  return cost;
}

SharedSolution Form::solution(const Point& decision, const Point& point, const Point& reply,
                              double cost) const {
  Point both(point.size() + reply.size());
  for (std::size_t k = 0; k < point.size(); ++k) both[set_places[k]] = point[k] + 0.0;
  for (std::size_t j = 0; j < reply.size(); ++j) both[recourse_places[j]] = reply[j] + 0.0;
  return std::make_shared<const Solution>(
      Solution{decision, {{std::move(both), cost, cost}}, first_stage_cost(decision) + cost});
}

Exposure::Exposure(const Form& form, const Point& decision)
    : shifts(form.set.columns.size()), gains(form.set.columns.size()) {
  const Milp& nominal = form.nominal;
  recourse.columns.assign(nominal.columns.begin() + form.first_columns, nominal.columns.end());
  std::vector<std::vector<double>> row_effects(nominal.rows.size());
  std::vector<bool> is_rounded(nominal.rows.size());
  for (const auto& [uncertain, row, column, value] : form.effects) {
    if (column >= form.first_columns) {
      products.push_back({uncertain, column - form.first_columns, value});
      continue;
    }
    const double factor = column == Effect::kAlone ? 1 : decision[column];
    std::vector<double>& sums = row >= 0 ? row_effects[row] : gains;
    sums.resize(gains.size());
    sums[uncertain] += value * factor;
    if (row >= 0 && !form.set.columns[uncertain].integer) is_rounded[row] = true;
    if (row >= 0 && column != Effect::kAlone && !nominal.columns[column].integer) is_rounded[row] = true;
  }
  for (int i = form.first_rows; i < nominal.row_count(); ++i) {
    Row row{{}, nominal.rows[i].lower, nominal.rows[i].upper};
    for (const auto& [column, value] : nominal.rows[i].entries) {
      if (column >= form.first_columns) {
        row.entries.push_back({column - form.first_columns, value});
        continue;
      }
      row.lower -= value * decision[column];
      row.upper -= value * decision[column];
      if (!nominal.columns[column].integer) is_rounded[i] = true;
    }
    const double size = std::max(std::isinf(row.lower) ? 0 : std::abs(row.lower),
                                 std::isinf(row.upper) ? 0 : std::abs(row.upper));
    const double room =
        (is_rounded[i] ? row_tolerance(nominal.rows[i].entries) : 0) + slack(size, tolerance::kCancellation);
    if (row.entries.empty()) {
      static_rows.push_back({sparse(row_effects[i]), row.lower - room, row.upper + room});
      continue;
    }
    for (const auto& [uncertain, value] : sparse(row_effects[i]))
      shifts[uncertain].push_back({recourse.row_count(), value});
    recourse.add_row(std::move(row));
    rooms.push_back(room);
  }
}

std::vector<double> Exposure::shift_at(const Point& point) const {
  std::vector<double> shift(recourse.rows.size());
  for (std::size_t k = 0; k < shifts.size(); ++k) {
    for (const auto& [row, value] : shifts[k]) shift[row] += value * point[k];
  }
  return shift;
}

Milp Exposure::recourse_at(const Point& point, bool with_room) const {
  Milp moved = recourse;
  const std::vector<double> shift = shift_at(point);
  for (std::size_t i = 0; i < shift.size(); ++i) {
    moved.rows[i].lower -= shift[i] + (with_room ? rooms[i] : 0);
    moved.rows[i].upper -= shift[i] - (with_room ? rooms[i] : 0);
  }
  return moved;
}

Point farthest_point(Milp set, const std::vector<double>& direction, const Stop& stop) {
  double largest = 0;
  for (const double rate : direction) largest = std::max(largest, std::abs(rate));
  for (int k = 0; k < set.column_count(); ++k)
    set.columns[k].cost = largest > 0 ? -direction[k] / largest : 0;
  MilpResult result = solve_milp(set, stop);
  if (result.outcome != Outcome::Optimal) return {};
  move_within(set.columns, result.point);
  return std::move(result.point);
}

}  // namespace twostage::robust
