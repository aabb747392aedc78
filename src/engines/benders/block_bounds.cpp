#include "engines/benders/block_bounds.h"

#include <numeric>

#include "util/log.h"

namespace twostage::benders {
namespace {

/// The weight of the latest rise in a block's expected gain.
constexpr double kGainMemory = 0.3;
/// A wave holds at most this many times the blocks that were asked before it, since gains are guesses.
constexpr std::size_t kWaveGrowth = 3;
constexpr std::size_t kWavesOfBatches = 4;
constexpr std::size_t kAllPooledEntries = 6'000'000;

/// Of two outcomes of blocks, the one that stands for both.
Outcome weaker_outcome(Outcome first, Outcome second) {
  for (const Outcome outcome : {Outcome::Infeasible, Outcome::Unknown, Outcome::Unbounded, Outcome::Cutoff}) {
    if (first == outcome || second == outcome) return outcome;
  }
  return Outcome::Optimal;
}

}  // namespace

std::vector<double> block_probabilities(const Problem& problem, const BatchPlan& batches) {
  std::vector<double> of_scenarios = problem.scenarios.probabilities();
  if (batches.count == 0) return of_scenarios;
  const auto start = [&](int batch) {
    return of_scenarios.begin() + batches.first_scenario(batch, problem.scenario_count());
  };
  std::vector<double> sums(batches.count);
  for (int b = 0; b < batches.count; ++b)
    sums[b] = static_cast<double>(std::accumulate(start(b), start(b + 1), 0.0L));
  return sums;
}

BlockBounds::BlockBounds(const Problem& problem, const Options& options, Evaluator& evaluator,
                         const BatchPlan& batches)
    : problem_(problem),
      risk_(options.risk),
      techniques_(lp_techniques(options)),
      batches_(batches),
      evaluator_(evaluator),
      probabilities_(block_probabilities(problem, batches)),
      fixed_weights_(batched() || risk_.is_neutral(problem.scenarios)),
      pools_(probabilities_.size(),
             CutPool(batched() ? CutPool::kUnlimited : kAllPooledEntries / probabilities_.size())),
      bounds_(probabilities_.size(), -kInfinity),
      stored_(bounds_),
      cuts_(probabilities_.size()),
      weights_(probabilities_) {}

void BlockBounds::allow_step_cuts(double floor) {
  step_cutter_.emplace(problem_.core.columns, floor);
}

void BlockBounds::move_to(std::span<const double> point) {
  leader_.assign(point.begin(), point.begin() + decision_size());
  feasibility_cuts_.clear();
  for (int b = 0; b < size(); ++b) {
    const auto [highest, height] = pools_[b].highest(leader_);
    BendersCut& own = cuts_[b];
    bounds_[b] = stored_[b] = own.bound = height;
    own.local = false;
    own.cut.constant = highest < 0 ? -kInfinity : 0;
    if (highest < 0) continue;
    own.cut.slope.assign(leader_.size(), 0);
    pools_[b].cuts()[highest].add_to(own.cut, 1);
    pools_[b].note_use(highest);
  }
  weigh();
}

void BlockBounds::forget() {
  feasibility_cuts_.clear();
  std::fill(bounds_.begin(), bounds_.end(), -kInfinity);
  stored_ = bounds_;
  std::fill(cuts_.begin(), cuts_.end(), BendersCut{});
  weigh();
}

void BlockBounds::weigh() {
  if (!fixed_weights_) weights_ = risk_.weights(probabilities_, bounds_);
  total_ = 0;
  for (int s = 0; s < size() && total_ != kInfinity; ++s) {
    if (bounds_[s] == kInfinity) {
      total_ = kInfinity;
    } else if (weights_[s] > 0) {
      total_ += weights_[s] * bounds_[s];
    }
  }
}

/// Batches are alike, so they take turns, in an order that does not depend on the threads.
std::vector<int> BlockBounds::in_turn() const {
  std::vector<int> order(size());
  for (int k = 0; k < size(); ++k) order[k] = (next_block_ + k) % size();
  return order;
}

/// Many cheap blocks go in waves that suit up to eight threads alike, so that more threads repeat the run of
/// one.
int BlockBounds::wave_width(const Record& record) const {
  constexpr int kCommonWidth = 8;
  constexpr int kManyBlocks = 16 * kCommonWidth;
  constexpr long kCheapAnswer = 100'000;
  const bool cheap = size() >= kManyBlocks && record.work <= kCheapAnswer * record.answers;
  return cheap && kCommonWidth % evaluator_.width() == 0 ? kCommonWidth : evaluator_.width();
}

std::vector<int> BlockBounds::by_promise(const Record& record) const {
  std::vector<std::pair<double, int>> ranking;
  for (int s = 0; s < size(); ++s) {
    const double gain = record.gains[s];
    const double promise = fixed_weights_ ? weights_[s] * gain : bounds_[s] + gain;
    ranking.emplace_back(bounds_[s] == -kInfinity ? -kInfinity : -promise, s);
  }
  std::sort(ranking.begin(), ranking.end());
  // Each thread's best comes before any thread's second best, so that every wave keeps all threads busy.
  const int width = wave_width(record);
  std::vector<int> dealt(width);
  std::vector<int> next_in_round(size() / width + 1);
  std::vector<int> order(size());
  for (const auto& [promise, s] : ranking) {
    const int round = dealt[s % width]++;
    order[round * width + next_in_round[round]++] = s;
  }
  return order;
}

std::size_t BlockBounds::wave_size(const Record& record, std::span<const int> waiting, std::size_t done,
                                   double target) const {
  if (batched())
    return target == kInfinity ? waiting.size()
                               : std::min(waiting.size(), (size() + kWavesOfBatches - 1) / kWavesOfBatches);
  const std::size_t least = wave_width(record);
  const std::size_t most = std::min(waiting.size(), std::max(least, kWaveGrowth * done));
  std::size_t count = 0;
  for (double hoped = total_; count < most && (count < least || !(hoped >= target)); ++count) {
    hoped += weights_[waiting[count]] * record.gains[waiting[count]];
  }
  count = std::max(count, done / kWaveGrowth);
  return std::min(most, (count + least - 1) / least * least);
}

Outcome BlockBounds::sweep(Query::Kind kind, double target, const Box& box, double least_share) {
  Record& record = records_[static_cast<int>(kind)];
  record.gains.resize(size());
  Outcome outcome = Outcome::Optimal;
  std::size_t done = 0;
  const std::vector<int> order = total_ >= target ? std::vector<int>()
                                 : batched()      ? in_turn()
                                                  : by_promise(record);
  while (done < order.size() && total_ < target) {
    const auto waiting = std::span(order).subspan(done);
    const auto share = std::min(waiting.size(), static_cast<std::size_t>(least_share * size()));
    const std::size_t count = first_basis_ ? std::max(share, wave_size(record, waiting, done, target)) : 1;
    outcome = weaker_outcome(outcome, ask_wave(kind, box, waiting.first(count), target));
    done += count;
    weigh();
  }
  next_block_ = (next_block_ + static_cast<int>(done)) % size();
  if (total_ == kInfinity) return Outcome::Infeasible;
  return done < bounds_.size() ? weaker_outcome(outcome, Outcome::Cutoff) : outcome;
}

Outcome BlockBounds::relax(double target, double least_share) {
  if (batched()) {
    const Outcome outcome = sweep(Query::Kind::Aggregates, target, {}, least_share);
    if (outcome != Outcome::Cutoff) return outcome;
  }
  return sweep(Query::Kind::Relaxation, target, {}, least_share);
}

Outcome BlockBounds::ask_wave(Query::Kind kind, const Box& box, std::span<const int> wave, double target) {
  Record& record = records_[static_cast<int>(kind)];
  Query query{kind, leader_, box, techniques_, batches_, {}, !first_basis_};
  if (first_basis_ && record.answers < 2L * size()) query.start = *first_basis_;
  std::vector<Subproblem> subproblems;
  for (const int b : wave) {
    // What this block alone would have to cost for the total to reach the target.
    const bool decisive = weights_[b] > 0 && total_ > -kInfinity;
    subproblems.push_back(
        {b, decisive ? bounds_[b] + (target + slack(target) - total_) / weights_[b] : kInfinity});
  }
  std::vector<SubproblemResult> results = evaluator_.ask(query, std::move(subproblems));
  if (!first_basis_) first_basis_ = std::move(results.front().basis);
  Outcome outcome = Outcome::Optimal;
  for (std::size_t k = 0; k < wave.size(); ++k) {
    outcome = weaker_outcome(outcome, results[k].outcome);
    take(record, wave[k], std::move(results[k]));
  }
  return outcome;
}

std::vector<Reply> BlockBounds::replies(std::span<const double> point) {
  constexpr int kBatchesOfAThread = 8;
  Query query{Query::Kind::Replies, {point.begin(), point.end()}, {}, techniques_, batches_};
  query.leader.resize(decision_size());
  std::vector<Reply> replies;
  replies.reserve(problem_.scenario_count());
  // In waves, so that the batches' own lists never take as much memory again.
  const int wave = batched() ? kBatchesOfAThread * evaluator_.width() : size();
  for (int first = 0; first < size(); first += wave) {
    std::vector<Subproblem> subproblems;
    for (int b = first; b < std::min(size(), first + wave); ++b) subproblems.push_back({b});
    for (SubproblemResult& result : evaluator_.ask(query, std::move(subproblems))) {
      if (result.outcome != Outcome::Optimal) return {};
      std::ranges::move(result.replies, std::back_inserter(replies));
    }
  }
  return replies;
}

void BlockBounds::take(Record& record, int block, SubproblemResult result) {
  work_ += result.work;
  record.work += result.work;
  ++record.answers;
  double& gain = record.gains[block];
  if (result.outcome == Outcome::Infeasible) {
    gain = 2 * *std::max_element(record.gains.begin(), record.gains.end()) + 1;
    gain = std::min(gain, std::numeric_limits<float>::max() + 0.0);
    bounds_[block] = kInfinity;
    if (result.cut.finite()) feasibility_cuts_.push_back({std::move(result.cut), kInfinity, result.local});
    return;
  }
  const double rise = result.bound - bounds_[block];
  if (std::isfinite(rise)) gain += (gain == 0 ? 1 : kGainMemory) * (std::max(0.0, rise) - gain);
  bounds_[block] = std::max(bounds_[block], result.bound);
  if (!result.cut.finite()) return;
  const double height = result.cut.at(leader_);
  if (!result.local && height > stored_[block] + cut_noise(result.cut.constant, height)) {
    pools_[block].add(result.cut);
    stored_[block] = height;
  }
  if (height > cuts_[block].bound + cut_noise(result.cut.constant, height))
    cuts_[block] = {std::move(result.cut), height, result.local};
}

bool BlockBounds::can_round() const {
  constexpr long kMostVariables = 500'000;
  return !batched() &&
         1L * size() * (problem_.core.column_count() + problem_.core.row_count()) <= kMostVariables;
}

void BlockBounds::mix_steps(double worthwhile) {
  if (!step_cutter_ || !std::isfinite(total_) || !steps_.due()) return;
  const double before = total_;
  const long work = step_cutter_->work();
  for (int s = 0; s < size(); ++s) {
    BendersCut& own = cuts_[s];
    own.bound = step_cutter_->improve(pools_[s].cuts(), leader_, own.bound, own.cut);
    bounds_[s] = std::max(bounds_[s], own.bound);
  }
  weigh();
  work_ += step_cutter_->work() - work;
  steps_.record(total_ > before + worthwhile, step_cutter_->work() - work);
}

SubproblemResult BlockBounds::ask(Query::Kind kind, int block, const Box& box) {
  return std::move(evaluator_.ask({kind, leader_, box, techniques_, batches_}, {{block}}).front());
}

BendersCut BlockBounds::combine(int first, int last) const {
  BendersCut sum{{0, std::vector<double>(leader_.size())}, 0};
  for (int s = first; s < last; ++s) {
    if (weights_[s] == 0) continue;
    sum.cut.add(weights_[s], cuts_[s].cut);
    sum.bound += weights_[s] * bounds_[s];
    sum.local = sum.local || cuts_[s].local;
  }
  return sum;
}

void BlockBounds::log_answers() const {
  constexpr std::array<const char*, Query::kKinds> kNames{
      "replies",     "exact costs", "LPs",         "aggregates",   "points",
      "rounded LPs", "estimates",   "refinements", "region lists", "floors"};
  for (int kind = 0; kind < Query::kKinds; ++kind) {
    if (records_[kind].answers == 0) continue;
    log::detail("Benders, {} blocks: {} {}, for {} million units of work.", size(), records_[kind].answers,
                kNames[kind], records_[kind].work / 1'000'000);
  }
}

double BlockBounds::mean_work(Query::Kind kind) const {
  const Record& record = records_[static_cast<int>(kind)];
  return static_cast<double>(record.work) / static_cast<double>(std::max(1L, record.answers));
}

}  // namespace twostage::benders
