#pragma once

#include "model/milp.h"

namespace twostage {

/// The largest absolute violations among the columns and rows that were added.
struct Violations {
  double bounds = 0;
  double rows = 0;
  double integrality = 0;

  void add_columns(std::span<const Column> columns, std::span<const double> values);
  void add_row(double lower, double activity, double upper) {
    rows = std::max({rows, lower - activity, activity - upper});
  }
  void add(const Violations& other);
};

}  // namespace twostage
