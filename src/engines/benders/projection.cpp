#include "engines/benders/projection.h"

#include "oracle/functions/dense.h"

namespace twostage::benders {
namespace {

/// A unit normal that lies this near to the span of the active ones depends on them.
constexpr double kDependence = tolerance::kEquality;

}  // namespace

Projection::Projection(const Milp& first_stage, std::vector<double> units, const MasterLp& master)
    : first_stage_(first_stage), master_(master), units_(std::move(units)) {
  for (const Row& row : first_stage.rows) {
    double square = 0;
    for (const auto& [j, value] : row.entries) square += value * units_[j] * value * units_[j];
    row_norms_.push_back(std::sqrt(square));
    row_tolerances_.push_back(tolerance::kSmallShare * row_tolerance(row.entries));
  }
}

double Projection::excess(const Constraint& constraint, std::span<const double> point) const {
  const double value = constraint.function.constant + inner(constraint.function.slope, point);
  return (value - (constraint.of_level ? level_ : 0)) / constraint.norm;
}

void Projection::update_point() {
  point_.assign(centre_.begin(), centre_.end());
  for (std::size_t j = 0; j < point_.size(); ++j) point_[j] += units_[j] * step_[j];
}

/// The bound or row that is furthest from the point.
std::optional<Projection::Constraint> Projection::violated_side() const {
  double furthest = 0;
  Row worst;
  bool above = false;
  const auto beats = [&](double value, double lower, double upper, double allowed, double norm) {
    const double violation = std::max(lower - value, value - upper);
    if (violation <= allowed || violation <= furthest * norm || norm == 0) return false;
    furthest = violation / norm;
    above = value > upper;
    return true;
  };
  const auto size = [&](int j) {
    return tolerance::kRoundoff / 10 * (std::abs(point_[j]) + std::abs(centre_[j]));
  };
  for (int j = 0; j < first_stage_.column_count(); ++j) {
    const Column& column = first_stage_.columns[j];
    const double allowed = tolerance::kRoundoff * units_[j] + size(j);
    const bool is_worst = beats(point_[j], column.lower, column.upper, allowed, units_[j]);
    if (is_worst) worst = {{{j, 1}}, column.lower, column.upper};
  }
  for (int i = 0; i < first_stage_.row_count(); ++i) {
    const Row& row = first_stage_.rows[i];
    const double activity = dot(row.entries, point_);
    double allowed = row_tolerances_[i];
    if (activity >= row.lower - allowed && activity <= row.upper + allowed) continue;
    for (const auto& [j, value] : row.entries) allowed += std::abs(value) * size(j);
    const bool is_worst = beats(activity, row.lower, row.upper, allowed, row_norms_[i]);
    if (is_worst) worst = row;
  }
  if (furthest == 0) return std::nullopt;
  Constraint side{{above ? -worst.upper : worst.lower, std::vector<double>(point_.size())},
                  false,
                  worst.lower == worst.upper};
  for (const auto& [j, value] : worst.entries) side.function.slope[j] = above ? value : -value;
  return side;
}

Affine Projection::on_columns(const Affine& on_state) const {
  Affine function{on_state.constant, std::vector<double>(point_.size())};
  for (std::size_t k = 0; k < on_state.slope.size(); ++k)
    function.slope[master_.state_columns()[k]] = on_state.slope[k];
  return function;
}

std::optional<Projection::Constraint> Projection::violated_cut(double leeway) const {
  const std::vector<double> state = master_.state_at(point_);
  if (const std::optional<Affine> cut = master_.worst_violation(state)) return Constraint{on_columns(*cut)};
  if (level_ == kInfinity) return std::nullopt;
  Affine model = on_columns(master_.support(state));
  for (int j = 0; j < first_stage_.column_count(); ++j) model.slope[j] += first_stage_.columns[j].cost;
  if (model.at(point_) <= level_ + leeway) return std::nullopt;
  return Constraint{std::move(model), true};
}

/// Leaves the part of `normal` that is orthogonal to the axes, and returns its coordinates on them.
std::vector<double> Projection::orthogonalise(std::vector<double>& normal) {
  std::vector<double> coordinates(axes_.size());
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      const double coordinate = inner(axes_[i], normal);
      if (coordinate == 0) continue;
      add_multiple(normal, -coordinate, axes_[i]);
      coordinates[i] += coordinate;
    }
    work_ += std::ssize(axes_) * (10 + std::ssize(normal) / 2);
    if (inner(normal, normal) > tolerance::kTinyShare) break;
  }
  return coordinates;
}

/// From coordinates on the axes to those on the active normals.
std::vector<double> Projection::back_substitute(std::vector<double> values) {
  for (std::size_t k = values.size(); k-- > 0;) {
    values[k] /= triangle_[k][k];
    add_multiple(values, -values[k], std::span(triangle_[k]).first(k));
  }
  work_ += std::ssize(values) * std::ssize(values) / 4;
  return values;
}

/// Takes a constraint out of the active set, and restores the triangle by Givens rotations, which also
/// turn `coordinates`. Returns the last axis, which is then no longer needed.
std::vector<double> Projection::release(int place, std::span<double> coordinates) {
  active_.erase(active_.begin() + place);
  triangle_.erase(triangle_.begin() + place);
  for (std::size_t k = place; k < active_.size(); ++k) {
    const double length = std::hypot(triangle_[k][k], triangle_[k][k + 1]);
    const double cosine = triangle_[k][k] / length;
    const double sine = triangle_[k][k + 1] / length;
    const auto rotate = [&](double& first, double& second) {
      const double turned = cosine * first + sine * second;
      second = cosine * second - sine * first;
      first = turned;
    };
    for (std::size_t later = k; later < active_.size(); ++later)
      rotate(triangle_[later][k], triangle_[later][k + 1]);
    for (std::size_t j = 0; j < step_.size(); ++j) rotate(axes_[k][j], axes_[k + 1][j]);
    if (!coordinates.empty()) rotate(coordinates[k], coordinates[k + 1]);
    triangle_[k].pop_back();
    work_ += std::ssize(step_) + std::ssize(active_);
  }
  std::vector<double> freed = std::move(axes_.back());
  axes_.pop_back();
  return freed;
}

/// Moves to the nearest point on the active constraints, releasing those that pull the wrong way.
void Projection::resume() {
  for (int k = static_cast<int>(active_.size()); level_ == kInfinity && k-- > 0;) {
    if (active_[k].of_level) release(k);
  }
  std::vector<double> rooms;
  for (const Constraint& constraint : active_) rooms.push_back(-excess(constraint, centre_));
  while (true) {
    std::vector<double> coordinates;
    for (std::size_t k = 0; k < active_.size(); ++k)
      coordinates.push_back((rooms[k] - inner(coordinates, triangle_[k])) / triangle_[k][k]);
    const std::vector<double> pulls = back_substitute(coordinates);
    int worst = -1;
    for (int k = 0; k < std::ssize(active_); ++k) {
      active_[k].multiplier = -pulls[k];
      if (!active_[k].equation && pulls[k] > (worst < 0 ? 0 : pulls[worst])) worst = k;
    }
    if (worst < 0) {
      step_.assign(units_.size(), 0);
      for (std::size_t i = 0; i < axes_.size(); ++i) add_multiple(step_, coordinates[i], axes_[i]);
      return update_point();
    }
    release(worst);
    rooms.erase(rooms.begin() + worst);
  }
}

/// False where the constraint and the active ones have no point in common.
bool Projection::enforce(Constraint constraint) {
  std::vector<double> normal = constraint.function.slope;
  for (std::size_t j = 0; j < normal.size(); ++j) normal[j] *= units_[j];
  constraint.norm = std::sqrt(inner(normal, normal));
  if (constraint.norm == 0) return false;
  for (double& value : normal) value /= constraint.norm;
  std::vector<double> coordinates = orthogonalise(normal);
  while (true) {
    const double rest = std::sqrt(inner(normal, normal));
    const std::vector<double> rates = back_substitute(coordinates);
    double length =
        rest > kDependence ? std::max(0.0, excess(constraint, point_)) / (rest * rest) : kInfinity;
    int blocking = -1;
    for (int k = 0; k < std::ssize(active_); ++k) {
      if (active_[k].equation || rates[k] <= kDependence || active_[k].multiplier >= length * rates[k])
        continue;
      length = active_[k].multiplier / rates[k];
      blocking = k;
    }
    if (length == kInfinity) return false;
    for (std::size_t k = 0; k < active_.size(); ++k) active_[k].multiplier -= length * rates[k];
    constraint.multiplier += length;
    add_multiple(step_, -length, normal);
    update_point();
    if (blocking < 0) {
      for (double& value : normal) value /= rest;
      coordinates.push_back(rest);
      axes_.push_back(std::move(normal));
      triangle_.push_back(std::move(coordinates));
      active_.push_back(std::move(constraint));
      return true;
    }
    const std::vector<double> freed = release(blocking, coordinates);
    add_multiple(normal, coordinates.back(), freed);
    coordinates.pop_back();
  }
}

std::optional<std::vector<double>> Projection::find(std::span<const double> centre, double level,
                                                    double leeway) {
  centre_ = centre;
  level_ = level;
  step_.assign(units_.size(), 0);
  resume();
  for (long steps = 100 + 10L * first_stage_.column_count(); steps > 0; --steps) {
    std::optional<Constraint> violated = violated_side();
    if (!violated) violated = violated_cut(leeway);
    if (violated) {
      const bool enforced = enforce(std::move(*violated));
      if (enforced) continue;
      break;
    }
    for (int j = 0; j < first_stage_.column_count(); ++j) {
      const Column& column = first_stage_.columns[j];
      if (point_[j] < column.lower + tolerance::kRoundoff * units_[j]) point_[j] = column.lower;
      if (point_[j] > column.upper - tolerance::kRoundoff * units_[j]) point_[j] = column.upper;
    }
    if (first_stage_.admits(point_)) return point_;
    break;
  }
  active_.clear();
  axes_.clear();
  triangle_.clear();
  return std::nullopt;
}

}  // namespace twostage::benders
