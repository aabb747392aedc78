#include "engines/zero_sum/cover_search.h"

#include "engines/replica.h"

namespace twostage::zero_sum {
namespace {

/// What a node's first sparse reply may cost, and each further one, as shares of the children that it may
/// save.
constexpr double kShareForFirstReply = 0.1;
constexpr double kShareOfChildren = 0.03;

void update_mean(double& mean, double value) {
  constexpr double kWeight = 0.05;
  mean = mean == 0 ? value : mean + kWeight * (value - mean);
}

}  // namespace

CoverSearch::CoverSearch(Run& run, const Defence& defence, const Limits& limits)
    : run_(run),
      limits_(limits),
      seeks_replies_(run.options.uses(kSparseReplies)),
      attack_(run.problem.first_stage()),
      replies_(defence, run.problem.leader_columns, run.stop),
      relaxing_(run.problem.leader_columns),
      joined_at_(relaxing_.size()),
      subtree_work_(relaxing_.size() + 1),
      weights_(relaxing_.size()),
      dive_(limits.shared ? sharing::replica_of(run) : sharing::Replica{.stop = run.stop},
            {[this](const sharing::Subtree& subtree) { return explore_subtree(subtree); },
             [this] { return work(); }, [this] { return nodes_; }, [this] { return cutoff(); }}) {
  for (const Link& link : defence.links) {
    for (const auto& [j, value] : link.leader) relaxing_[j] = relaxing_[j] != 0 || value < 0 ? 1 : 0;
  }
}

SearchResult CoverSearch::solve(std::function<void()> pause) {
  pause_ = std::move(pause);
  const ColumnSet open = attack_.free_columns();
  levels_.push_back({open, SetList(open.size())});
  return dive_.solve(present_subtree());
}

sharing::Subtree CoverSearch::present_subtree() const {
  sharing::Subtree subtree{path_};
  for_each_common(levels_[depth_].open, levels_[depth_].open, [&](int j) { subtree.open.push_back(j); });
  return subtree;
}

Termination CoverSearch::explore_subtree(const sharing::Subtree& subtree) {
  ColumnSet& open = levels_[0].open;
  std::ranges::fill(open, 0);
  for (const int j : subtree.open) insert(open, j);
  for (const int j : subtree.chosen) insert(open, j);
  if (attack_.narrow(open)) explore_below(subtree.chosen);
  return ending_;
}

/// Searches the attacks that add all of `chosen` to the current one, and closes the first of them here.
void CoverSearch::explore_below(std::span<const int> chosen) {
  if (chosen.empty()) return explore();
  const int column = chosen.front();
  if (!contains(levels_[depth_].open, column)) return;
  remove(levels_[depth_].open, column);
  attack_.set(column, true);
  path_.push_back(column);
  joined_at_[column] = ++depth_;
  if (descend(column)) explore_below(chosen.subspan(1));
  --depth_;
  path_.pop_back();
  attack_.set(column, false);
}

bool CoverSearch::may_go_on() {
  constexpr long kWorkBetweenPauses = 1'000'000;
  if (nodes_ >= limits_.nodes || work() >= limits_.work) ending_ = Termination::NodeLimit;
  if (run_.stop.requested()) ending_ = Termination::Stopped;
  if (ending_ == Termination::Complete && pause_ && work() >= next_pause_) {
    next_pause_ = work() + kWorkBetweenPauses;
    pause_();
  }
  return ending_ == Termination::Complete;
}

/// Searches the current attack and all that add open columns to it.
void CoverSearch::explore() {
  if (dive_.unwinds()) return dive_.postpone(present_subtree());
  if (!may_go_on() || run_.evaluator.oracle(0).met_unbounded_follower()) return;
  ++nodes_;
  const long began = work();
  Level& level = levels_[depth_];
  const int most_added = attack_.most_added(level.open);
  bool alive = survey(level);
  if (alive && level.smallest < 0) alive = (refute(level) || judge_attack(level)) && survey(level);
  while (alive && ending_ == Termination::Complete && strengthen(level)) {
    const int column = branching_column(level);
    if (column < 0) break;
    explore_below({&column, 1});
    alive = attack_.narrow(level.open) && survey(level);
  }
  if (!dive_.unwound()) update_mean(subtree_work_[most_added], static_cast<double>(work() - began));
}

/// Sets up the level of a new attack. False where the parent's sets already rule it out.
bool CoverSearch::descend(int column) {
  const Level& parent = levels_[depth_ - 1];
  if (depth_ == std::ssize(levels_)) levels_.push_back({{}, SetList(parent.open.size())});
  Level& level = levels_[depth_];
  level.open = parent.open;
  level.sets.drop_first(level.sets.size());
  constexpr long kNodeWork = 200;
  work_ += kNodeWork + std::ssize(weights_);
  if (!attack_.narrow(level.open)) return false;
  const bool last = attack_.most_added(level.open) <= 1;
  const double needed = needed_gain(level);
  for (int k = parent.sets.size() - 1; k >= 0; --k) {
    work_ += 1 + std::ssize(level.open);
    if (contains(parent.sets[k], column)) continue;
    const bool counts = parent.sets.gain(k) >= needed;
    if (counts && !(last ? keep_common(level.open, parent.sets[k]) : intersect(level.open, parent.sets[k])))
      return false;
  }
  for (int k = 0; k < parent.sets.size(); ++k) {
    if (!contains(parent.sets[k], column)) level.sets.add(parent.sets[k], parent.sets.gain(k));
  }
  work_ += (3 + std::ssize(level.open)) * parent.sets.size();
  return true;
}

/// Finds the smallest set, and narrows the open columns. False where no attack of the node closes all sets.
bool CoverSearch::survey(Level& level) {
  level.most_added = attack_.most_added(level.open);
  const double needed = needed_gain(level);
  by_size_.clear();
  work_ += (4 + 2 * std::ssize(level.open)) * level.sets.size();
  for (int k = 0; k < level.sets.size(); ++k) {
    if (level.sets.gain(k) < needed) continue;
    if (level.most_added <= 1) keep_common(level.open, level.sets[k]);
    by_size_.emplace_back(count_common(level.sets[k], level.open), k);
    if (by_size_.back().first == 0) return false;
  }
  level.smallest = -1;
  if (by_size_.empty()) return true;
  std::tie(level.smallest_size, level.smallest) = *std::min_element(by_size_.begin(), by_size_.end());
  return pack(level);
}

/// Each of a family of disjoint sets takes at least its cheapest column from the budget.
bool CoverSearch::pack(Level& level) {
  double spare = attack_.spare();
  level.packed.assign(level.open.size(), 0);
  for (level.packed_sets = 0; !by_size_.empty(); ++level.packed_sets) {
    double cheapest = kInfinity;
    for_each_common(level.sets[std::min_element(by_size_.begin(), by_size_.end())->second], level.open,
                    [&](int j) {
                      cheapest = std::min(cheapest, attack_.price(j));
                      insert(level.packed, j);
                    });
    if (cheapest == kInfinity || (spare -= cheapest) < 0) return false;
    work_ += (3 + std::ssize(level.open)) * std::ssize(by_size_);
    std::erase_if(by_size_,
                  [&](const auto& item) { return intersect(level.sets[item.second], level.packed); });
  }
  for_each_common(level.open, level.open, [&](int j) {
    if (attack_.price(j) > spare && !contains(level.packed, j)) remove(level.open, j);
  });
  return true;
}

/// The column of the smallest set that closes the most sets, small ones counting more. Where no set counts,
/// any open column. −1 if there is none.
int CoverSearch::branching_column(const Level& level) {
  constexpr int kMostSetsWeighed = 200;
  const SetView choices = level.smallest < 0 ? SetView(level.open) : level.sets[level.smallest];
  ColumnSet candidates = level.open;
  keep_common(candidates, choices);
  std::fill(weights_.begin(), weights_.end(), 0);
  for (int k = std::max(0, level.sets.size() - kMostSetsWeighed);
       k < level.sets.size() && level.most_added > 1; ++k) {
    const double size = count_common(level.sets[k], level.open);
    for_each_common(level.sets[k], candidates, [&](int j) { weights_[j] += 1 / (size * size); });
    work_ += 20 + 4 * std::ssize(level.open);
  }
  int best = -1;
  for_each_common(candidates, candidates,
                  [&](int j) { best = best < 0 || weights_[j] > weights_[best] ? j : best; });
  return best;
}

double CoverSearch::subtree_work(int most_added) const {
  while (most_added > 0 && subtree_work_[most_added] == 0) --most_added;
  return subtree_work_[most_added];
}

/// Seeks more replies while they help, and cost little beside the children that they may save.
/// False where they rule the node out.
bool CoverSearch::strengthen(Level& level) {
  for (bool disjoint = false; level.smallest >= 0 && level.most_added > 0; disjoint = level.most_added > 1) {
    const double children = level.smallest_size * subtree_work(level.most_added - 1);
    const std::pair before(level.packed_sets, -level.smallest_size);
    if (reply_work_ > kShareOfChildren * children || !seek_reply(level, disjoint)) break;
    if (!survey(level)) return false;
    if (std::pair(level.packed_sets, -level.smallest_size) <= before && (disjoint || level.most_added <= 1))
      break;
  }
  return true;
}

/// Seeks a first reply that is open under the node's attack, and gains enough.
bool CoverSearch::refute(const Level& level) {
  const double children =
      level.most_added == 0 ? 0 : count_common(level.open, level.open) * subtree_work(level.most_added - 1);
  const bool sparse_pays = level.most_added > 0 && reply_work_ <= kShareForFirstReply * children;
  if (sparse_pays || !run_.structure.lp_follower) return seek_reply(level, false);
  const std::optional<Refutation> refutation = replies_.find_best(attack_.point());
  if (!refutation || refutation->gain < needed_gain(level)) return false;
  store(*refutation);
  return true;
}

/// Prefers a reply that withstands the open columns, and above all the packed ones if `disjoint`.
bool CoverSearch::seek_reply(const Level& level, bool disjoint) {
  constexpr double kClosedWeight = 0.01;
  constexpr double kPackedWeight = 30;
  constexpr double kMostRefinements = 10;
  constexpr double kShareOfSubtree = 0.1;
  constexpr double kMargin = 1e-8;  // so that the LP's tolerance does not leave the gain short
  const double needed = needed_gain(level);
  if (!seeks_replies_ || !std::isfinite(needed)) return false;
  for (int j = 0; j < std::ssize(weights_); ++j)
    weights_[j] = !contains(level.open, j) ? kClosedWeight
                                           : (disjoint && contains(level.packed, j) ? kPackedWeight : 1);
  const double refinements =
      level.most_added == 0 ? 0
                            : kShareOfSubtree * subtree_work(level.most_added) / std::max(reply_work_, 1.0);
  const long began = work();
  const auto refutation = replies_.find({attack_.point(), weights_, needed + slack(needed, kMargin),
                                         static_cast<int>(std::min(refinements, kMostRefinements))});
  update_mean(reply_work_, static_cast<double>(work() - began));
  if (!refutation || refutation->gain < needed) return false;
  store(*refutation);
  return true;
}

/// Has the oracle answer the attack itself. False where the node needs no more search.
bool CoverSearch::judge_attack(const Level& level) {
  Oracle& oracle = run_.evaluator.oracle(0);
  const long began = oracle.work();
  const Answer best = oracle.best_reply(0, attack_.point());
  work_ += oracle.work() - began;
  // A follower with no floor has none wherever it has a reply.

  if (best.outcome == Outcome::Unbounded) return false;
  if (best.outcome == Outcome::Infeasible) {
    bool may_reopen = false;
    for_each_common(level.open, level.open, [&](int j) { may_reopen = may_reopen || relaxing_[j] != 0; });
    return may_reopen;
  }
  const bool improves =
      attack_.allowed() &&
      attack_.least_cost(ColumnSet(level.open.size())) + best.reply.leader_cost < run_.checker.value();
  if (best.outcome != Outcome::Optimal ||
      (improves && run_.checker.offer(attack_.point(), best.reply.decisions).outcome != Outcome::Optimal)) {
    ending_ = run_.stop.requested() ? Termination::Stopped : Termination::Failed;
    return false;
  }
  store(replies_.describe(attack_.point(), best.reply.decisions));
  return true;
}

/// The reply is open at every level from the one at which its last needed column joined.
void CoverSearch::store(const Refutation& refutation) {
  constexpr int kMostSets = 20'000;
  ColumnSet exposed(levels_[0].open.size());
  for (const int j : refutation.exposed) insert(exposed, j);
  int first = 0;
  for (const int j : refutation.needed) first = std::max(first, joined_at_[j]);
  for (int depth = first; depth <= depth_; ++depth) {
    SetList& sets = levels_[depth].sets;
    if (sets.size() >= kMostSets) sets.drop_first(kMostSets / 4);
    sets.add(exposed, refutation.gain);
  }
}

}  // namespace twostage::zero_sum
