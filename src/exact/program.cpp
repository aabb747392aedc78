#include "exact/program.h"

namespace twostage::exact {

Program::Program(std::span<const Column> columns) : milp{{columns.begin(), columns.end()}, {}} {
  lower.reserve(columns.size());
  upper.reserve(columns.size());
  for (Column& column : milp.columns) {
    if (column.integer) column = {std::ceil(column.lower), std::floor(column.upper), column.cost, true};
    lower.push_back(bound_of(column.lower));
    upper.push_back(bound_of(column.upper));
  }
}

bool Program::has_integer_column() const {
  return std::any_of(milp.columns.begin(), milp.columns.end(),
                     [](const Column& column) { return column.integer; });
}

void Program::add_row(SparseVector entries, Bound row_lower, Bound row_upper) {
  std::erase_if(entries, [](const Entry& entry) { return entry.value == 0; });
  milp.add_row({std::move(entries)});
  lower.emplace_back();
  upper.emplace_back();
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
    if (!std::exchange(milp.columns[j].integer, false)) continue;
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
    if ((lower[v] && value < *lower[v]) || (upper[v] && value > *upper[v])) return false;
  }
  return true;
}

Rational Program::objective(const Point& point) const {
  Rational sum;
  for (int j = 0; j < columns(); ++j) add_product(sum, milp.columns[j].cost, point[j]);
  return sum;
}

}  // namespace twostage::exact
