// Numbers that a program has computed and rounded, as when it scales a row by an odd factor. Their last
// digits mean nothing, and must neither break a tie nor close a reply.
#pragma once

#include "model/milp.h"

namespace twostage::exact {

/// Whether `value` has more digits than anyone writes on purpose.
bool looks_rounded(double value);

/// Where some of `values` look rounded and all are small multiples of one unit, that unit; otherwise 0.
double hidden_unit(const SparseVector& values);

}  // namespace twostage::exact
