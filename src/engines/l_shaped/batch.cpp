#include "engines/l_shaped/batch.h"

#include "engines/l_shaped/bunches.h"
#include "engines/l_shaped/master.h"

namespace twostage::l_shaped {
namespace {

/// Smaller parts save too little.
constexpr int kLeastMeanPart = 3;
constexpr int kLeastBunchedBatch = 32;
constexpr int kScenariosPerLook = 16;

Batch::Value failure(LpStatus status) {
  return {status == LpStatus::Unbounded ? Outcome::Unbounded : Outcome::Unknown};
}

}  // namespace

Batch::Batch(const Recourse& recourse, int first, int count, const Settings& settings, const Stop& stop)
    : recourse_(recourse),
      stop_(stop),
      first_(first),
      count_(count),
      settings_(settings),
      lp_(recourse, stop) {
  settings_.bunches &= recourse.convex && count >= kLeastBunchedBatch;
  if (settings.keeps_bases && count > 1) bases_.resize(count);
  if (!settings.aggregates || !recourse.convex || count < kLeastMeanPart) return;
  Refinement whole({{}, std::vector<int>(count)}, 1);
  Recourse::Cursor cursor(recourse, first);
  for (int k = 0; k < count; ++k, cursor.advance())
    whole.place(0, cursor.realisation(), cursor.probability());
  partition_ = whole.finish();
}

LpStatus Batch::solve_scenario(int place, std::span<const double> realisation) {
  if (lp_.solves() % kScenariosPerLook == 0 && stop_.requested()) return LpStatus::Unknown;
  return bases_.empty() ? lp_.solve(realisation) : lp_.solve(realisation, bases_[place]);
}

void Batch::note_violation(std::span<const double> realisation, Violation& worst) {
  const double amount = infeasibility(lp_.lp());
  if (!worst.realisation.empty() && amount <= worst.amount) return;
  DualSum ray(recourse_);
  ray.add(1, amount, lp_.lp().ray(), realisation);
  worst = {amount, ray.slope(), {realisation.begin(), realisation.end()}};
}

Outcome Batch::test_sentinels() {
  Violation worst;
  for (const std::vector<double>& realisation : sentinels_) {
    const LpStatus status = lp_.solve(realisation);
    if (status == LpStatus::Infeasible) note_violation(realisation, worst);
  }
  if (worst.amount == 0) return Outcome::Optimal;
  model_.feasibility.raise(lp_.tender().state, worst.amount, std::move(worst.slope));
  return Outcome::Infeasible;
}

Batch::Value Batch::conclude(const DualSum& sum, Violation worst) {
  if (worst.amount == 0) {
    model_.optimality.raise(lp_.tender().state, sum.value(), sum.slope());
    return {Outcome::Optimal, sum.value()};
  }
  model_.feasibility.raise(lp_.tender().state, worst.amount, std::move(worst.slope));
  if (kLeastMeanPart * std::ssize(sentinels_) < count_ - 1)
    sentinels_.push_back(std::move(worst.realisation));
  return {Outcome::Infeasible};
}

Batch::Value Batch::estimate(const Tender& tender) {
  if (partition_.parts.empty()) return evaluate(tender);
  lp_.move_to(tender);
  if (test_sentinels() == Outcome::Infeasible) return {Outcome::Infeasible};
  DualSum sum(recourse_);
  Violation worst;
  for (Partition::Part& part : partition_.parts) {
    const LpStatus status =
        partition_.parts.size() == 1 ? lp_.solve(part.mean) : lp_.solve(part.mean, part.basis);
    if (status == LpStatus::Optimal) {
      sum.add(part.probability, lp_.lp().objective(), lp_.lp().reduced_costs(), part.mean);
    } else if (status == LpStatus::Infeasible) {
      note_violation(part.mean, worst);
    } else {
      return failure(status);
    }
  }
  return conclude(sum, std::move(worst));
}

Batch::Value Batch::evaluate(const Tender& tender) {
  constexpr std::uint64_t kNoDualKey = 1;
  lp_.move_to(tender);
  if (test_sentinels() == Outcome::Infeasible) return {Outcome::Infeasible};
  DualSum sum(recourse_);
  Violation worst;
  bool unbounded = false;
  Bunches bunches(recourse_);
  Refinement refinement(std::exchange(partition_, {}), count_ / kLeastMeanPart);
  Recourse::Cursor cursor(recourse_, first_);
  for (int k = 0; k < count_; ++k, cursor.advance()) {
    const std::span<const double> realisation = cursor.realisation();
    if (const Bunches::Bunch* const bunch = bunches.serve(realisation, cursor.probability())) {
      refinement.place(bunch->dual_key, realisation, cursor.probability());
      continue;
    }
    const long work_before = lp_.work();
    const LpStatus status = solve_scenario(k, realisation);
    if (status == LpStatus::Infeasible || status == LpStatus::Unbounded) {
      if (status == LpStatus::Infeasible) note_violation(realisation, worst);
      unbounded |= status == LpStatus::Unbounded;
      refinement.place(kNoDualKey, realisation, cursor.probability());
      continue;
    }
    if (status != LpStatus::Optimal) return failure(status);
    sum.add(cursor.probability(), lp_.lp().objective(), lp_.lp().reduced_costs(), realisation);
    if (!refinement.given_up()) refinement.place(lp_.dual_key(), realisation, cursor.probability());
    if (settings_.bunches) bunches.learn(lp_, realisation, lp_.work() - work_before);
  }
  bunches.add_to(sum);
  partition_ = refinement.finish();
  work_ += bunches.work() + count_ * (10 + 2 * std::ssize(recourse_.ranges));
  if (unbounded && worst.amount == 0) return {Outcome::Unbounded};
  return conclude(sum, std::move(worst));
}

std::vector<std::vector<double>> Batch::find_replies(const Tender& tender) {
  lp_.move_to(tender);
  std::vector<std::vector<double>> replies;
  replies.reserve(count_);
  Recourse::Cursor cursor(recourse_, first_);
  for (int k = 0; k < count_ && solve_scenario(k, cursor.realisation()) == LpStatus::Optimal;
       ++k, cursor.advance()) {
    const std::span<const double> values = lp_.lp().values().first(recourse_.lp.column_count());
    for (double& value : replies.emplace_back(values.begin(), values.end())) value += 0.0;
  }
  return replies;
}

Batch::Tally Batch::tally() const {
  return remote_tally_.value_or(Tally{lp_.work() + work_, lp_.solves(), partition_.parts.empty()});
}

Batch::News Batch::take_news() {
  return {tally(), model_.optimality.cuts_from(std::exchange(cuts_told_[0], model_.optimality.size())),
          model_.feasibility.cuts_from(std::exchange(cuts_told_[1], model_.feasibility.size()))};
}

void Batch::stand_in_for(News news) {
  remote_tally_ = news.tally;
  for (Affine& cut : news.optimality_cuts) model_.optimality.append(std::move(cut));
  for (Affine& cut : news.feasibility_cuts) model_.feasibility.append(std::move(cut));
}

}  // namespace twostage::l_shaped
