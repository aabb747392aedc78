// The follower's solvers that know a form of MILP. MilpSolver tries them in turn before its general way.
#pragma once

#include <array>

#include "model/options.h"
#include "model/technique.h"
#include "search/milp_solver.h"

namespace twostage {

/// For a search with no LP, a limit on nodes counts in this much work.
inline constexpr long kWorkPerLpNode = 50'000;

class SpecialSolver {
 public:
  virtual ~SpecialSolver() = default;
  /// `milp` is the one that it was made for, with other sides. An answer that is not settled passes the MILP
  /// on, with its point as a hint. Adds its effort to `work`.
  virtual MilpResult solve(const Milp& milp, const MilpLimits& limits, long& work) = 0;
  /// What the others then needed.
  virtual void note_failure(long /*work*/) {}
};

struct SolverPlugin {
  Technique technique;
  /// Null where the MILP has another form.
  std::unique_ptr<SpecialSolver> (*make)(const Milp& milp, const Stop& stop);

  bool allowed(const MilpLimits& limits) const {
    return limits.workers.options == nullptr || limits.workers.options->uses(technique);
  }
};

extern const SolverPlugin kKnapsackSolver;
extern const SolverPlugin kAssignmentSolver;
extern const SolverPlugin kSoftRowSolver;
extern const SolverPlugin kConflictGraphSolver;

/// In the order in which they are tried.
inline const std::array kSpecialSolvers{&kKnapsackSolver, &kAssignmentSolver, &kSoftRowSolver,
                                        &kConflictGraphSolver};

}  // namespace twostage
