#pragma once

#include "oracle/lane.h"

namespace twostage {

/// The lanes of one process, and the threads that run them. Scenario s belongs to rank s mod ranks, and there
/// to a lane that never changes, so that no answer depends on which thread comes first.
///
/// The lanes stand in tiers, each with a lane for every thread. The first tier holds half of the scenarios,
/// the next a quarter, and so on. Threads take the large lanes first, and the small ones even out the load.
class LaneSet {
 public:
  LaneSet(const OracleSetting& setting, int threads, int ranks);

  /// A finding for each order. A lane that finds the decision infeasible leaves its later orders Unknown.
  std::vector<Finding> answer(const Query& query, std::span<const Order> orders);

  Lane& lane(int scenario) { return *lanes_[lane_index(scenario)]; }
  bool met_unbounded_follower() const;

 private:
  int lane_index(int scenario) const;
  std::size_t answer_alone(std::size_t count, const std::function<void(std::size_t)>& answer_one);

  const Stop& stop_;
  int ranks_;
  int threads_;
  int width_;  ///< Of a tier.
  int tiers_;
  std::vector<std::unique_ptr<Lane>> lanes_;
  long work_alone_ = 0;
};

}  // namespace twostage
