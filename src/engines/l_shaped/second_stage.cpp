#include "engines/l_shaped/second_stage.h"

#include "engines/l_shaped/techniques.h"
#include "oracle/parallel/messages.h"
#include "search/progress.h"
#include "util/communicator.h"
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

/// For `count` batches from `first` on, going round. The answers are by batch, and Unknown for a rank that
/// has left.
std::vector<SecondStage::Answer> SecondStage::distribute(Job job, std::span<const double> state, int first,
                                                         int count) {
  const double began = run_.stop.elapsed();
  const long solves_before = solves();
  const int ranks = run_.group != nullptr ? run_.group->size() : 1;
  std::vector<Order> orders(ranks, {job, {state.begin(), state.end()}});
  for (int k = first; k < first + count; ++k) {
    const int batch = k % static_cast<int>(batches_.size());
    orders[batch % ranks].batches.push_back(batch);
  }
  for (int rank = 1; rank < ranks; ++rank) {
    if (!orders[rank].batches.empty()) run_.group->send(rank, messages::Packer()(orders[rank]).bytes());
  }
  std::vector<Answer> answers = work_on(orders.front());
  for (int rank = 1; rank < ranks; ++rank) {
    std::optional<Bytes> bytes = orders[rank].batches.empty() ? std::nullopt : run_.group->receive(rank);
    if (!bytes) continue;
    messages::Unpacker report(std::move(*bytes));
    for (const int b : orders[rank].batches) {
      report(answers[b]);
      batches_[b].stand_in_for(report.next<Batch::News>());
    }
  }
  const int threads = threads_for(count * work_per_batch_, run_.options.threads);
  run_.progress.count_subproblems(solves() - solves_before, threads * (run_.stop.elapsed() - began));
  return answers;
}

void SecondStage::serve() {
  while (std::optional<Bytes> bytes = run_.group->receive(0)) {
    const auto order = messages::Unpacker(std::move(*bytes)).next<Order>();
    std::vector<Answer> answers = work_on(order);
    if (run_.stop.requested()) return;
    messages::Packer report;
    for (const int b : order.batches) report(std::exchange(answers[b], {}), batches_[b].take_news());
    run_.group->send(0, report.bytes());
  }
}

std::vector<SecondStage::Answer> SecondStage::work_on(const Order& order) {
  std::vector<Answer> answers(batches_.size());
  if (order.batches.empty()) return answers;
  const Tender tender(recourse_, order.state);
  const auto answer = [&](int b) {
    if (order.job == Job::FindReplies) {
      answers[b].replies = batches_[b].find_replies(tender);
    } else {
      answers[b].value =
          order.job == Job::Estimate ? batches_[b].estimate(tender) : batches_[b].evaluate(tender);
    }
  };
  const long work_before = work();
  std::span<const int> left = order.batches;
  if (!std::exchange(warm_, true)) {
    answer(left.front());
    const Basis basis = batches_[left.front()].lp().lp().basis();
    for (Batch& batch : batches_) batch.lp().lp().set_basis(basis);
    left = left.subspan(1);
    work_per_batch_ = work();
  }
  if (order.job != Job::Estimate)
    work_per_batch_ =
        std::max(work_per_batch_, run_.problem.scenario_count() * recourse_.size() / std::ssize(batches_));
  parallel_for(threads_for(std::ssize(left) * work_per_batch_, run_.options.threads),
               static_cast<int>(left.size()), [&](int k) { answer(left[k]); });
  work_per_batch_ = (work() - work_before) / std::ssize(order.batches);
  return answers;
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
  const int count = static_cast<int>(batches_.size());
  constexpr int kWaves = 4;
  const int wave =
      run_.options.uses(kPartialPasses) && ceiling < kInfinity ? (count + kWaves - 1) / kWaves : count;
  const bool exact =
      std::ranges::all_of(batches_, [](const Batch& batch) { return batch.tally().estimates_exactly; });
  std::vector<Batch::Value> values;
  for (const Batch& batch : batches_)
    values.push_back({Outcome::Optimal, batch.model().optimality.highest(state).value});
  Value total;
  for (int done = 0; done < count;) {
    const int size = std::min(wave, count - done);
    const std::vector<Answer> answers = distribute(Job::Estimate, state, next_batch_, size);
    for (int k = 0; k < size; ++k, next_batch_ = (next_batch_ + 1) % count)
      values[next_batch_] = answers[next_batch_].value;
    done += size;
    total = combine(values);
    total.exact = exact && done == count;
    if (total.outcome != Outcome::Optimal || total.cost > ceiling) break;
  }
  return total;
}

SecondStage::Value SecondStage::evaluate(std::span<const double> state) {
  std::vector<Batch::Value> values;
  for (const Answer& answer : distribute(Job::Evaluate, state, 0, static_cast<int>(batches_.size())))
    values.push_back(answer.value);
  Value total = combine(values);
  total.exact = true;
  return total;
}

std::vector<Reply> SecondStage::replies(std::span<const double> state) {
  std::vector<Reply> replies;
  replies.reserve(run_.problem.scenario_count());
  for (Answer& answer : distribute(Job::FindReplies, state, 0, static_cast<int>(batches_.size()))) {
    for (std::vector<double>& decisions : std::exchange(answer.replies, {}))
      replies.push_back({std::move(decisions)});
  }
  if (std::ssize(replies) < run_.problem.scenario_count()) replies.clear();
  return replies;
}

std::vector<Master::Term> SecondStage::terms() const {
  std::vector<Master::Term> terms;
  for (const Batch& batch : batches_) terms.push_back({&batch.model(), 1});
  return terms;
}

long SecondStage::work() const {
  long sum = 0;
  for (const Batch& batch : batches_) sum += batch.tally().work;
  return sum;
}

long SecondStage::solves() const {
  long sum = 0;
  for (const Batch& batch : batches_) sum += batch.tally().solves;
  return sum;
}

}  // namespace twostage::l_shaped
