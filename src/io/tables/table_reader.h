#pragma once

#include "io/scenarios/stoch_reader.h"

namespace twostage {

/// Reads a scenario table: a CSV file with a row for each scenario, in place of a stoch file. `model` and
/// `split` may grow, as RandomData tells. Throws InputError.
StochFile read_table(const TextFile& file, FileModel& model, Split& split);

}  // namespace twostage
