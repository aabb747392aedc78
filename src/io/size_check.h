#pragma once

#include "io/file_model.h"
#include "io/problem_texts.h"

namespace twostage {

/// Throws InputError where an MPS or LP model has more than `limit` rows or columns. It builds nothing, so
/// it takes a fraction of the time and the memory that a reader would need to find out.
void check_model_size(const TextFile& model, FileKind kind, std::size_t limit = kMostDimension);

}  // namespace twostage
