#pragma once

#include "oracle/functions/affine.h"

namespace twostage::benders {

/// θ ≥ constant + slope·x, for one scenario.
struct PooledCut {
  double constant = 0;
  SparseVector slope;
  long last_use = 0;
};

/// The global cuts of each scenario. The master holds only sums of them; summing the highest ones anew at
/// another decision gives it the strength of one θ for each scenario, without an LP.
class ScenarioCutPool {
 public:
  explicit ScenarioCutPool(int scenarios);

  /// When a scenario's room is full, the cuts that have not been the highest for longest make way.
  void add(int scenario, const Affine& cut);
  /// Writes the scenario's highest cut at `leader` to `cut`, and returns its value there.
  double highest(int scenario, std::span<const double> leader, Affine& cut);
  std::span<const PooledCut> cuts(int scenario) const { return pools_[scenario]; }

 private:
  std::size_t entries_per_scenario_;
  std::vector<std::vector<PooledCut>> pools_;
  long clock_ = 0;
};

}  // namespace twostage::benders
