// The stages of a model that has no AUX or time file.
#pragma once

#include "io/scenarios/stoch_reader.h"

namespace twostage {

/// The first stage holds the columns that match `patterns`, which are names with * between commas, and the
/// rows that hold no others. Throws InputError for a pattern that matches nothing.
Split split_by_patterns(std::string_view patterns, const FileModel& model);

/// Moves the rows that hold random data to the second stage.
void postpone_random_rows(const StochFile& stoch, Split& split);

}  // namespace twostage
