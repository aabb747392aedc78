#pragma once

#include "engines/branch_and_cut/relaxation.h"
#include "oracle/cached_milp.h"

namespace twostage::branch_and_cut {

/// Looks for replies of one block. It needs no proof of optimality, so it gives up early.
class ReplyFinder {
 public:
  /// Its effort is added to `work`.
  ReplyFinder(const FollowerBlock& follower, const Stop& stop, Progress* progress, double cache_share,
              long& work)
      : follower_(follower), solver_(stop, progress, cache_share), work_(work) {}

  /// One that is open while each limit's tender is at most `tenders`, and costs clearly less than `cost`.
  /// Empty where none was found.
  std::vector<double> open_up_to(std::span<const double> tenders, double cost);
  /// One that is open at the LP's tenders, which may be fractional.
  std::vector<double> open_at_point(Node& node);

 private:
  const FollowerBlock& follower_;
  CachedMilp solver_;
  long& work_;
  long entries_ = 0;
  std::vector<Interval> sides_;
};

}  // namespace twostage::branch_and_cut
