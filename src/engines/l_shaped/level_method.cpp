#include "engines/l_shaped/level_method.h"

#include "backend/sparse/program.h"
#include "engines/l_shaped/projection.h"
#include "engines/l_shaped/second_stage.h"
#include "engines/l_shaped/techniques.h"
#include "search/progress.h"
#include "util/log.h"

namespace twostage::l_shaped {
namespace {

/// A projection keeps a dense square of the first stage's size.
constexpr int kMostProjectedColumns = 1500;
constexpr int kMostIdleIterations = 5;
/// How far the level lies from the centre's value towards the bound.
constexpr double kLevelDepth = 0.5;

class LevelMethod {
 public:
  explicit LevelMethod(Run& run)
      : run_(run),
        first_stage_(run.problem.first_stage()),
        recourse_(run.problem, run.structure),
        second_stage_(run, recourse_),
        master_(first_stage_, recourse_.linking_columns, second_stage_.terms(),
                std::numeric_limits<int>::max(), LpKind::Sparse, run.stop),
        patience_(run) {}

  Ending run() {
    std::vector<double> trial = solve_mean_value_problem();
    if (!run_.options.start.empty() && run_.checker.incumbent()) trial = run_.checker.incumbent()->leader;
    for (int idle = 0; !run_.stop.requested();) {
      const long cuts = master_.known_cuts();
      const double centre_value = centre_.value;
      if (const auto ending = trial.empty() ? std::nullopt : visit(std::move(trial))) return *ending;
      if (const auto ending = update_bound()) return *ending;
      if (!centre_.exact && estimates_are_minimised()) {
        if (const auto ending = evaluate_centre()) return *ending;
        if (const auto ending = update_bound()) return *ending;
      }
      if (const auto ending = review()) return *ending;
      idle = master_.known_cuts() > cuts || centre_.value < centre_value ? 0 : idle + 1;
      if (idle > kMostIdleIterations) return give_up(kStalled);
      trial = next_trial(idle > 0);
    }
    return {{Termination::Stopped, bound_}};
  }

 private:
  struct Candidate {
    std::vector<double> decision;
    double value = kInfinity;
    bool exact = true;  ///< Otherwise the value is a lower bound.
  };

  long work() const {
    return master_.work() + second_stage_.work() + (projection_ ? projection_->work() : 0);
  }
  double gap_allowed_at(double value) const {
    return value - cutoff_below(value, run_.problem, run_.options);
  }

  /// Its decision, if it has one, is the first trial, and its scaling gives the columns their units.
  std::vector<double> solve_mean_value_problem() {
    const Milp milp = recourse_.joined(first_stage_, recourse_.mean());
    const int columns = first_stage_.column_count();
    if (run_.options.uses(kLevelMethod) && columns <= kMostProjectedColumns) {
      std::vector<double> units = sparse_lu::Program(milp).scale;
      units.resize(columns);
      projection_.emplace(first_stage_, std::move(units), master_);
    }
    const std::unique_ptr<Lp> lp = make_lp(milp, run_.stop, LpKind::Sparse);
    if (lp->solve() != LpStatus::Optimal) return {};
    if (recourse_.convex) floor_ = lp->objective();
    return {lp->values().begin(), lp->values().begin() + columns};
  }

  std::optional<Ending> trouble(Outcome outcome, std::span<const double> decision) {
    if (outcome == Outcome::Optimal || outcome == Outcome::Infeasible) return std::nullopt;
    if (outcome != Outcome::Unbounded) return kStalled;
    run_.checker.offer(decision);
    return run_.checker.unbounded() ? Ending{{Termination::Unbounded}} : kMaybeUnbounded;
  }

  std::optional<Ending> visit(std::vector<double> trial) {
    const double own_cost = first_stage_.objective(trial);
    const SecondStage::Value second = second_stage_.estimate(
        master_.state_at(trial), std::isfinite(centre_.value) ? centre_.value - own_cost : kInfinity);
    if (const auto ending = trouble(second.outcome, trial)) return ending;
    const double value = second.outcome == Outcome::Optimal ? own_cost + second.cost : kInfinity;
    model_was_right_ = promised_ > 0 && centre_.value - value >= 0.9 * promised_;
    if (value < centre_.value || centre_.value == kInfinity)
      centre_ = {std::move(trial), value, second.exact || value == kInfinity};
    if (centre_.exact && centre_.value < best_.value) best_ = centre_;
    return std::nullopt;
  }

  std::optional<Ending> update_bound() {
    const LpStatus status = master_.solve();
    if (status == LpStatus::Infeasible && best_.value == kInfinity && !run_.checker.incumbent())
      return Ending{{Termination::Complete, kInfinity}};
    if (status != LpStatus::Optimal)
      return give_up(status == LpStatus::Unbounded ? kMaybeUnbounded : kStalled);
    model_least_ = master_.lp().objective();
    if (master_.proves_bound()) bound_ = std::max(bound_, model_least_);
    run_.progress.report(bound_, 0, master_.known_cuts());
    return std::nullopt;
  }

  /// Whether more steps on the present estimates would gain little, beside what is still unknown.
  bool estimates_are_minimised() const {
    const double wanted = best_.value < kInfinity ? 0.1 * (best_.value - model_least_)
                                                  : slack(run_.problem.user_objective(centre_.value), 1e-3);
    const bool costs_more =
        work() - work_at_evaluation_ > 3 * run_.problem.scenario_count() * recourse_.size();
    return costs_more || centre_.value - model_least_ <= std::max(wanted, gap_allowed_at(centre_.value) / 2);
  }

  std::optional<Ending> evaluate_centre() {
    const SecondStage::Value second = second_stage_.evaluate(master_.state_at(centre_.decision));
    if (const auto ending = trouble(second.outcome, centre_.decision)) return ending;
    centre_.value = second.outcome == Outcome::Optimal
                        ? first_stage_.objective(centre_.decision) + second.cost
                        : kInfinity;
    centre_.exact = true;
    if (centre_.value < best_.value) best_ = centre_;
    if (best_.value < centre_.value) centre_ = best_;
    work_at_evaluation_ = work();
    return std::nullopt;
  }

  void offer_best() {
    if (best_.value >= offered_) return;
    offered_ = best_.value;
    std::vector<Reply> replies = second_stage_.replies(master_.state_at(best_.decision));
    if (!replies.empty()) run_.checker.offer_with_replies(best_.decision, std::move(replies));
    work_at_offer_ = work();
  }

  Ending give_up(const Ending& ending) {
    offer_best();
    return ending;
  }

  /// Offers the best decision when it is good enough, or when that costs little beside the search.
  std::optional<Ending> review() {
    constexpr long kWorkBetweenOffers = 200'000'000;
    const long offer_work = 2 * run_.problem.scenario_count() * recourse_.size();
    const double allowed = best_.value < kInfinity ? gap_allowed_at(best_.value) : 0;
    const bool due =
        work() - work_at_offer_ > std::max(kWorkBetweenOffers, (offered_ < kInfinity ? 10 : 2) * offer_work);
    if (due || best_.value - bound_ <= allowed) offer_best();
    if (bound_ >= run_.checker.cutoff()) return Ending{{Termination::Complete, bound_}};
    const bool box_binds =
        !master_.proves_bound() && best_.value - model_least_ <= std::max(allowed, slack(best_.value, 1e-3));
    if (box_binds && !master_.widen_box()) return give_up(kMaybeUnbounded);
    if (box_binds) return update_bound();
    if (patience_.exhausted(work(), best_.value - bound_)) return give_up(kTooSlow);
    return std::nullopt;
  }

  /// With `unstabilised`, or after a step that kept the model's promise, the master's own optimum.
  std::vector<double> next_trial(bool unstabilised) {
    std::vector<double> optimum(master_.point().begin(), master_.point().end());
    const double least = std::max(model_least_, floor_);
    promised_ = centre_.value - model_least_;
    if (unstabilised || centre_.decision.empty() || !run_.options.uses(kLevelMethod)) return optimum;
    if (centre_.value == kInfinity) {
      promised_ = 0;
      return projection_ ? projection_->find(centre_.decision, kInfinity, 0).value_or(optimum) : optimum;
    }
    if (model_was_right_ || centre_.value - least <= gap_allowed_at(centre_.value) / 4) return optimum;
    const double share = kLevelDepth * (centre_.value - least) / promised_;
    promised_ *= share;
    if (projection_) {
      if (auto nearest = projection_->find(centre_.decision, centre_.value - promised_, 0.1 * promised_))
        return *nearest;
    }
    // By convexity the model is at most the level there too.
    for (std::size_t j = 0; j < optimum.size(); ++j)
      optimum[j] = std::lerp(centre_.decision[j], optimum[j], share);
    return optimum;
  }

  Run& run_;
  Milp first_stage_;
  Recourse recourse_;
  SecondStage second_stage_;
  Master master_;
  std::optional<Projection> projection_;
  Patience patience_;
  Candidate centre_;
  Candidate best_;
  double bound_ = -kInfinity;
  double floor_ = -kInfinity;
  double model_least_ = -kInfinity;  ///< Within the master's box.
  double promised_ = 0;              ///< How far below the centre the model lies at the trial.
  bool model_was_right_ = false;
  double offered_ = kInfinity;
  long work_at_offer_ = 0;
  long work_at_evaluation_ = 0;
};

}  // namespace

Ending run_level_method(Run& run) {
  return LevelMethod(run).run();
}

}  // namespace twostage::l_shaped
