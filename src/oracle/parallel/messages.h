// What the first rank and the others tell each other, and its form as bytes. All ranks run one executable.
#pragma once

#include "model/packer.h"
#include "model/structure.h"
#include "oracle/oracle.h"
#include "oracle/query.h"
#include "util/cluster.h"
#include "util/stop.h"

namespace twostage::messages {

enum class Command { Begin, Ask, Replicate, Outcomes, Quit };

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

  static void fields(auto& archive, auto& setup) {
    archive(setup.run, setup.number, setup.problem, setup.structure, setup.pessimistic, setup.mode,
            setup.threads, setup.megabytes);
  }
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

  static void fields(auto& archive, auto& report) {
    archive(report.results, report.stop, report.met_unbounded_follower);
  }
};

}  // namespace twostage::messages
