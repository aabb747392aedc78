#pragma once

#include "engines/engine.h"

namespace twostage {

/// Lets the caller watch a run, and report on it if it has to end before solve() returns.
struct Observer {
  Incumbent::Listener on_improvement;
  /// The run's progress, where the caller wants to read it from another thread.
  Progress* progress = nullptr;
  /// Whether the search may be shared with the other MPI ranks, which serve one run at a time.
  bool has_ranks = false;
};

/// The status of a run that was cut short.
Status status_after(StopReason reason);

/// Scales, presolves, picks an engine and runs it. Throws InputError where the problem lies outside the
/// engine's class.
Result solve(const Problem& problem, const Options& options, const Stop& stop, Observer observer = {});

}  // namespace twostage
