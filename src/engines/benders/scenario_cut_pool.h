#pragma once

#include "oracle/functions/affine.h"

namespace twostage::benders {

/// The global cuts of each scenario. The master holds only sums of them; summing the highest ones anew at
/// another decision gives it the strength of one θ for each scenario, without an LP.
class ScenarioCutPool {
 public:
  ScenarioCutPool(int scenarios, int leader_columns);

  /// When a scenario's room is full, the cut that has not been the highest for longest makes way.
  void add(int scenario, const Affine& cut);
  /// Writes the scenario's highest cut at `leader` to `cut`, and returns its value there.
  double highest(int scenario, std::span<const double> leader, Affine& cut);

 private:
  struct Pool {
    std::vector<double> numbers;  ///< For each cut the constant, then the slope.
    std::vector<long> last_use;
  };

  std::size_t stride_;
  std::size_t room_;
  std::vector<Pool> pools_;
  long clock_ = 0;
};

}  // namespace twostage::benders
