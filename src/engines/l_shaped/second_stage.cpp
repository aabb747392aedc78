#include "engines/l_shaped/second_stage.h"

#include "engines/l_shaped/techniques.h"
#include "search/progress.h"
#include "util/parallel.h"

namespace twostage::l_shaped {
namespace {

/// More batches give the master more cuts from each pass, and make it dearer to solve.
int batch_count(const Problem& problem, const Recourse& recourse) {
  constexpr long kLeast = 4;
  constexpr long kMost = 64;
  constexpr long kSizeOfAllLps = 50'000'000;
  const long links = 10 + std::ssize(recourse.linking_columns);
  const long balanced = problem.scenario_count() * recourse.size() / (8 * links * links);
  const long wanted = std::clamp(balanced, kLeast, kMost);
  return static_cast<int>(
      std::min({wanted, 1L * problem.scenario_count(), 1 + kSizeOfAllLps / recourse.size()}));
}

}  // namespace

SecondStage::SecondStage(const Run& run, const Recourse& recourse) : run_(run), recourse_(recourse) {
  constexpr long kBytesForBases = 100'000'000;
  constexpr long kBytesPerBasis = 200;
  const long scenarios = run.problem.scenario_count();
  const long basis_bytes =
      scenarios * (kBytesPerBasis + recourse.lp.column_count() + recourse.lp.row_count());
  const Batch::Settings settings{run.options.uses(kBunching), run.options.uses(kAggregation),
                                 basis_bytes <= kBytesForBases};
  const int count = batch_count(run.problem, recourse);
  for (int b = 0; b < count; ++b) {
    const auto first = static_cast<int>(b * scenarios / count);
    batches_.emplace_back(recourse, first, static_cast<int>((b + 1) * scenarios / count) - first, settings,
                          run.stop);
  }
}

/// For `count` batches from `first` on, going round.
void SecondStage::for_batches(int first, int count, const std::function<void(int)>& task) {
  const auto solves = [&] {
    long sum = 0;
    for (const Batch& batch : batches_) sum += batch.solves();
    return sum;
  };
  const double began = run_.stop.elapsed();
  const long solves_before = solves();
  const long work_before = work();
  int done = 0;
  if (!std::exchange(warm_, true)) {
    task(first);
    const Basis basis = batches_[first].lp().lp().basis();
    for (Batch& batch : batches_) batch.lp().lp().set_basis(basis);
    done = 1;
    work_per_batch_ = work();
  }
  const int threads = threads_for(count * work_per_batch_, run_.options.threads);
  parallel_for(threads, count - done,
               [&](int k) { task((first + done + k) % static_cast<int>(batches_.size())); });
  work_per_batch_ = (work() - work_before) / count;
  run_.progress.count_subproblems(solves() - solves_before, threads * (run_.stop.elapsed() - began));
}

SecondStage::Value SecondStage::combine(std::span<const Batch::Value> values) const {
  for (const Outcome outcome : {Outcome::Infeasible, Outcome::Unknown, Outcome::Unbounded}) {
    if (std::ranges::count(values, outcome, &Batch::Value::outcome) > 0) return {outcome};
  }
  double cost = 0;
  for (const Batch::Value& value : values) cost += value.cost;
  return {Outcome::Optimal, cost};
}

SecondStage::Value SecondStage::estimate(std::span<const double> state, double ceiling) {
  const Tender tender(recourse_, {state.begin(), state.end()});
  const int count = static_cast<int>(batches_.size());
  constexpr int kWaves = 4;
  const int wave =
      run_.options.uses(kPartialPasses) && ceiling < kInfinity ? (count + kWaves - 1) / kWaves : count;
  const bool exact = std::ranges::all_of(batches_, &Batch::estimates_exactly);
  std::vector<Batch::Value> values;
  for (const Batch& batch : batches_)
    values.push_back({Outcome::Optimal, batch.model().optimality.highest(state).value});
  Value total;
  for (int done = 0; done < count;) {
    const int size = std::min(wave, count - done);
    for_batches(next_batch_, size, [&](int b) { values[b] = batches_[b].estimate(tender); });
    next_batch_ = (next_batch_ + size) % count;
    done += size;
    total = combine(values);
    total.exact = exact && done == count;
    if (total.outcome != Outcome::Optimal || total.cost > ceiling) break;
  }
  return total;
}

SecondStage::Value SecondStage::evaluate(std::span<const double> state) {
  const Tender tender(recourse_, {state.begin(), state.end()});
  std::vector<Batch::Value> values(batches_.size());
  work_per_batch_ =
      std::max(work_per_batch_, run_.problem.scenario_count() * recourse_.size() / std::ssize(batches_));
  for_batches(0, static_cast<int>(batches_.size()), [&](int b) { values[b] = batches_[b].evaluate(tender); });
  Value total = combine(values);
  total.exact = true;
  return total;
}

std::vector<Reply> SecondStage::replies(std::span<const double> state) {
  const Tender tender(recourse_, {state.begin(), state.end()});
  std::vector<Reply> replies(run_.problem.scenario_count());
  std::atomic<bool> found = true;
  work_per_batch_ = run_.problem.scenario_count() * recourse_.size() / std::ssize(batches_);
  for_batches(0, static_cast<int>(batches_.size()), [&](int b) {
    if (!batches_[b].find_replies(tender, replies)) found = false;
  });
  if (!found) replies.clear();
  return replies;
}

std::vector<Master::Term> SecondStage::terms() const {
  std::vector<Master::Term> terms;
  for (const Batch& batch : batches_) terms.push_back({&batch.model(), 1});
  return terms;
}

long SecondStage::work() const {
  long sum = 0;
  for (const Batch& batch : batches_) sum += batch.work();
  return sum;
}

long SecondStage::part_count() const {
  long sum = 0;
  for (const Batch& batch : batches_) sum += batch.part_count();
  return sum;
}

}  // namespace twostage::l_shaped
