// The framework's recursion: the oracle of one level is a whole solve of the next.
#pragma once

#include <unordered_map>

#include "engines/multilevel/incumbent.h"
#include "engines/multilevel/subproblem.h"
#include "model/options.h"
#include "oracle/cached_milp.h"
#include "search/sharing/load_balancer.h"
#include "util/hash.h"

namespace twostage::multilevel {

class ThreatSearch;

/// Solves a two-level problem to optimality.
using TwoLevelSolver = std::function<Result(const Problem&)>;

/// What applies to the leader's search alone.
struct Watch {
  long node_limit = std::numeric_limits<long>::max();
  Progress* progress = nullptr;
  Communicator* group = nullptr;
};

/// Whether `point` does as well in `objective` as `best`, but for its own `doubt` and the error of `best`.
inline bool is_best_reply(const SparseVector& objective, const Point& point, const MilpResult& best,
                          double doubt) {
  if (best.outcome != Outcome::Optimal) return false;
  const double stated = dot(objective, point);
  return stated <=
         best.value + doubt + uncertainty(objective, best.point) + slack(stated, tolerance::kRoundoff);
}

/// Keeps each level's answers and threats from call to call. One thread at a time may use it.
class Recursion {
 public:
  Recursion(const Hierarchy& hierarchy, const Options& options, const Stop& stop, TwoLevelSolver two_level,
            Progress* progress = nullptr);
  ~Recursion();

  const Hierarchy& hierarchy() const { return hierarchy_; }
  const Options& options() const { return options_; }
  const Stop& stop() const { return stop_; }

  /// As Lp::work(), roughly.
  long work() const { return work_ + last_level_.work(); }
  void count_work(long work) { work_ += work; }

  /// For sharing the leader's search.
  sharing::Replica replica(Incumbent& incumbent, const Watch& watch) const;

  /// The leader's problem.
  SearchResult solve(Incumbent& incumbent, const Watch& watch);

  /// The value function of `level`: `point`, with the columns of that level and below set to a best reply.
  /// It may end as Unknown with a reply whose value is at most `target`, in which the levels below are
  /// optimal.
  MilpResult best_reply(int level, const Point& point, double target = -kInfinity);

  /// Offers the best point of `subproblem` that has the follower's linking columns as in `point`.
  Termination refine(Subproblem subproblem, const Point& point, Incumbent& incumbent);

 private:
  /// The point of an *answer* has only the columns of its level and those below.
  struct Memory {
    std::unordered_map<std::vector<double>, MilpResult, PointHash> answers;  ///< By the linking columns.
    std::unique_ptr<ThreatSearch> threat_search;
  };

  SearchResult search(const Subproblem& subproblem, Incumbent& incumbent, const Watch& watch = {});
  double refuting_value(const Subproblem& subproblem, double cutoff) const;
  Termination solve_single_level(const Subproblem& subproblem, Incumbent& incumbent);
  Termination solve_two_levels(Subproblem subproblem, Incumbent& incumbent);
  MilpResult last_level_answer(const Point& point, double target);
  MilpResult recalled_answer(int level, const Point& point, double target);
  MilpResult new_answer(int level, const Point& point, double target);
  Termination unfinished() const { return stop_.requested() ? Termination::Stopped : Termination::Failed; }

  const Hierarchy& hierarchy_;
  const Options& options_;
  const Stop& stop_;
  TwoLevelSolver two_level_;
  std::vector<Memory> memories_;  ///< By level.
  CachedMilp last_level_;
  long work_ = 0;
  std::vector<Row> tenders_;  ///< The last level's rows, in the columns of higher levels alone.
};

}  // namespace twostage::multilevel
