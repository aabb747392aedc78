#include "oracle/functions/affine.h"

namespace twostage {
namespace {

void widen_range(std::pair<double, double>& range, double coefficient, double lower, double upper) {
  if (coefficient == 0) return;
  range.first += coefficient * (coefficient > 0 ? lower : upper);
  range.second += coefficient * (coefficient > 0 ? upper : lower);
}

}  // namespace

std::pair<double, double> Box::range(const SparseVector& entries) const {
  std::pair<double, double> range;
  for (const auto& [j, value] : entries) widen_range(range, value, lower[j], upper[j]);
  return range;
}

Box box_of(std::span<const Column> columns) {
  Box box;
  for (const Column& column : columns) {
    box.lower.push_back(column.lower);
    box.upper.push_back(column.upper);
  }
  return box;
}

std::pair<double, double> activity_range(const SparseVector& entries, std::span<const Column> columns) {
  std::pair<double, double> range;
  for (const auto& [j, value] : entries) widen_range(range, value, columns[j].lower, columns[j].upper);
  return range;
}

double Affine::least(const Box& box) const {
  std::pair range(constant, constant);
  for (std::size_t j = 0; j < slope.size(); ++j) widen_range(range, slope[j], box.lower[j], box.upper[j]);
  return range.first;
}

double normalise_feasibility_cut(Affine& cut, double other) {
  double size = std::max(other, tolerance::kFeasibility * std::abs(cut.constant));
  for (const double value : cut.slope) size = std::max(size, std::abs(value));
  if (size == 0) return 1;
  cut.constant /= size;
  for (double& value : cut.slope) value /= size;
  return size;
}

void Affine::add(double factor, const Affine& other) {
  constant += factor * other.constant;
  if (slope.size() < other.slope.size()) slope.resize(other.slope.size());
  for (std::size_t j = 0; j < other.slope.size(); ++j) slope[j] += factor * other.slope[j];
}

}  // namespace twostage
