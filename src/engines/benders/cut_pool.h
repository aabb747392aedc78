#pragma once

#include <limits>

#include "oracle/functions/affine.h"

namespace twostage::benders {

/// constant + slope·state.
struct PooledCut {
  double constant = 0;
  SparseVector slope;
  long last_use = 0;

  double at(std::span<const double> state) const;
  /// Adds factor times this to `sum`, whose slope has the size of a state.
  void add_to(Affine& sum, double factor) const;
};

/// The maximum of some affine functions of a *state*: the earlier decisions on which a stage depends.
class CutPool {
 public:
  static constexpr std::size_t kUnlimited = std::numeric_limits<std::size_t>::max();

  struct Highest {
    int cut = -1;
    double value = -kInfinity;
  };

  /// Once it holds about `room` entries, a new cut replaces the one that has not been used for longest.
  explicit CutPool(std::size_t room = kUnlimited) : room_(room) {}

  Highest highest(std::span<const double> state) const;
  void note_use(int cut) { cuts_[cut].last_use = ++clock_; }
  void add(const Affine& cut);
  /// Adds the cut that has `value` at `state`, unless the pool is that high there already.
  bool raise(std::span<const double> state, double value, std::vector<double> slope);

  std::span<const PooledCut> cuts() const { return cuts_; }
  int size() const { return static_cast<int>(cuts_.size()); }

 private:
  void add_to_panels(const Affine& cut);

  std::vector<PooledCut> cuts_;
  /// An unlimited pool keeps its cuts with many entries a second time, in panels of kLanes: their constants,
  /// then their first slopes, and so on. One pass of vector instructions values a panel.
  std::vector<double> panels_;
  std::vector<int> in_panels_;
  std::vector<int> outside_panels_;
  std::size_t room_;
  long clock_ = 0;
};

/// What is known of a later stage's least cost, as a function of the state.
struct CostModel {
  CutPool optimality;   ///< Nowhere above the cost.
  CutPool feasibility;  ///< Positive only where the stage has no solution.

  int size() const { return optimality.size() + feasibility.size(); }
};

/// The error that `value` may carry, as that of a cut with this constant.
double cut_noise(double constant, double value);

}  // namespace twostage::benders
