#pragma once

#include "model/stage.h"

namespace twostage::value_function {

/// The leader's part of one side of a second-stage row, written as leader·x + sign·follower·y ≤ limit.
struct Tender {
  int row = 0;      ///< In Stage::all_rows().
  double sign = 1;  ///< −1 for the row's lower side.
  bool coupling = false;
  SparseVector leader;
  double limit = 0;
  double step = 0;  ///< Of leader·x, or 0.
  Interval range;   ///< Of leader·x over the columns' bounds.
};

/// Those of the follower's rows and, for an optimistic leader, of the coupling rows.
std::vector<Tender> find_tenders(const Problem& problem, const Stage& stage, bool pessimistic);

}  // namespace twostage::value_function
