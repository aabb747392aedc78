#include "exact/program.h"

namespace twostage::exact {

Program::Program(std::span<const Column> columns) : milp{{columns.begin(), columns.end()}, {}} {
  lower.reserve(columns.size());
  upper.reserve(columns.size());
  for (Column& column : milp.columns) {
    if (column.integer) column = {std::ceil(column.lower), std::floor(column.upper), column.cost, true};
    lower.push_back(bound_of(column.lower));
    upper.push_back(bound_of(column.upper));
    doubt.push_back(std::max(twostage::doubt_of(column.lower), twostage::doubt_of(column.upper)));
  }
}

bool Program::has_integer_column() const {
  return std::ranges::any_of(milp.columns, &Column::integer);
}

bool Program::has_rounded_data() const {
  const auto rounded = [](double value) { return twostage::doubt_of(value) > 0; };
  const auto rounded_row = [&](const Row& row) {
    return std::ranges::any_of(row.entries, rounded, &Entry::value);
  };
  return std::ranges::any_of(doubt, [](double amount) { return amount > 0; }) ||
         std::ranges::any_of(milp.columns, rounded, &Column::cost) ||
         std::ranges::any_of(milp.rows, rounded_row);
}

void Program::add_row(SparseVector entries, Bound row_lower, Bound row_upper, double side_doubt) {
  std::erase_if(entries, [](const Entry& entry) { return entry.value == 0; });
  milp.add_row({std::move(entries)});
  lower.emplace_back();
  upper.emplace_back();
  doubt.push_back(side_doubt);
  set_bounds(variables() - 1, std::move(row_lower), std::move(row_upper));
}

void Program::set_bounds(int variable, Bound new_lower, Bound new_upper) {
  const auto apply = [&](auto& item) {
    item.lower = new_lower ? nearest(*new_lower) : -kInfinity;
    item.upper = new_upper ? nearest(*new_upper) : kInfinity;
  };
  variable < columns() ? apply(milp.columns[variable]) : apply(milp.rows[variable - columns()]);
  lower[variable] = std::move(new_lower);
  upper[variable] = std::move(new_upper);
}

void Program::fix_integers(const Point& point) {
  for (int j = 0; j < columns(); ++j) {
    if (!milp.columns[j].integer) continue;
    milp.columns[j].integer = false;
    // A value outside the bounds crosses them, and so leaves no point.
    set_bounds(j, lower[j] ? std::max(*lower[j], point[j]) : point[j],
               upper[j] ? std::min(*upper[j], point[j]) : point[j]);
  }
}

void Program::set_costs(std::span<const double> costs) {
  for (int j = 0; j < columns(); ++j) milp.columns[j].cost = costs[j];
}

bool Program::admits(const Point& point) const {
  for (int v = 0; v < variables(); ++v) {
    const Rational value = v < columns() ? point[v] : dot(milp.rows[v - columns()].entries, point);
    const bool below = lower[v] && value < *lower[v];
    if (!below && !(upper[v] && value > *upper[v])) continue;
    const double allowed =
        doubt[v] + (v < columns() ? 0 : doubt_of(milp.rows[v - columns()].entries, point, doubt[v] > 0));
    if (abs(value - (below ? *lower[v] : *upper[v])) > allowed) return false;
  }
  return true;
}

Rational Program::objective(const Point& point) const {
  Rational sum;
  for (int j = 0; j < columns(); ++j) add_product(sum, milp.columns[j].cost, point[j]);
  return sum;
}

ScaledMilp Program::guide() const {
  Milp clean = milp;
  for (int i = 0; i < clean.row_count(); ++i) {
    for (double* side : {&clean.rows[i].lower, &clean.rows[i].upper}) {
      if (std::abs(*side) <= doubt[columns() + i]) *side = 0;
    }
  }
  return ScaledMilp(std::move(clean));
}

double Program::objective_doubt(const Point& point) const {
  double sum = 0;
  for (int j = 0; j < columns(); ++j) {
    if (sgn(point[j]) != 0) sum += twostage::doubt_of(milp.columns[j].cost) * std::abs(point[j].get_d());
  }
  return sum;
}

double doubt_of(const SparseVector& entries, const Point& point, bool computed_side) {
  double sum = 0;
  for (const auto& [j, value] : entries) {
    if (sgn(point[j]) == 0) continue;
    const double doubt = twostage::doubt_of(value) + (computed_side ? kLeastDoubt * std::abs(value) : 0);
    sum += doubt * std::abs(point[j].get_d());
  }
  return sum;
}

}  // namespace twostage::exact
