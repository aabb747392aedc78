#pragma once

#include "model/structure.h"

namespace twostage::l_shaped {

/// The second stage as an LP that depends on a state, the values of the linking columns, and on a
/// *realisation*: a vector with a *coordinate* for each number that some scenario changes.
class Recourse {
 public:
  static constexpr int kFixed = -1;

  struct RandomEntry {
    int row = -1;
    int column = 0;
    int coordinate = 0;
  };
  /// A variable, as in Lp, whose bounds depend on the realisation.
  struct RandomBounds {
    int variable = 0;
    int lower = kFixed;
    int upper = kFixed;
    std::vector<RandomEntry> technology;  ///< Their columns count within the state.
  };

  /// Walks through the scenarios in order, at the cost of the changes alone.
  class Cursor {
   public:
    Cursor(const Recourse& recourse, int scenario);
    void advance();
    std::span<const double> realisation() const { return realisation_; }
    double probability() const { return products_.back(); }

   private:
    void enter(std::size_t block);

    const Recourse& recourse_;
    std::vector<int> outcomes_;     ///< By block.
    std::vector<double> products_;  ///< Of the probabilities before each block, and of all.
    std::vector<double> realisation_;
  };

  Recourse(const Problem& problem, const Structure& structure);

  /// The expected realisation.
  std::vector<double> mean() const;
  /// The first stage and one realisation's second stage as one LP.
  Milp joined(const Milp& first_stage, std::span<const double> realisation) const;
  /// About the work of a solve that needs no pivot.
  long size() const { return size_; }

  std::vector<int> linking_columns;
  Milp lp;                               ///< The first scenario's, at the state 0.
  std::vector<SparseVector> technology;  ///< By row and over the state, without the random entries.
  std::vector<RandomBounds> random_bounds;
  std::vector<RandomEntry> random_costs;
  std::vector<RandomEntry> random_coefficients;
  std::vector<Interval> ranges;  ///< By coordinate.
  /// Whether the cost is convex in the realisation, and a dual solution of one serves all: only finite
  /// bounds and the technology are random.
  bool convex = true;

 private:
  struct Block {
    std::vector<double> probabilities;  ///< By outcome, as is `values`.
    std::vector<SparseVector> values;
  };

  int add_coordinate(const Problem& problem, const Change& change, std::vector<int>& bounds_of);

  std::vector<Block> blocks_;
  std::vector<double> core_values_;  ///< By coordinate.
  long size_ = 0;
};

}  // namespace twostage::l_shaped
