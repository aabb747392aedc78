#include "search/assignment/ascent.h"

#include "model/milp.h"

namespace twostage::assignment {
namespace {

constexpr double kShrinkage = 0.7;
constexpr double kStepGrowth = 1.3;

}  // namespace

Ascent::Ascent(Vector start, double step)
    : point_(std::move(start)),
      step_(step),
      matrix_(point_.size() * point_.size()),
      unit_(point_.size()),
      direction_(point_.size()),
      latest_(point_.size()) {
  for (std::size_t k = 0; k < point_.size(); ++k) matrix_[k * point_.size() + k] = 1;
}

/// False where Bᵀ·slope is zero.
bool Ascent::find_direction(const Vector& slope) {
  const std::size_t size = point_.size();
  std::ranges::fill(unit_, 0);
  for (std::size_t k = 0; k < size; ++k) {
    if (slope[k] == 0) continue;
    for (std::size_t l = 0; l < size; ++l) unit_[l] += matrix_[k * size + l] * slope[k];
  }
  const double length = std::sqrt(dot(unit_, unit_));
  if (length == 0) return false;
  for (double& value : unit_) value /= length;
  for (std::size_t k = 0; k < size; ++k)
    direction_[k] = dot(std::span(matrix_).subspan(k * size, size), unit_);
  return true;
}

/// The difference of the slopes at the two ends of a line search points across a ridge.
void Ascent::turn() {
  const std::size_t size = point_.size();
  for (std::size_t k = 0; k < size; ++k) slope_[k] -= latest_[k];
  const bool found = find_direction(slope_);
  if (!found) return;
  for (std::size_t k = 0; k < size; ++k) {
    const double factor = kShrinkage * direction_[k];
    for (std::size_t l = 0; l < size; ++l) matrix_[k * size + l] -= factor * unit_[l];
  }
}

bool Ascent::run(const Function& function, double accuracy) {
  while (function(point_, latest_)) {
    if (slope_.empty() || dot(latest_, direction_) <= 0) {
      if (!slope_.empty()) {
        if (steps_ * step_ * std::sqrt(dot(direction_, direction_)) <= accuracy) return true;
        turn();
      }
      slope_ = latest_;
      steps_ = 0;
      const bool found = find_direction(slope_);
      if (!found) return true;
    }
    ++steps_;
    if (steps_ > 2) step_ *= kStepGrowth;
    for (std::size_t k = 0; k < point_.size(); ++k) point_[k] += step_ * direction_[k];
  }
  return false;
}

}  // namespace twostage::assignment
