// When a decomposition of a stochastic LP gives way to another engine, and to which.
#pragma once

#include "engines/engine.h"

namespace twostage::l_shaped {

/// How a decomposition ended: with a result, or with the reason why another engine has to go on.
struct Ending {
  SearchResult result;
  std::string_view obstacle;
};

inline constexpr Ending kTooSlow{{}, "the decomposition converges slowly"};
inline constexpr Ending kStalled{{}, "the decomposition has stalled"};
inline constexpr Ending kMaybeUnbounded{{}, "the problem may be unbounded"};

/// Of the deterministic equivalent.
double equivalent_rows(const Problem& problem);

/// Notices where the deterministic equivalent would be solved sooner.
class Patience {
 public:
  explicit Patience(const Task& task);

  /// True once `work` is past a guess at the equivalent's, unless the gap is closing fast.
  bool exhausted(long work, double gap);

 private:
  double next_review_;
  double last_gap_ = kInfinity;
  bool reviewed_ = false;
};

/// Goes on with an engine that can also tell an unbounded problem. `reason` is for the log.
SearchResult hand_over(Run& run, std::string_view reason);

}  // namespace twostage::l_shaped
