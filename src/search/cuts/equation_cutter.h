#pragma once

#include "search/cuts/knapsack.h"
#include "search/cuts/mixing.h"
#include "search/cuts/variable_bounds.h"

namespace twostage::cuts {

/// Turns an equation that the LP's variables obey into a knapsack row, by measuring each variable from its
/// nearest bound, and turns that row's cuts back into the columns.
class EquationCutter {
 public:
  /// For a row of the tableau, the slacks of integer rows are rounded too, which rules out cover cuts.
  /// The cuts of a path, which holds only the model's rows, go to the mixer as well.
  enum class Source { Tableau, Path };

  EquationCutter(const LpVertex& vertex, const VariableBounds& bounds, Candidates& candidates, Mixer& mixer);

  /// Offers the deepest cut from each direction of form·variables = 0. False where none was kept.
  bool separate(std::span<const Entry> form, Source source);
  /// How far a continuous column lies from its nearest bound, simple or variable.
  double clearance(int column) const;
  /// The number of terms handled so far.
  long effort() const { return effort_; }

 private:
  double range(const Distance& distance) const;
  WeightedDistance from_simple_bound(int variable, double coefficient, double threshold);
  bool measure(std::span<const Entry> form, double threshold);
  std::optional<double> flow_threshold() const;
  void fill_knapsack(double direction);
  void remember(const KnapsackCut& cut, double direction);
  bool cut_direction(double direction);
  bool cut_both_directions();

  const LpVertex& vertex_;
  Candidates& candidates_;
  Mixer& mixer_;
  std::vector<const Distance*> nearest_;  ///< By column: its variable bound.
  SparseSum sum_;
  Source source_ = Source::Path;
  std::vector<WeightedDistance> integers_;
  std::vector<WeightedDistance> reals_;
  double constant_ = 0;  ///< The weighted distances sum to it.
  Knapsack knapsack_;
  long effort_ = 0;
};

// The two sources of equations, in aggregation.cpp and gomory.cpp.
void separate_aggregations(const LpVertex& vertex, EquationCutter& cutter, const Stop& stop);
void separate_gomory(const LpVertex& vertex, EquationCutter& cutter, const Stop& stop);

}  // namespace twostage::cuts
