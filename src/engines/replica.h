// A run as one replica of a shared search.
#pragma once

#include "engines/deferred_checker.h"
#include "search/sharing/load_balancer.h"

namespace twostage::sharing {

/// The coefficients of all scenarios, which each replica may come to hold.
double entry_count(const Problem& problem);
/// How many of `options.threads` can hold a replica, as far as memory and the cores allow.
int replicas_per_rank(const Problem& problem, const Options& options);

/// Its checker takes no other replica's word for a solution.
Replica replica_of(const Run& run);
/// Decisions travel with the engine's word for their cost, which `checker` has yet to confirm.
Replica replica_of(const Run& run, DeferredChecker& checker);

}  // namespace twostage::sharing
