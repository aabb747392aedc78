#include "model/violations.h"

namespace twostage {

void Violations::add_columns(std::span<const Column> columns, std::span<const double> values) {
  for (int j = 0; j < std::ssize(values); ++j) {
    bounds = std::max({bounds, columns[j].lower - values[j], values[j] - columns[j].upper});
    if (columns[j].integer) integrality = std::max(integrality, std::abs(values[j] - std::rint(values[j])));
  }
}

void Violations::add(const Violations& other) {
  bounds = std::max(bounds, other.bounds);
  rows = std::max(rows, other.rows);
  integrality = std::max(integrality, other.integrality);
}

}  // namespace twostage
