// The second stage in rational arithmetic, on the decimals as written.
#pragma once

#include "exact/effort.h"
#include "exact/program.h"
#include "model/stage.h"

namespace twostage {

/// About the least that an exact solve of the scenario costs, as Lp::work().
long least_exact_work(const Stage& stage);

/// Whether it matters to the leader which of its best replies the follower takes.
bool ties_matter_in(const Stage& stage);

/// Whether floating point may mistake a worse reply for a tie: the follower's costs span many magnitudes, or
/// differ only in their last digits.
bool has_delicate_ties(const Stage& stage);

/// Calls visit(row, sign, cost) for each finite side of a coupling row, until an outcome is not Optimal. The
/// sign is 1 for a lower side and −1 for an upper one, and minimising `cost` moves a reply towards that side.
Outcome for_each_coupling_side(const Stage& stage, const auto& visit) {
  for (int i = 0; i < std::ssize(stage.coupling_rows()); ++i) {
    const StageRow& row = stage.coupling_rows()[i];
    for (const double sign : {1.0, -1.0}) {
      if (std::isinf(sign > 0 ? row.lower : row.upper)) continue;
      std::vector<double> cost(stage.columns().size());
      for (const auto& [j, value] : row.follower) cost[j] = sign * value;
      const Outcome outcome = visit(i, sign, cost);
      if (outcome != Outcome::Optimal) return outcome;
    }
  }
  return Outcome::Optimal;
}

/// One scenario under one leader decision. Each solve starts from a floating-point answer, the `guess`. Where
/// the effort runs out, the outcome is Unknown, with the best exact point so far if there is one.
class ExactStage {
 public:
  /// `stage` must stay at its scenario.
  ExactStage(const Stage& stage, std::span<const double> leader, exact::Effort& effort);
  /// For prices: replaces the follower's costs, in all but break_tie().
  void set_costs(std::span<const double> costs) { follower_.set_costs(costs); }

  /// Whether a row holds a leader's value that is in doubt.
  bool has_rounded_link() const { return rounded_link_; }
  /// Puts each side in doubt by as much as `reply` misses it. That is for a reply which has passed the checks
  /// in floating point, under a decision that a floating-point search has computed or a file has cut short.
  void forgive(std::span<const double> reply);
  /// Moves each bound and side that `reply` meets up to its `uncertainty` onto `reply`. That is the nearby
  /// problem which a rounded reply solves exactly, if it was an optimal one. `uncertainty` is by column of
  /// the core.
  void snap_to(std::span<const double> reply, std::span<const double> uncertainty);

  exact::Rational objective(std::span<const double> reply) const {
    return follower_.objective(exact::decimals(reply));
  }
  /// The best reply that has the integer values of `guess`.
  exact::Optimum completed(std::span<const double> guess);
  /// The value function. Under a rounded link, it forgives `guess`.
  exact::Optimum best_reply(std::span<const double> guess);
  /// Whether `guess` is as good as `best` up to its last digits, and its integer values leave an exact reply
  /// that is so.
  bool ties_with(const exact::Optimum& best, std::span<const double> guess);
  /// Minimises `cost` among the replies that are as good as `best`, and that meet the coupling rows if
  /// `coupled`.
  exact::Optimum break_tie(const exact::Optimum& best, std::span<const double> cost, bool coupled,
                           std::span<const double> guess = {});
  /// As Oracle::reaction(), given the `best` reply. The value is the leader's cost.
  exact::Optimum reaction(const exact::Optimum& best, bool pessimistic, std::span<const double> guess = {});

 private:
  /// `index` counts as in Stage::all_rows().
  void add_row(exact::Program& program, int index) const;
  exact::Optimum search(const exact::Program& program, exact::Optimum start);
  Outcome ties_meet_coupling_rows(const exact::Optimum& best);

  const Stage& stage_;
  std::span<const double> leader_;
  exact::Effort& effort_;
  exact::Point exact_leader_;
  exact::Program follower_;
  std::vector<double> side_doubts_;  ///< By row of Stage::all_rows().
  bool rounded_link_ = false;
};

}  // namespace twostage
