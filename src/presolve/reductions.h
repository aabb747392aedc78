// The passes of presolve, each in a file of its own.
#pragma once

#include "presolve/workspace.h"

namespace twostage::reduction {

/// Drops redundant rows, turns rows into bounds, and scales and tightens the rest.
void reduce_rows(Workspace& work);
/// Drops a row that a parallel one implies, and joins two halves of an equation.
void merge_parallel_rows(Workspace& work);
/// Drops an inequality that one other row implies, together with the bounds.
void drop_dominated_rows(Workspace& work);
/// Removes fixed and dominated columns, and moves bounds to 0.
void reduce_columns(Workspace& work);
/// Removes slack columns, and columns that a row defines.
void eliminate_columns(Workspace& work);
/// Complements the columns that are written the other way round than is usual. Returns whether there was one.
bool orient_columns(Workspace& work);

}  // namespace twostage::reduction
