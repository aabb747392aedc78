#pragma once

#include "io/file_model.h"
#include "io/text/text_file.h"

namespace twostage {

inline constexpr int kMostPeriods = 1000;

/// An SMPS time file, implicit or explicit, with MibS's LO and OS lines if it has them. Throws InputError.
Split read_time(const TextFile& file, const FileModel& model);

}  // namespace twostage
