#pragma once

#include <unordered_set>

#include "engines/engine.h"
#include "util/hash.h"

namespace twostage {

/// Finds what leader decisions are worth, and passes the good ones to the checker.
class Refiner {
 public:
  Refiner(const Run& run, Oracle& oracle);

  double cutoff() const { return run_.checker.cutoff(); }
  double value() const { return run_.checker.value(); }
  /// The incumbent's decision; empty before the first.
  std::vector<double> incumbent() const;
  /// Whether `bound` reaches the cutoff, but for round-off.
  bool meets_cutoff(double bound) const;
  Oracle& oracle() const { return oracle_; }
  /// Judges the leader's part of `point`; the rest is a guess at the replies. Optimal stands for any
  /// decision that is now on record or is no improvement.
  Outcome offer(std::span<const double> point);
  /// Refinement: puts on record the best point that has the linking columns of `point`.
  /// Optimal once that is done, whether or not there is such a point; else Unknown or Unbounded.
  Outcome refine(std::span<const double> point);
  /// The same, among the points that also have the coupled columns of `point`.
  Outcome refine_coupled(std::span<const double> point);

 private:
  double worthwhile() const;
  Outcome record(std::span<const double> point, double objective);
  Milp with_linking_fixed(Milp milp, std::span<const double> leader) const;
  MilpResult complete(const std::vector<double>& leader);
  Outcome add_optimistic_rows(Milp& milp, std::span<const double> leader);
  Outcome add_pessimistic_rows(Milp& milp, std::span<const double> leader);

  const Run& run_;
  Oracle& oracle_;
  Milp first_stage_;
  bool has_free_columns_ = false;  ///< Leader columns that are not linking.
  bool has_coupled_free_columns_ = false;
  std::unordered_set<std::vector<double>, PointHash> refined_;
};

}  // namespace twostage
