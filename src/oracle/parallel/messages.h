// What the first rank and the others tell each other, and its form as bytes. All ranks run one executable.
#pragma once

#include "model/lower_levels.h"
#include "model/packer.h"
#include "model/structure.h"
#include "oracle/oracle.h"
#include "oracle/query.h"
#include "util/cluster.h"
#include "util/stop.h"

namespace twostage::messages {

enum class Command { Begin, Ask, Replicate, Quit };

/// Names a run or an assignment.
inline long next_number() {
  static long count = 0;
  return ++count;
}

/// Follows Begin. It holds the changes of the receiver's scenarios alone.
struct RankSetup {
  long run = 0;     ///< Which a halt names. A new one ends the assignments of the last.
  long number = 0;  ///< Which Ask names. A run has one for its problem, and one for each set of bundles.
  Problem problem;
  Structure structure;
  bool pessimistic = false;
  OracleMode mode;
  int threads = 1;
  double megabytes = kInfinity;
};

struct Halt {
  long run = 0;
  StopReason reason = StopReason::None;
};

/// Answers Ask, which the number of an assignment, a Query and its subproblems follow.
struct Report {
  std::vector<SubproblemResult> results;
  StopReason stop = StopReason::None;
  bool met_unbounded_follower = false;
};

/// For the types that do not list their own fields.
template <typename Archive, typename T>
void foreign_fields(Archive& archive, T& value) {
  using Type = std::remove_const_t<T>;
  if constexpr (std::is_same_v<Type, Scenario>) {
    archive(value.name, value.probability, value.changes);
  } else if constexpr (requires { value.list(); }) {
    archive(value.list());
  } else if constexpr (std::is_same_v<Type, Problem>) {
    archive(value.core.columns, value.core.rows, value.leader_columns, value.leader_rows, value.coupling_rows,
            value.follower_cost, value.common_objective, value.scenarios);
  } else if constexpr (std::is_same_v<Type, LowerLevels>) {
    archive(value.column_levels, value.row_levels, value.objectives);
  } else if constexpr (std::is_same_v<Type, LowerLevels::Objective>) {
    archive(value.cost, value.maximises);
  } else if constexpr (std::is_same_v<Type, Structure>) {
    archive(value.linking_columns, value.coupled_columns, value.continuous_link, value.binary_linking,
            value.single_stage, value.lp_follower, value.integer_follower, value.alignment, value.recourse,
            value.random_technology, value.random_recourse, value.random_costs, value.random_bounds);
  } else if constexpr (std::is_same_v<Type, RankSetup>) {
    archive(value.run, value.number, value.problem, value.structure, value.pessimistic, value.mode,
            value.threads, value.megabytes);
  } else if constexpr (std::is_same_v<Type, Affine>) {
    archive(value.constant, value.slope);
  } else if constexpr (std::is_same_v<Type, Region>) {
    archive(value.cost, value.limit);
  } else if constexpr (std::is_same_v<Type, Query>) {
    archive(value.kind, value.leader, value.box.lower, value.box.upper, value.techniques);
  } else if constexpr (std::is_same_v<Type, Subproblem>) {
    archive(value.scenario, value.cutoff, value.hint);
  } else if constexpr (std::is_same_v<Type, Reply>) {
    archive(value.leader_cost, value.follower_cost);
    archive.mostly_zeros(value.decisions);
  } else if constexpr (std::is_same_v<Type, SubproblemResult>) {
    archive(value.outcome, value.bound, value.cut, value.local, value.reply, value.regions, value.work);
  } else {
    static_assert(std::is_same_v<Type, Report>);
    archive(value.results, value.stop, value.met_unbounded_follower);
  }
}

}  // namespace twostage::messages
