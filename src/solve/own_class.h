// Uncertainty sets and chance constraints change what a decision costs, so no engine of the plan can take
// them. Each is a class of its own, solved by calls of solve() on plain problems or by a master of its own.
#pragma once

#include <string>

#include "solve/reformulation.h"
#include "solve/verify.h"

namespace twostage {

struct OwnMethod {
  std::string name;
  std::string reason;
};

/// What such a method works with. The problem is in its natural units.
struct OwnRun {
  const Problem& problem;
  const Options& options;
  const Stop& stop;
  Progress& progress;
  Incumbent& incumbent;
  bool has_ranks = false;
  Communicator* group = nullptr;  ///< Set in the replicas after the first.

  /// The result once no decision that is still open lies below `bound`. `unfinished` is its status if that
  /// proves nothing, and the run was not stopped.
  Result result(double bound, Status unfinished = Status::Failed) const;
};

/// Each function throws InputError for a problem or options that the class does not support.
struct OwnClass {
  /// The one that `search` would take.
  OwnMethod (*method_for)(const Problem&, const Options&);
  Reformulation (*in_natural_units)(const Problem&, const Options&);
  /// Of the statistics it sets only the engine.
  Result (*search)(const OwnRun&);
  /// As the functions of the same names.
  Result (*evaluate_decision)(const Problem&, const std::vector<double>&, const Options&, const Stop&);
  Verification (*verify)(const Problem&, const Claim&, const Options&, const Stop&);
  /// One MILP with the same optimum.
  Problem (*equivalent)(const Problem&, const Options&);
  const char* why_infeasible;
  const char* why_unbounded;
};

/// Null for a problem that the plan's engines solve.
const OwnClass* own_class_of(const Problem& problem);

/// The observer has a progress.
Result solve_own_class(const OwnClass& own, const Problem& problem, const Options& options, const Stop& stop,
                       const Observer& observer);

/// The leader's columns and own rows, as a single-stage problem.
Problem first_stage_alone(const Problem& problem);

/// Checks a decision against the first stage alone. Only an optimal result has a solution.
Result evaluate_first_stage(const Problem& problem, const std::vector<double>& decision, const Stop& stop);

/// Gives the leader every column and row.
Problem as_one_stage(Problem problem);

}  // namespace twostage
