#pragma once

#include <thread>
#include <vector>

#include "util/cluster.h"
#include "util/stop.h"

namespace twostage {

/// A thread that keeps a Stop in step with those of other ranks, while this rank is busy with a subproblem.
class StopRelay {
 public:
  /// `run` tells this run's halts from late ones of an earlier run. A `signalled` that turns true
  /// stops too.
  StopRelay(Cluster& cluster, std::vector<int> peers, long run, const Stop& stop,
            const std::atomic<bool>* signalled = nullptr);

 private:
  void relay(const std::stop_token& token) const;
  void listen() const;

  Cluster& cluster_;
  std::vector<int> peers_;
  long run_;
  const Stop& stop_;
  const std::atomic<bool>* signalled_;
  std::jthread thread_;
};

}  // namespace twostage
