// `solve` and `evaluate` for periods that are kept apart.
#pragma once

#include "arguments.h"
#include "io/read_problem.h"
#include "model/options.h"
#include "search/progress.h"

namespace twostage::app {

/// A large tree is listed only where the command, an engine or a flag needs it.
PeriodsApart periods_apart(const Arguments& arguments);

/// Keeps what the results in `formats` show. Writes or reads the file of --policy too. Throws InputError for
/// the flags that need a tree.
Result run_horizon(const Instance& instance, const Arguments& arguments, const Options& options,
                   const Stop& stop, Progress& progress, std::span<const std::string> formats);

}  // namespace twostage::app
