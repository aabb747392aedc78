// One attack against a whole subtree of defences.
//
// A defence that stands in the last level's rows changes what every attack achieves, so a plain threat keeps
// all its columns. But fix the attack, and let the defender choose its open columns along with the last
// level's. That is one MILP, and its optimum bounds every defence under which the attack stays allowed.
// Whenever its tree finds a point that is too good, one of that point's moves becomes an escape.
#pragma once

#include "engines/multilevel/hierarchy.h"
#include "model/technique.h"
#include "search/covering/threats.h"
#include "util/stop.h"

namespace twostage::multilevel {

inline const Technique kLiftedThreats{"lifted-threats", Technique::Kind::Bound};

struct Lifting {
  int level = 0;  ///< The defender, two above the last. Its objective opposes the attacker's.
  /// The present defence, an attack that is allowed under it, and the last level's reply.
  std::span<const double> point;
  /// The defender's columns that may change. The attacker's rows hold whatever they do.
  ColumnSet free;
  double enough = 0;  ///< The cost that the threat is to have.
  long most_work = 0;
};

/// Nothing where the work runs out, or some defence might leave the last level no reply. Adds to `work`.
std::optional<covering::Threat> lift_threat(const Hierarchy& hierarchy, const Lifting& lifting,
                                            const Stop& stop, long& work);

}  // namespace twostage::multilevel
