// A solve that always ends on time and with what it has found.
#pragma once

#include <functional>

#include "arguments.h"
#include "io/read_problem.h"
#include "io/results/report.h"

namespace twostage::app {

/// What a command adds to a solve. Writers may be called from another thread, never two at once.
struct Supervision {
  std::function<Instance()> read;
  /// Gets new incumbents, throttled, and gives up with an exception once the run is `ending`. May be empty.
  std::function<void(const Report&, const std::function<bool()>& ending)> update;
  /// Gets the result, once, and returns the exit code.
  std::function<int(const Report&)> finish;
  /// The formats that `finish` writes. The search leaves the time for them.
  std::vector<std::string> formats;
};

/// Reads and solves, and returns the exit code. Throws InputError. A process can call it once.
///
/// A watchdog thread looks on. Should the solver crash, or not return soon after a limit or a signal, the
/// watchdog has the last incumbent and bound written, and ends the process.
int supervised_solve(const Arguments& arguments, Supervision supervision);

int exit_code_of(Status status);

}  // namespace twostage::app
