// A *part* of the second stage shares no row with the rest, in any scenario. Where it sees few binary
// columns, its expected cost can be listed for all their values. The expectation is then the sum of such
// tables.
#pragma once

#include "engines/engine.h"
#include "engines/stage_parts.h"

namespace twostage::benders {

struct Part : StagePart {
  std::vector<int> links;  ///< The unfixed leader columns in those rows, rising.
};

struct TableEntry {
  std::uint32_t values = 0;  ///< Bit k is that of link k.
  double cost = 0;
};

/// For binary linking columns. Empty where the second stage does not fall apart, or the tables would be too
/// long.
std::vector<Part> find_small_parts(const Task& task);

/// A guess at what the tables take, as Lp::work().
double table_work(const Problem& problem, std::span<const Part> parts);

/// The values of the links that leave the part a solution in every scenario, and break no first-stage row
/// that holds them alone. Nothing where a cost is not found, or `work` would pass `most_work`.
std::optional<std::vector<TableEntry>> tabulate(const Run& run, const Part& part, long most_work, long& work);

}  // namespace twostage::benders
