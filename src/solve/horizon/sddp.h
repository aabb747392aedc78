// Stochastic dual dynamic programming (Pereira and Pinto 1991). A *pass* follows one random path forward
// through the periods, and then goes back, solving every outcome of each period at the path's state. Each
// period gains a cut on its cost, which serves all paths since the laws do not depend on the past. See
// docs/methods/periods.md.
#pragma once

#include <functional>

#include "model/horizon.h"
#include "model/options.h"
#include "search/progress.h"

namespace twostage {

inline constexpr std::string_view kSddp = "sddp";

struct HorizonPlan {
  /// The outcomes that are drawn for a period that has more, or a continuous law. With none, all are taken.
  int samples = 0;
  int paths = 1000;  ///< Of the simulation.
  double confidence = 0.95;
  /// When the simulation has to be over, as Stop::elapsed().
  double seconds = kInfinity;
  bool wants_duals = false;
  bool keeps_paths = false;   ///< As Analysis::paths.
  bool keeps_stocks = false;  ///< As Analysis::stocks.
};

/// The status is Sampled, or that of a limit: the bound is proven, and the objective is the mean of a
/// simulation. `keep` gets the cuts, before the simulation.
Result solve_horizon(const Problem& problem, const Horizon& horizon, const HorizonPlan& plan,
                     const Options& options, const Stop& stop, Progress& progress,
                     const std::function<void(const Policy&)>& keep);

/// Simulates a policy. Throws InputError where it was made for another model.
Result evaluate_policy(const Problem& problem, const Horizon& horizon, const HorizonPlan& plan,
                       const Options& options, const Stop& stop, const Policy& policy);

}  // namespace twostage
