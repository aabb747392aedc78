// An LP's optimality, written as linear rows and complementarity.
//
// A feasible reply is best just where some multipliers (duality/dual.h) are 0 on every side that is slack. A
// price in the follower's objective is a term of a dual row, which stays linear, and a shadow price is a sum
// of multipliers.
//
// Strong duality, d·y = −Σ λᵢ·(hᵢ − aᵢ·x), is not linear. With the greatest value of aᵢ·x in its place it is
// a valid inequality (Kleinert, Labbé, Plein and Schmidt 2021), which ties y to λ before any branching.
#pragma once

#include "engines/complementarity/single_level.h"
#include "engines/duality/dual.h"
#include "model/technique.h"
#include "oracle/priced_follower.h"

namespace twostage::complementarity {

inline const Technique kDualityCut{"duality-cut", Technique::Kind::Cut};

/// The dual of a block, for its costs times `scale`.
struct BlockDual : Dual {
  std::vector<RowSide> sides;  ///< The block's own, and then those of its bounds.
  double scale = 1;
};

/// Where the MILP holds one reply to a block: by the block's column, and by its row.
struct Copy {
  std::vector<int> columns;
  std::vector<int> rows;
};

std::vector<double> cost_vector(std::span<const Column> columns);

/// A power of two that brings the smallest of `costs` near 1, so that no LP tolerance hides it.
double scale_for(std::span<const double> costs);

Copy copy_of(const PricedBlock& block, const SingleLevel& model);

/// Makes the continuous columns of `copy` minimise `costs`, beside whatever values its integer ones take.
BlockDual add_optimality(SingleLevel& model, const PricedBlock& block, const Copy& copy,
                         std::vector<double> costs);

/// The same for the block's own costs, prices included. Ties the block's shadow prices to the multipliers.
BlockDual add_optimality(SingleLevel& model, const PricedBlock& block);

/// The greatest values of tenders, over a relaxation or its box.
class TenderRanges {
 public:
  TenderRanges(Milp relaxation, const Stop& stop) : relaxation_(std::move(relaxation)), stop_(stop) {}
  double most(const RowSide& side);

 private:
  Milp relaxation_;
  const Stop& stop_;
  std::unique_ptr<Lp> lp_;
};

/// For a block with no integer column. False where some tender has no bound that serves.
bool add_duality_cut(SingleLevel& model, const PricedBlock& block, const BlockDual& dual,
                     TenderRanges& ranges);

}  // namespace twostage::complementarity
