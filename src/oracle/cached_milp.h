#pragma once

#include <optional>

#include "model/stage.h"
#include "oracle/answer_cache.h"
#include "oracle/reply_pool.h"
#include "search/milp_solver.h"
#include "search/progress.h"

namespace twostage {

/// What `row` leaves to the follower, with room for the round-off where large numbers cancel.
Interval sides_given(const StageRow& row, std::span<const double> leader);

/// Draws `sides` in to multiples of `step`, unless that is 0. A side may be short of one by `forgiven`.
Interval on_lattice(Interval sides, double step, double forgiven = 0);

/// A second-stage MILP of which only the sides change from call to call. An answer comes from the cache,
/// from the pool of replies, or failing both from the loaded solver.
class CachedMilp {
 public:
  CachedMilp(const Stop& stop, Progress* progress, double cache_share = 1, bool by_cbc = false)
      : stop_(stop),
        progress_(progress),
        by_cbc_(by_cbc),
        cache_(static_cast<std::size_t>(cache_share * kCacheBytes)) {}

  /// Which variant of the matrix, costs and column bounds is loaded; −1 for none.
  int variant() const { return variant_; }
  /// A side that is infinite in `milp` must stay so. `noisy` tells by row whether its sides will come from
  /// continuous values; a row beyond its end counts as such.
  void load(int variant, Milp milp, const std::vector<bool>& noisy = {});
  MilpResult solve(std::span<const Interval> sides, MilpLimits limits);
  long work() const { return work_; }

 private:
  static constexpr double kCacheBytes = 96 << 20;

  /// Draws the sides in to values that the row can take, so that more of them are alike.
  void set_sides(std::span<const Interval> sides);
  MilpResult solve_unseen(MilpLimits limits);

  const Stop& stop_;
  Progress* progress_;
  bool by_cbc_;
  int variant_ = -1;
  std::optional<MilpSolver> solver_;
  std::vector<double> steps_;     ///< By row.
  std::vector<double> forgiven_;  ///< By row.
  AnswerCache::Key key_;
  AnswerCache cache_;
  ReplyPool pool_;
  long work_ = 0;
};

}  // namespace twostage
