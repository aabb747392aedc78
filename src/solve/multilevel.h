// solve() and verify() for more than two decision makers. Both throw InputError for what is not supported.
#pragma once

#include "engines/engine.h"
#include "solve/solve.h"
#include "solve/verify.h"

namespace twostage {

Result solve_multilevel(const Problem& problem, const Options& options, const Stop& stop,
                        const Observer& observer = {});

/// The search of a replica after the first.
void run_multilevel_replica(const Task& task, Communicator& group, const Stop& stop);

/// As solve_multilevel(), with the leader's columns fixed at `leader`.
Result evaluate_multilevel(Problem problem, std::span<const double> leader, const Options& options,
                           const Stop& stop);

/// The last level is checked as the follower of a two-level problem, and those above it are solved anew.
Verification verify_multilevel(const Problem& problem, Claim claim, const Options& options, const Stop& stop);

}  // namespace twostage
