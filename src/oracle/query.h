// What is asked of the scenarios, and what each answers. Plain data, so that it can travel between ranks.
#pragma once

#include "backend/lp.h"
#include "model/options.h"
#include "model/result.h"
#include "model/technique.h"
#include "oracle/batches/batch_plan.h"
#include "oracle/functions/affine.h"

namespace twostage {

/// Which of its techniques a scenario's LP may use.
struct LpTechniques {
  bool perspective_bounds = true;
  bool least_element = true;
};

inline const Technique kPerspectiveBounds{"perspective-bounds", Technique::Kind::Bound};
inline const Technique kLeastElement{"least-element", Technique::Kind::FollowerSolver};
inline LpTechniques lp_techniques(const Options& options) {
  return {options.uses(kPerspectiveBounds), options.uses(kLeastElement)};
}

/// One question about the reaction function ρ, at one leader decision.
struct Query {
  enum class Kind {
    Reply,       ///< The oracle's reaction.
    Cost,        ///< The same, without the reply.
    Relaxation,  ///< The L-shaped cut.
    Aggregates,  ///< The same from means of a batch's scenarios, with the outcome Cutoff if that is a mere
                 ///< bound.
    Replies,     ///< The optimal points of an LP recourse, from its warm LPs.
    Rounding,    ///< The same, after a round of general cuts on the scenario's LP. For a recourse problem.
    Estimate,    ///< The cut that the dual function gives in the box as it stands; nothing is solved.
    Refinement,  ///< The same, after the dual and primal functions have been made exact at the decision.
    Regions,     ///< The same, with the dual function's regions in place of the cut.
    Floor,       ///< The Lagrangian cut whose slope cancels the first stage's costs.
  };
  static constexpr int kKinds = static_cast<int>(Kind::Floor) + 1;

  Kind kind = Kind::Reply;
  std::vector<double> leader;
  Box box;  ///< Holds `leader`, or is empty.
  LpTechniques techniques;
  BatchPlan batches;  ///< If it has any, they answer in place of the scenarios.
  Basis start;        ///< For an LP that has not been solved yet.
  bool wants_basis = false;

  static void fields(auto& archive, auto& query) {
    archive(query.kind, query.leader, query.box.lower, query.box.upper, query.techniques, query.batches,
            query.start, query.wants_basis);
  }
};

/// A scenario that is to answer, or a batch.
struct Subproblem {
  int scenario = 0;
  double cutoff = kInfinity;  ///< It is enough to prove that ρ is at least this.
  std::vector<double> hint;   ///< A guess at the reply.

  static void fields(auto& archive, auto& own) { archive(own.scenario, own.cutoff, own.hint); }
};

struct SubproblemResult {
  /// Infeasible: the decision is not allowed, and `cut` ≤ 0 holds for those that are. Otherwise ρ ≥ `cut`.
  /// Optimal: `bound` is the optimum of what was solved, which for Reply and Cost is ρ.
  Outcome outcome = Outcome::Unknown;
  double bound = -kInfinity;  ///< On ρ at the decision.
  Affine cut;
  bool local = false;          ///< Whether the cut holds in the query's box alone.
  std::vector<Reply> replies;  ///< One, unless they are a batch's.
  Basis basis;
  std::vector<Region> regions;
  long work = 0;  ///< As Lp::work().

  static void fields(auto& archive, auto& own) {
    archive(own.outcome, own.bound, own.cut, own.local, own.replies, own.basis, own.regions, own.work);
  }
};

}  // namespace twostage
