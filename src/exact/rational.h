// Exact arithmetic on the numbers of a model.
#pragma once

#include <gmpxx.h>

#include <optional>

#include "model/milp.h"

namespace twostage::exact {

using Rational = mpq_class;
using Point = std::vector<Rational>;
/// Absent where infinite.
using Bound = std::optional<Rational>;

/// The decimal that was written for the finite `value`: the shortest that reads as it. One that fills a
/// double's digits was rounded by a program, and stands for the simple fraction beside it if there is one,
/// such as 1/3.
Rational decimal(double value);
Point decimals(std::span<const double> values);
Bound bound_of(double value);

/// The nearest double.
double nearest(const Rational& value);
std::vector<double> nearest(const Point& values);

/// Adds decimal(coefficient)·value to `sum`.
void add_product(Rational& sum, double coefficient, const Rational& value);
Rational dot(const SparseVector& entries, const Point& point);

}  // namespace twostage::exact
