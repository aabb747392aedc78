#pragma once

#include "io/file_model.h"
#include "io/text/text_file.h"

namespace twostage {

/// CPLEX LP format. Columns count in the order in which they first appear. Throws InputError.
FileModel read_lp(const TextFile& file);

}  // namespace twostage
