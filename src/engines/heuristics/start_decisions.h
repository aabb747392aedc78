// Leader decisions that can be had before any search, each from one small MILP.
#pragma once

#include "model/problem.h"
#include "util/stop.h"

namespace twostage::heuristics {

enum class Start {
  Mean,   ///< The best for the high-point relaxation of the mean scenario.
  Tight,  ///< Leaves the follower the least room, and so an easy problem.
  Loose,  ///< Leaves the follower the most room, and so a reply in every scenario if any decision does.
};

/// Meets the leader's own rows, but need not be allowed. Empty where none was found within about `most_work`.
/// Adds its effort to `work`.
std::vector<double> start_decision(const Problem& problem, Start start, long most_work, const Stop& stop,
                                   long& work);

}  // namespace twostage::heuristics
