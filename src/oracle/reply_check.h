#pragma once

#include "model/result.h"
#include "model/stage.h"

namespace twostage {

/// Tests each scenario's reply against the original bounds, rows and integrality.
class ReplyCheck {
 public:
  ReplyCheck(const Problem& problem, int threads);

  /// Nothing where one of them is violated by more than the tolerance.
  std::optional<Violations> run(const Solution& solution);

 private:
  const Problem& problem_;
  int threads_;
  long work_ = 0;              ///< Of one run, as Lp::work().
  std::vector<Stage> stages_;  ///< One for each thread.
};

}  // namespace twostage
