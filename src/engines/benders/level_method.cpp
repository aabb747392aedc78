#include "engines/benders/level_method.h"

#include <numeric>

namespace twostage::benders {
namespace {

using Trouble = LevelMethod::Trouble;

/// A projection keeps a dense square of the first stage's size.
constexpr int kMostProjectedColumns = 1500;
constexpr int kMostIdleSteps = 5;
/// How far the level lies from the centre's value towards the bound.
constexpr double kLevelDepth = 0.5;
/// A pass that is given up early still solves this share of the blocks, for the cuts' sake.
constexpr double kLeastPassShare = 0.25;

MasterLp master_lp_of(const Decomposition& decomposition, const Milp& first_stage) {
  std::vector<int> state(first_stage.column_count());
  std::iota(state.begin(), state.end(), 0);
  const int groups = decomposition.master.groups();
  std::vector<MasterLp::Term> terms(groups);
  for (int g = 0; g < groups; ++g) terms[g] = {&decomposition.models[g], decomposition.master.share(g)};
  return {first_stage, std::move(state), std::move(terms), groups, decomposition.run.stop};
}

std::optional<Trouble> trouble_in(Outcome outcome) {
  if (outcome == Outcome::Unbounded) return Trouble::MaybeUnbounded;
  if (outcome == Outcome::Unknown) return Trouble::Stalled;
  return std::nullopt;
}

}  // namespace

LevelMethod::LevelMethod(Decomposition& decomposition, BlockBounds& bounds, Milp first_stage, Start start)
    : decomposition_(decomposition),
      run_(decomposition.run),
      bounds_(bounds),
      first_stage_(std::move(first_stage)),
      start_(std::move(start)),
      master_(master_lp_of(decomposition, first_stage_)) {
  for (Column& column : first_stage_.columns) column.integer = false;
  master_.set_floor(decomposition.master.floor());
  for (const double value : start_.trial) master_.expect_values_of(std::abs(value));
}

double LevelMethod::gap_allowed_at(double value) const {
  return std::max(value - cutoff_below(value, run_.problem, run_.options), start_.gap * std::abs(value));
}

std::optional<Trouble> LevelMethod::step() {
  const long cuts = master_.known_cuts();
  const double centre_value = centre_.value;
  std::vector<double> trial = steps_ == 0 ? std::move(start_.trial) : next_trial(idle_steps_ > 0);
  ++steps_;
  std::optional<Trouble> trouble;
  if (!trial.empty()) trouble = visit(std::move(trial));
  if (!trouble) trouble = update_bound();
  if (!trouble && !centre_.exact && estimates_are_minimised()) trouble = evaluate_centre();
  if (!trouble) trouble = widen_box_if_it_binds();
  idle_steps_ = master_.known_cuts() > cuts || centre_.value < centre_value ? 0 : idle_steps_ + 1;
  return !trouble && idle_steps_ > kMostIdleSteps ? Trouble::Stalled : trouble;
}

std::optional<Trouble> LevelMethod::visit(std::vector<double> trial) {
  const double own_cost = first_stage_.objective(trial);
  bounds_.move_to(trial);
  model_was_right_ = false;
  // The blocks' stored cuts may know more than their sums in the model. If they undo the step, it needs no
  // LP.
  const bool undone = promised_ > 0 && own_cost + bounds_.total() > centre_.value - promised_ / 2;
  const bool risen = undone && decomposition_.learn(bounds_);
  if (risen) return std::nullopt;

  const bool partial = centre_.value < kInfinity && run_.options.uses(kPartialPasses);
  const Outcome outcome = bounds_.sweep(Query::Kind::Aggregates,
                                        partial ? centre_.value - own_cost : kInfinity, {}, kLeastPassShare);
  decomposition_.learn(bounds_);
  if (const auto trouble = trouble_in(outcome)) return trouble;
  const bool beaten = bounds_.total() >= centre_.value - own_cost;
  if (partial) kPartialPasses.record(beaten);
  if (beaten && centre_.value < kInfinity) return std::nullopt;
  const double value = own_cost + bounds_.total();
  model_was_right_ = promised_ > 0 && centre_.value - value >= 0.9 * promised_;
  centre_ = {std::move(trial), value, outcome != Outcome::Cutoff};
  if (centre_.exact && centre_.value < best_.value) best_ = centre_;
  return std::nullopt;
}

std::optional<Trouble> LevelMethod::update_bound() {
  const LpStatus status = master_.solve();
  if (status == LpStatus::Infeasible && best_.value == kInfinity) return Trouble::Infeasible;
  if (status == LpStatus::Unbounded) return Trouble::MaybeUnbounded;
  if (status != LpStatus::Optimal) return Trouble::Stalled;
  model_least_ = master_.lp().objective();
  if (master_.proves_bound()) bound_ = std::max(bound_, model_least_);
  return std::nullopt;
}

/// Whether more steps on the present estimates would gain little, beside what is still unknown.
bool LevelMethod::estimates_are_minimised() const {
  const double wanted = best_.value < kInfinity
                            ? 0.1 * (best_.value - model_least_)
                            : slack(run_.problem.user_objective(centre_.value), tolerance::kSmallShare);
  const long pass_work = run_.problem.scenario_count() * work_without_pivots(run_.problem);
  const bool costs_more = work() + bounds_.work() - work_at_evaluation_ > 3 * pass_work;
  return costs_more || centre_.value - model_least_ <= std::max(wanted, gap_allowed_at(centre_.value) / 2);
}

std::optional<Trouble> LevelMethod::evaluate_centre() {
  bounds_.move_to(centre_.decision);
  const Outcome outcome = bounds_.sweep(Query::Kind::Relaxation, kInfinity, {}, 1);
  decomposition_.learn(bounds_);
  if (const auto trouble = trouble_in(outcome)) return trouble;
  centre_.value = first_stage_.objective(centre_.decision) + bounds_.total();
  centre_.exact = true;
  if (centre_.value < best_.value) best_ = centre_;
  if (best_.value < centre_.value) centre_ = best_;
  work_at_evaluation_ = work() + bounds_.work();
  return update_bound();
}

std::optional<Trouble> LevelMethod::widen_box_if_it_binds() {
  if (master_.proves_bound() || best_.value == kInfinity) return std::nullopt;
  const double near = std::max(gap_allowed_at(best_.value), slack(best_.value, tolerance::kSmallShare));
  if (best_.value - model_least_ > near) return std::nullopt;
  const bool widened = master_.widen_box();
  return widened ? update_bound() : Trouble::MaybeUnbounded;
}

std::optional<std::vector<double>> LevelMethod::project(double level, double leeway) {
  if (first_stage_.column_count() > kMostProjectedColumns) return std::nullopt;
  std::vector<double>& units = decomposition_.units;
  if (std::ssize(units) < first_stage_.column_count()) {
    if (level == kInfinity) return std::nullopt;
    // The threshold follows the second stage's cost, so its unit is what a step of the others costs.
    const Affine support = master_.support(centre_.decision);
    double square = 0;
    for (std::size_t j = 0; j < units.size() && support.finite(); ++j)
      square += std::pow(support.slope[j] * units[j], 2);
    units.resize(first_stage_.column_count(), square > 0 ? std::sqrt(square) : 1);
  }
  if (!projection_) projection_.emplace(first_stage_, units, master_);
  const long before = projection_->work();
  std::optional<std::vector<double>> nearest = projection_->find(centre_.decision, level, leeway);
  kLevelMethod.record(nearest.has_value(), projection_->work() - before);
  return nearest;
}

/// With `unstabilised`, or after a step that kept the model's promise, the master's own optimum.
std::vector<double> LevelMethod::next_trial(bool unstabilised) {
  std::vector<double> optimum(master_.point().begin(), master_.point().end());
  const double least = std::max(model_least_, start_.floor);
  promised_ = centre_.value < kInfinity ? centre_.value - model_least_ : 0;
  if (unstabilised || centre_.decision.empty() || !run_.options.uses(kLevelMethod)) return optimum;
  if (centre_.value == kInfinity) return project(kInfinity, 0).value_or(optimum);
  if (model_was_right_ || centre_.value - least <= gap_allowed_at(centre_.value) / 4) return optimum;
  const double share = kLevelDepth * (centre_.value - least) / promised_;
  promised_ *= share;
  if (auto nearest = project(centre_.value - promised_, 0.1 * promised_)) return *nearest;
  // By convexity the model is at most the level there too.
  for (std::size_t j = 0; j < optimum.size(); ++j)
    optimum[j] = std::lerp(centre_.decision[j], optimum[j], share);
  return optimum;
}

}  // namespace twostage::benders
