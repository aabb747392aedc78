#include "engines/enumeration/enumeration.h"

#include <deque>

#include "engines/blocks.h"
#include "engines/enumeration/decisions.h"
#include "engines/refiner.h"
#include "engines/replica.h"
#include "engines/zero_sum/open_replies.h"
#include "search/sharing/gather.h"

namespace twostage::enumeration {
namespace {

constexpr long kTurn = 1'000'000;
/// Longer, since replicas wait for one another at its end.
constexpr double kDividedTurn = 4.0 * kTurn;

}  // namespace

class Enumeration::Search {
 public:
  Search(const Run& run, Oracle& oracle)
      : run_(run),
        leader_(run.problem.first_stage()),
        columns_(run.structure.linking_columns),
        decisions_(leader_, columns_),
        oracle_(oracle),
        refiner_(run, oracle_),
        start_(leader_.columns.size()),
        costs_(run.problem.scenario_count()) {
    std::vector<Column> fixed = leader_.columns;
    for (const int j : columns_) {
      start_[j] = range_of({{j, 1}}, leader_.columns).lower;
      fixed[j].lower = fixed[j].upper = start_[j];
    }
    least_own_cost_ = box_bound(fixed);
  }

  /// NodeLimit stands for a search that has decisions left.
  Termination take_turn() {
    if (count_ == 0) return begin();
    const bool divides = measured_ && run_.group != nullptr && run_.group->in_step();
    return divides ? divide_decisions(*run_.group) : try_decisions();
  }

  /// A guess. It is hopeful before any has been tried.
  double work_left() const { return std::max(count_ - visited_, visited_ / 4) * work_per_decision_; }
  bool has_measured() const { return measured_; }

  long work() const {
    long total = work_ + decisions_.work() + oracle_.work();
    if (replies_) total += replies_->work();
    if (own_lp_) total += own_lp_->work();
    for (const Part& part : parts_) total += part.bases.work();
    return total;
  }

 private:
  struct Part {
    int scenario;
    StoredBases bases;
  };

  Termination begin() {
    constexpr double kMostDecisions = 1 << 26;
    count_ = decisions_.count(kMostDecisions);
    if (count_ == kInfinity) return Termination::Failed;
    if (run_.structure.binary_linking && zero_sum::is_nearly_zero_sum(run_) &&
        zero_sum::kRecombinedReplies.applies(run_)) {
      replies_.emplace(run_.problem, run_.options.risk);
    } else if (kStoredBases.applies(run_)) {
      store_bases();
    }
    if (std::ssize(columns_) < leader_.column_count()) own_lp_ = make_lp(leader_, run_.stop);
    work_ += kTurn;
    return Termination::NodeLimit;
  }

  /// Unless a block is so large that the pieces would not fit, or would take longer than many solves.
  void store_bases() {
    constexpr double kMostEntries = 4e5;  // of one piece for each block
    constexpr long kMostTableauCells = 4'000'000;
    const Problem& problem = run_.problem;
    const double rows = problem.core.row_count() - problem.first_follower_row();
    const double size = problem.scenario_count() * (rows + problem.follower_columns());
    if (size * static_cast<double>(columns_.size()) > kMostEntries) return;
    Stage stage(problem);
    for (int s = 0; s < problem.scenario_count(); ++s) {
      stage.select(s);
      fixed_costs_.push_back(fixed_cost(stage));
      for (const LinkedBlock& block : linked_blocks(stage, run_.problem)) {
        const long height = block.milp.row_count();
        if (height * (height + block.milp.column_count()) > kMostTableauCells) return parts_.clear();
        parts_.push_back({s, {block, stage, leader_.columns, columns_, run_.stop}});
      }
    }
  }

  Termination try_decisions() {
    const long began = work();
    long tried = 0;
    // To add up the work costs as much as to try a decision, so it is done ever more seldom.
    for (; !std::has_single_bit(static_cast<unsigned long>(tried + 1)) || work() < began + kTurn; ++tried) {
      if (run_.stop.requested()) return Termination::Stopped;
      const bool settled = !decisions_.fits() || settle(decisions_.steps());
      if (!settled) return Termination::Failed;
      const bool more = decisions_.advance();
      if (!more) return Termination::Complete;
    }
    measure(tried, work() - began);
    return Termination::NodeLimit;
  }

  /// Each replica screens its share of the next decisions. All then settle the few that have passed, and
  /// count the work of the slowest, so that they stay in step.
  Termination divide_decisions(Communicator& group) {
    constexpr long kRunsOfAReplica = 8;
    const long began = work();
    const long length = 1 + std::lround(kDividedTurn / work_per_decision_);
    const long run_length = 1 + length / (kRunsOfAReplica * group.size());
    Decisions ahead = decisions_;
    std::vector<SparseVector> passed;
    bool more = true;
    for (long tried = 0; tried < length && more && !run_.stop.requested(); ++tried) {
      const bool own = tried / run_length % group.size() == group.index();
      if (own && ahead.fits() && may_improve(ahead.steps())) passed.push_back(ahead.steps());
      more = ahead.advance();
    }
    // Another's screening holds here only if it was of the same decisions, under the same cutoff.
    const std::uint64_t task =
        messages::hash_of(messages::Packer()(visited_, length, refiner_.cutoff()).bytes());
    const auto shares = sharing::gather(group, task, passed);
    if (!shares) return Termination::NodeLimit;
    decisions_ = std::move(ahead);
    for (const std::vector<SparseVector>& share : *shares) {
      for (const SparseVector& steps : share) {
        if (run_.stop.requested()) return Termination::Stopped;
        const bool settled = settle(steps);
        if (!settled) return Termination::Failed;
      }
    }
    if (!more) return Termination::Complete;
    const auto works = sharing::gather(group, task, work());
    if (works) work_ += std::ranges::max(*works) - work();
    measure(length, work() - began);
    return Termination::NodeLimit;
  }

  void measure(long tried, long work) {
    constexpr double kWeightOfLatest = 0.3;
    const double latest = static_cast<double>(work) / static_cast<double>(std::max(1L, tried));
    work_per_decision_ += (measured_ ? kWeightOfLatest : 1) * (latest - work_per_decision_);
    measured_ = true;
    visited_ += static_cast<double>(tried);
    run_.progress.count_subproblems(tried, 0);
  }

  /// Puts the decision on record, unless it is of no use. False where that fails.
  bool settle(const SparseVector& steps) {
    constexpr long kWorkPerEntry = 20;
    if (!may_improve(steps)) return true;
    work_ += kWorkPerEntry * run_.problem.scenario_count() * run_.problem.core.column_count();
    return refiner_.refine(decision_at(steps)) == Outcome::Optimal;
  }

  /// False where some bound rules the decision out. The cheaper bounds come first.
  bool may_improve(const SparseVector& steps) {
    double own_cost = least_own_cost_;
    for (const auto& [place, count] : steps) own_cost += leader_.columns[columns_[place]].cost * count;
    const double cost = replies_ ? replies_->least_cost(moved(steps)) : cost_by_bases(steps);
    if (cost >= enough(own_cost)) return false;
    const std::vector<double> decision = decision_at(steps);
    if (own_lp_) own_cost = std::max(own_cost, least_own_cost(decision));
    if (own_cost == kInfinity || cost >= enough(own_cost)) return false;
    const double asked = replies_ ? replies_->ask(oracle_, decision, moved_, enough(own_cost)) : -kInfinity;
    return !(asked >= enough(own_cost));
  }

  std::vector<double> decision_at(const SparseVector& steps) const {
    std::vector<double> decision = start_;
    for (const auto& [place, count] : steps) decision[columns_[place]] += count;
    return decision;
  }

  /// What the second stage must cost for a decision to be of no use, with room for the error of an LP.
  double enough(double own_cost) const {
    const double cost = refiner_.cutoff() - own_cost;
    return cost + slack(cost, tolerance::kLpError);
  }

  const ColumnSet& moved(const SparseVector& steps) {
    moved_.clear();
    for (const Entry& step : steps) moved_.insert(columns_[step.index]);
    return moved_;
  }

  /// With the leader's other columns, which may have to make up for the decision.
  double least_own_cost(std::span<const double> decision) {
    for (const int j : columns_) own_lp_->set_bounds(j, decision[j], decision[j]);
    const LpStatus status = own_lp_->solve();
    if (status == LpStatus::Optimal) return own_lp_->objective() - slack(own_lp_->objective());
    return status == LpStatus::Infeasible ? kInfinity : -kInfinity;
  }

  /// The bases are dropped where they mostly fail.
  double cost_by_bases(const SparseVector& steps) {
    constexpr long kFreeFailures = 16;
    if (failures_ > kFreeFailures + bounds_) {
      for (const Part& part : parts_) work_ += part.bases.work();
      parts_.clear();
    }
    if (parts_.empty()) return -kInfinity;
    costs_ = fixed_costs_;
    for (Part& part : parts_) {
      const double cost = part.bases.least_cost(steps);
      failures_ += cost == -kInfinity ? 1 : 0;
      if (std::isinf(cost)) return cost;
      costs_[part.scenario] += cost;
    }
    ++bounds_;
    work_ += 20 + 3 * std::ssize(parts_);
    return run_.options.risk.measure(run_.problem.scenarios, costs_);
  }

  const Run& run_;
  Milp leader_;
  const std::vector<int>& columns_;

  Decisions decisions_;
  Oracle& oracle_;
  Refiner refiner_;
  std::vector<double> start_;  ///< The decision with no steps.
  double least_own_cost_ = 0;  ///< Of that one.
  std::unique_ptr<Lp> own_lp_;
  std::optional<zero_sum::OpenReplies> replies_;
  ColumnSet moved_ = no_columns(leader_.column_count());
  std::deque<Part> parts_;
  std::vector<double> fixed_costs_;  ///< By scenario: of the columns that are in no block.
  std::vector<double> costs_;

  bool measured_ = false;
  double count_ = 0;  ///< Of the decisions, about.
  double visited_ = 0;
  double work_per_decision_ = 300;
  long bounds_ = 0;
  long failures_ = 0;
  long work_ = 0;
};

Obstacle needs_bounded_integer_links(const Task& task) {
  constexpr double kMostEntries = 2e6;
  constexpr double kMostSteps = 1e4;
  const Problem& problem = task.problem;
  if (task.structure.recourse) return "the two levels have the same objective";
  double steps = 0;
  for (const int j : task.structure.linking_columns) {
    const Column& column = problem.core.columns[j];
    if (!column.integer && column.lower < column.upper) return "a linking column is continuous";
    const Interval range = range_of({{j, 1}}, problem.core.columns);
    if (range.lower > range.upper) return "a linking column has no value";
    steps += range.upper - range.lower;
  }
  if (steps > kMostSteps) return "the linking columns take many values";
  if (std::max(sharing::entry_count(problem), steps * problem.leader_rows) > kMostEntries)
    return "the problem is large";
  return std::nullopt;
}

Enumeration::Enumeration(const Run& run) : run_(run), running_(kEnumeration.applies(run)) {}
Enumeration::~Enumeration() = default;

void Enumeration::take_turn() {
  constexpr double kCacheShare = 0.1;
  if (!search_) {
    own_oracle_.emplace(OracleSetting{run_.problem, run_.structure, run_.options.pessimistic, run_.stop,
                                      &run_.progress, oracle_mode(run_.options)},
                        kCacheShare);
    search_ = std::make_unique<Search>(run_, *own_oracle_);
  }
  const long began = search_->work();
  const Termination ending = search_->take_turn();
  running_ = ending == Termination::NodeLimit;
  complete_ = ending == Termination::Complete;
  kEnumeration.record(complete_, search_->work() - began);
}

bool Enumeration::keep_pace(long tree_work) {
  constexpr long kHeadStart = 30'000'000;  // most searches are over by then
  constexpr double kShare = 0.05;
  constexpr double kWithinReach = 2;       // times the tree's work, for what is left
  constexpr double kStillWithinReach = 6;  // once it goes on alone, since the guess swings
  constexpr double kOutOfSight = 200;
  bool alone = false;
  const auto is_due = [&, spent = static_cast<double>(tree_work)] {
    if (!search_) return tree_work >= kHeadStart;
    const double reach = (alone ? kStillWithinReach : kWithinReach) * spent;
    alone = search_->has_measured() && search_->work_left() <= reach;
    if (alone) return true;
    const double share = search_->work_left() > kOutOfSight * spent ? kShare / 5 : kShare;
    return static_cast<double>(search_->work()) <= share * spent;
  };
  while (running_ && is_due()) {
    take_turn();
    running_ = running_ && !run_.stop.requested();
  }
  return complete_;
}

bool Enumeration::finish() {
  // With no tree beside it, it shares the checker's oracle, which then knows each incumbent's replies.
  if (running_ && !search_) search_ = std::make_unique<Search>(run_, run_.evaluator.oracle(0));
  while (running_) take_turn();
  return complete_;
}

}  // namespace twostage::enumeration
