#pragma once

#include "oracle/functions/affine.h"

namespace twostage::l_shaped {

/// The maximum of some affine functions of a *state*: the earlier decisions on which a stage depends.
class CutPool {
 public:
  struct Highest {
    int cut = -1;
    double value = -kInfinity;
  };

  Highest highest(std::span<const double> state) const;
  /// Adds the cut that has `value` at `state`, unless the pool is that high there already.
  bool raise(std::span<const double> state, double value, std::vector<double> slope);
  void append(Affine cut) { cuts_.push_back(std::move(cut)); }
  std::vector<Affine> cuts_from(int first) const { return {cuts_.begin() + first, cuts_.end()}; }
  const Affine& operator[](int cut) const { return cuts_[cut]; }
  int size() const { return static_cast<int>(cuts_.size()); }

 private:
  std::vector<Affine> cuts_;
};

/// What is known of a later stage's least cost, as a function of the state.
struct CostModel {
  CutPool optimality;   ///< Nowhere above the cost.
  CutPool feasibility;  ///< Positive only where the stage has no solution.

  int size() const { return optimality.size() + feasibility.size(); }
};

/// The error that the value of a cut may carry.
double cut_noise(const Affine& cut, double value);

}  // namespace twostage::l_shaped
