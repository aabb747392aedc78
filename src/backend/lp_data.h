// A linear program in its own units, and the checks that a solver's claims about it must pass.
#pragma once

#include "backend/lp.h"

namespace twostage {

/// Variables are numbered as in Lp.
struct LpData {
  std::vector<SparseVector> rows;
  std::vector<double> cost;   ///< By column.
  std::vector<double> lower;  ///< By variable.
  std::vector<double> upper;  ///< By variable.

  explicit LpData(const Milp& milp);
  int columns() const { return static_cast<int>(cost.size()); }
  int variables() const { return static_cast<int>(lower.size()); }
  void add_row(const Row& row);
  void remove_rows(std::span<const int> doomed);

  /// Appends the rows' activities to the columns' `values`, and returns the largest violation of a bound as a
  /// multiple of its tolerance.
  double complete_point(std::vector<double>& values) const;
  /// By variable, the linear form `on_columns` (empty for zero) less Σ multiplier·(entries·x − activity),
  /// which has the same value at every x. A term that is mere noise and points to an infinite bound is
  /// dropped.
  std::vector<double> reduce(std::span<const double> on_columns, std::span<const double> multipliers) const;
  /// The least value of a form within the bounds.
  double least(std::span<const double> form) const;
  /// The ray, as in Lp::ray(), with which `multipliers` prove that there is no point; empty if they do not.
  std::vector<double> farkas_ray(std::span<const double> multipliers) const;

  /// Minimises the rows' violation. The columns and rows keep their numbers, and its duals give a ray.
  Milp phase_one() const;
  /// Minimises the cost over the directions, within a unit box, in which the program is open.
  Milp recession_cone() const;
};

/// What the sparse simplex and Clp have in common as an `Interface`: the program, and the last answer in its
/// own units.
template <typename Interface>
class StoredLp : public Interface {
 public:
  int columns() const final { return data_.columns(); }
  int rows() const final { return static_cast<int>(data_.rows.size()); }
  const SparseVector& row_entries(int row) const final { return data_.rows[row]; }
  std::span<const double> lower() const final { return data_.lower; }
  std::span<const double> upper() const final { return data_.upper; }
  double objective() const final { return answer_.objective; }
  std::span<const double> values() const final { return answer_.values; }
  std::span<const double> reduced_costs() const final { return answer_.reduced_costs; }
  std::span<const double> ray() const final { return answer_.ray; }

 protected:
  struct Answer {
    double objective = -kInfinity;
    std::vector<double> values;
    std::vector<double> reduced_costs;
    std::vector<double> ray;
  };

  explicit StoredLp(LpData data) : data_(std::move(data)) {}

  /// As probe(), but it puts back only the bounds and the answer.
  Lp::Probe solve_within(int variable, Interval bounds, const LpLimits& limits) {
    saved_answer_ = answer_;
    const Interval old{data_.lower[variable], data_.upper[variable]};
    this->set_bounds(variable, bounds.lower, bounds.upper);
    const LpStatus status = this->solve(limits);
    const Lp::Probe result{status, status == LpStatus::Infeasible ? kInfinity : answer_.objective};
    this->set_bounds(variable, old.lower, old.upper);
    std::swap(answer_, saved_answer_);
    return result;
  }

  LpData data_;
  Answer answer_;

 private:
  Answer saved_answer_;
};

/// Removes the items at `offset` + each of the rising `places`.
template <typename T>
void erase_places(std::vector<T>& items, std::span<const int> places, int offset = 0) {
  if (places.empty()) return;
  int kept = offset + places.front();
  auto doomed = places.begin();
  for (int k = kept; k < std::ssize(items); ++k) {
    if (doomed != places.end() && offset + *doomed == k) {
      ++doomed;
    } else {
      items[kept++] = std::move(items[k]);
    }
  }
  items.resize(kept);
}

}  // namespace twostage
