#include "oracle/parallel/worker_pool.h"

#include <bit>

#include "search/progress.h"
#include "util/parallel.h"

namespace twostage {
namespace {

constexpr int kMostTiers = 6;
/// The least number that a worker needs to repay its set-up, and to stay warm.
constexpr int kScenariosPerWorker = 25;
/// What a batch is taken to cost at least, and the work, done or foreseen, for which threads are started.
constexpr long kLeastWork = 40'000;
constexpr long kWorkBeforeThreads = 5'000'000;

int tier_count(int scenarios, int threads) {
  if (threads == 1) return 1;
  const unsigned smallest_workers = scenarios / threads / kScenariosPerWorker;
  return std::clamp<int>(std::bit_width(smallest_workers), 1, kMostTiers);
}

}  // namespace

WorkerPool::WorkerPool(const OracleSetting& setting, int threads, int ranks)
    : setting_(setting), ranks_(ranks) {
  const int scenarios = (setting.problem.scenario_count() + ranks - 1) / ranks;
  threads_ = std::max(1, threads);
  width_ = std::clamp(scenarios, 1, threads_);
  tiers_ = tier_count(scenarios, width_);
  for (int tier = 0; tier < tiers_; ++tier) {
    const double share = 1.0 / (1 << std::min(tier + 1, tiers_ - 1));
    for (int k = 0; k < width_; ++k) workers_.push_back(std::make_unique<ScenarioWorker>(setting, share));
  }
}

int WorkerPool::worker_index(int scenario) const {
  const int own = scenario / ranks_;
  const int tier = std::min<int>(tiers_ - 1, std::countr_one<unsigned>(own / width_));
  return tier * width_ + own % width_;
}

/// Works through the subproblems until the other threads have started, or an answer takes longer than waiting
/// for them. Returns how many it did. The clock may decide this, since no answer depends on it.
std::size_t WorkerPool::answer_alone(std::size_t count, const std::function<void(std::size_t)>& answer_one) {
  constexpr double kWorkPerSecond = 1e9;
  std::size_t done = 0;
  for (long latest = 0; done < count && threads_for(kLeastWork + latest, threads_) == 1;) {
    const Stop clock;
    answer_one(done++);
    latest = static_cast<long>(kWorkPerSecond * clock.elapsed());
    work_alone_ += latest;
    if (work_alone_ + latest * static_cast<long>(count - done) >= kWorkBeforeThreads) start_threads(threads_);
  }
  return done;
}

std::vector<SubproblemResult> WorkerPool::answer(const Query& query,
                                                 std::span<const Subproblem> subproblems) {
  if (query.batches.count > 0) return answer_batches(query, subproblems);
  std::vector<SubproblemResult> results(subproblems.size());
  std::vector<char> given_up(workers_.size());
  const auto answer_one = [&](std::size_t k) {
    const int index = worker_index(subproblems[k].scenario);
    if (given_up[index] != 0 || setting_.stop.requested()) return;
    results[k] = workers_[index]->answer(query, subproblems[k]);
    const bool is_lp = query.kind == Query::Kind::Aggregates || query.kind == Query::Kind::Relaxation;
    if (is_lp && setting_.progress != nullptr) setting_.progress->count_subproblems(1, 0);
    const bool wants_all_cuts = is_lp || query.kind == Query::Kind::Rounding;
    if (results[k].outcome == Outcome::Infeasible && !wants_all_cuts) given_up[index] = 1;
  };
  std::size_t next = width_ > 1 ? answer_alone(subproblems.size(), answer_one) : 0;
  std::vector<std::vector<std::size_t>> queues(workers_.size());
  for (; next < subproblems.size(); ++next) queues[worker_index(subproblems[next].scenario)].push_back(next);
  std::erase_if(queues, [](const auto& queue) { return queue.empty(); });
  parallel_for(threads_, static_cast<int>(queues.size()), [&](int queue) {
    for (const std::size_t k : queues[queue]) answer_one(k);
  });
  return results;
}

std::vector<SubproblemResult> WorkerPool::answer_batches(const Query& query,
                                                         std::span<const Subproblem> subproblems) {
  const Problem& problem = setting_.problem;
  if (subproblems.empty()) return {};
  if (!recourse_) recourse_.emplace(problem, setting_.structure);
  batches_.resize(query.batches.count);
  if (query.kind != Query::Kind::Aggregates)
    work_per_batch_ = std::max(work_per_batch_,
                               problem.scenario_count() * work_without_pivots(problem) / query.batches.count);
  std::vector<SubproblemResult> results(subproblems.size());
  const int threads = threads_for(std::ssize(subproblems) * work_per_batch_, threads_);
  parallel_for(threads, static_cast<int>(subproblems.size()), [&](int k) {
    const Stop clock;
    const int index = subproblems[k].scenario;
    std::unique_ptr<batches::Batch>& batch = batches_[index];
    if (!batch)
      batch = std::make_unique<batches::Batch>(problem, *recourse_, query.batches, index, setting_.stop);
    const long solves = batch->solves();
    results[k] = batch->answer(query);
    if (setting_.progress != nullptr)
      setting_.progress->count_subproblems(batch->solves() - solves, clock.elapsed());
  });
  work_per_batch_ = 0;
  for (const SubproblemResult& result : results) work_per_batch_ += result.work / std::ssize(results);
  return results;
}

bool WorkerPool::met_unbounded_follower() const {
  return std::ranges::any_of(workers_, &ScenarioWorker::met_unbounded_follower);
}

}  // namespace twostage
