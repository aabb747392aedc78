#pragma once

#include "engines/branch_and_cut/relaxation.h"
#include "oracle/cached_milp.h"

namespace twostage::branch_and_cut {

/// Looks for replies of one block that beat the LP's. It needs no proof of optimality, so it gives up early.
class ReplyFinder {
 public:
  /// Its effort is added to `work`.
  ReplyFinder(const FollowerBlock& follower, Run& run, double cache_share, long& work)
      : follower_(follower), solver_(run.stop, &run.progress, cache_share), work_(work) {}

  /// One that is open while each limit's tender is at most `tenders`. Empty where none was found.
  std::vector<double> open_up_to(std::span<const double> tenders, Node& node);
  /// One that is open at the LP's tenders, which may be fractional.
  std::vector<double> open_at_point(Node& node);

 private:
  const FollowerBlock& follower_;
  CachedMilp solver_;
  long& work_;
  std::vector<Interval> sides_;
};

}  // namespace twostage::branch_and_cut
