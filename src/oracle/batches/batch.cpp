#include "oracle/batches/batch.h"

#include "oracle/batches/bunches.h"
#include "oracle/functions/stage_lp.h"

namespace twostage::batches {
namespace {

/// Smaller parts save too little.
constexpr int kLeastMeanPart = 3;
constexpr int kLeastBunchedBatch = 32;
constexpr int kScenariosPerLook = 16;
constexpr long kBytesForBases = 100'000'000;
constexpr double kMegabytesForInverses = 250;
constexpr long kBytesPerBasis = 200;

SubproblemResult failure(LpStatus status) {
  return {status == LpStatus::Unbounded ? Outcome::Unbounded : Outcome::Unknown};
}

SubproblemResult refusal(Affine cut) {
  normalise_feasibility_cut(cut);
  return {Outcome::Infeasible, kInfinity, std::move(cut)};
}

}  // namespace

Batch::Batch(const Problem& problem, const Recourse& recourse, const BatchPlan& plan, int index,
             const Stop& stop)
    : recourse_(recourse),
      stop_(stop),
      plan_(plan),
      first_(plan.first_scenario(index, problem.scenario_count())),
      count_(plan.first_scenario(index + 1, problem.scenario_count()) - first_),
      lp_(recourse, stop) {
  plan_.bunching = plan.bunching && recourse.convex && count_ >= kLeastBunchedBatch;
  const long basis_bytes = kBytesPerBasis + recourse.lp.column_count() + recourse.lp.row_count();
  if (count_ > 1 && basis_bytes * problem.scenario_count() <= kBytesForBases) bases_.resize(count_);
  if (!bases_.empty() && recourse.random_coefficients.empty()) {
    const double bytes = 1e6 * std::min(kMegabytesForInverses, stop.megabytes() / 4) / plan.count;
    const double each = kBytesPerBasis + sizeof(double) * std::pow(recourse.lp.row_count(), 2);
    inverses_.resize(std::lround(std::min<double>(count_, bytes / each)));
  }
  if (!plan.aggregation || !recourse.convex || count_ < kLeastMeanPart) return;
  Refinement whole({{}, std::vector<int>(count_)}, 1);
  RandomNumbers::Cursor cursor(recourse.numbers, first_);
  for (int k = 0; k < count_; ++k, cursor.advance())
    whole.place(0, cursor.realisation(), cursor.probability());
  partition_ = whole.finish();
}

SubproblemResult Batch::answer(const Query& query) {
  const long before = lp_.work() + work_;
  const Tender tender(recourse_, query.leader, plan_.excess);
  if (lp_.solves() == 0 && !query.start.empty()) lp_.lp().set_basis(query.start);
  lp_.move_to(tender);
  SubproblemResult result;
  if (query.kind == Query::Kind::Replies) {
    result = find_replies();
  } else if (Violation worst = test_sentinels(); worst.amount > 0) {
    result = refusal(std::move(worst.cut));
  } else if (query.kind == Query::Kind::Aggregates && !partition_.parts.empty()) {
    result = solve_aggregates();
  } else {
    result = solve_scenarios();
  }
  if (query.wants_basis) result.basis = lp_.lp().basis();
  result.work = lp_.work() + work_ - before;
  return result;
}

LpStatus Batch::solve_scenario(int place, std::span<const double> realisation) {
  if (lp_.solves() % kScenariosPerLook == 0 && stop_.requested()) return LpStatus::Unknown;
  if (place < std::ssize(inverses_)) return lp_.solve(realisation, bases_[place], inverses_[place]);
  return bases_.empty() ? lp_.solve(realisation) : lp_.solve(realisation, bases_[place]);
}

void Batch::note_violation(std::span<const double> realisation, Violation& worst) {
  const double amount = ray_height(lp_.lp());
  if (!worst.realisation.empty() && amount <= worst.amount) return;
  DualSum ray(recourse_, lp_.tender());
  ray.add(1, amount, lp_.lp().ray(), realisation);
  worst = {amount, ray.cut(), {realisation.begin(), realisation.end()}};
}

Batch::Violation Batch::test_sentinels() {
  Violation worst;
  for (const std::vector<double>& realisation : sentinels_) {
    const LpStatus status = lp_.solve(realisation);
    if (status == LpStatus::Infeasible) note_violation(realisation, worst);
  }
  return worst;
}

SubproblemResult Batch::conclude(Outcome outcome, const DualSum& sum, Violation worst) {
  if (worst.realisation.empty()) return {outcome, sum.value(), sum.cut()};
  if (kLeastMeanPart * std::ssize(sentinels_) < count_ - 1)
    sentinels_.push_back(std::move(worst.realisation));
  return refusal(std::move(worst.cut));
}

/// From the parts' means: a lower bound, by Jensen's inequality.
SubproblemResult Batch::solve_aggregates() {
  const long before = lp_.work();
  DualSum sum(recourse_, lp_.tender(), plan_.excess);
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
  kAggregation.record(true, lp_.work() - before);
  return conclude(Outcome::Cutoff, sum, std::move(worst));
}

/// It also splits the parts where the duals differ.
SubproblemResult Batch::solve_scenarios() {
  constexpr std::uint64_t kNoDualKey = 1;
  const double threshold = lp_.tender().threshold;
  DualSum sum(recourse_, lp_.tender(), plan_.excess);
  Violation worst;
  bool unbounded = false;
  const bool tries_bunches = plan_.bunching && bunching_.due();
  Bunches bunches(recourse_, threshold);
  Refinement refinement(std::exchange(partition_, {}), count_ / kLeastMeanPart);
  RandomNumbers::Cursor cursor(recourse_.numbers, first_);
  for (int k = 0; k < count_; ++k, cursor.advance()) {
    const std::span<const double> realisation = cursor.realisation();
    if (const std::optional<std::uint64_t> key = bunches.serve(realisation, cursor.probability())) {
      refinement.place(*key, realisation, cursor.probability());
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
    const double cost = lp_.lp().objective();
    sum.add(cursor.probability(), cost, lp_.lp().reduced_costs(), realisation);
    if (!refinement.given_up())
      refinement.place(part_key(lp_.dual_key(), cost > threshold), realisation, cursor.probability());
    if (tries_bunches) bunches.learn(lp_, realisation, lp_.work() - work_before);
  }
  bunches.add_to(sum);
  bunches_served_ = bunches.served() > 0;
  if (tries_bunches) bunching_.record(bunches_served_, bunches.work());
  partition_ = refinement.finish();
  work_ += bunches.work() + count_ * (10 + 2L * recourse_.numbers.size());
  if (unbounded && worst.realisation.empty()) return {Outcome::Unbounded};
  return conclude(Outcome::Optimal, sum, std::move(worst));
}

SubproblemResult Batch::find_replies() {
  SubproblemResult result{Outcome::Optimal};
  result.replies.reserve(count_);
  Bunches bunches(recourse_);
  RandomNumbers::Cursor cursor(recourse_.numbers, first_);
  for (int k = 0; k < count_; ++k, cursor.advance()) {
    std::vector<double> point = bunches.reply(cursor.realisation());
    if (point.empty()) {
      const long work_before = lp_.work();
      const LpStatus status = solve_scenario(k, cursor.realisation());
      if (status != LpStatus::Optimal) return {};
      point.assign(lp_.lp().values().begin(), lp_.lp().values().begin() + recourse_.lp.column_count());
      if (bunches_served_) bunches.learn(lp_, cursor.realisation(), lp_.work() - work_before);
    }
    for (double& value : point) value += 0.0;
    result.replies.push_back({std::move(point)});
  }
  return result;
}

}  // namespace twostage::batches
