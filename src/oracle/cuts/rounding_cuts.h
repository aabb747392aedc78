// General MILP cuts in the columns of both stages of one scenario. As rows of the subproblem they raise its
// LP at fractional decisions, and with it the L-shaped cuts. Global, for a recourse problem. Source: Bodur,
// Dash, Günlük and Luedtke (2017).
#pragma once

#include "oracle/functions/affine.h"
#include "oracle/relaxation/reduced_lp.h"

namespace twostage {

struct RoundingCuts {
  std::vector<StageRow> rows;
  long work = 0;
};

/// Cuts off the optimum that `solved` has at `leader`. The cuts keep every solution within `bounds`.
RoundingCuts rounding_cuts(const Problem& problem, const StageData& stage, const Box& bounds,
                           const ReducedLp& solved, std::span<const double> leader, const Stop& stop);

}  // namespace twostage
