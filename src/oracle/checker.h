#pragma once

#include "oracle/evaluator.h"
#include "oracle/incumbent.h"
#include "oracle/price_check.h"
#include "oracle/reply_check.h"

namespace twostage {

/// The one gate to the incumbent. An engine offers a leader decision and nothing else: the checker has the
/// follower solved on the original data, checks every row, and computes the objective itself.
/// To be called from one thread at a time.
class Checker {
 public:
  struct Check {
    Outcome outcome = Outcome::Unknown;  ///< Optimal: the decision is allowed, and costs `objective`.
    double objective = kInfinity;
  };

  Checker(const Problem& problem, const Options& options, Evaluator& evaluator, Progress& progress,
          Incumbent::Listener on_improvement = {});

  /// Integer columns are rounded first. `hints` is as for Evaluator::evaluate().
  Check offer(std::span<const double> leader, std::span<const double> hints = {});
  /// For a recourse problem whose second stages the engine has solved itself. There
  /// any replies that meet the rows attain what they cost, so they are checked and priced, not solved again.
  /// With prices this is the only way in, and the follower is solved again to show that the replies are best.
  Check offer_with_replies(std::span<const double> leader, std::vector<Reply> replies);

  const Incumbent& best() const { return best_; }
  const SharedSolution& incumbent() const { return best_.solution(); }
  double value() const { return best_.value(); }
  double cutoff() const { return unbounded_ ? -kInfinity : best_.cutoff(); }
  /// Whether some allowed decision had a cost with no floor, which settles the problem.
  bool unbounded() const { return unbounded_; }

 private:
  std::vector<double> rounded(std::span<const double> leader) const;
  Outcome admits(std::span<const double> decision) const;
  bool replies_are_best(const Solution& solution);
  bool improves(double objective) const;
  Check keep_if_better(Solution solution);

  const Problem& problem_;
  const Options& options_;
  Evaluator& evaluator_;
  Incumbent best_;
  Milp first_stage_;
  std::optional<ReplyCheck> reply_check_;
  std::optional<PriceCheck> price_check_;
  bool unbounded_ = false;
};

void warn_of_infeasible_start();

}  // namespace twostage
