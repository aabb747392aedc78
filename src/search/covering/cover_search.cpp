// The tree of the hitting-set search. What it learns from its opponent is in cover_threats.cpp.
#include "search/covering/cover_search.h"

namespace twostage::covering {

CoverSearch::CoverSearch(Moves moves, Opponent& opponent, bool pooling, const Stop& stop)
    : moves_(std::move(moves)),
      opponent_(opponent),
      pooling_(pooling),
      stop_(stop),
      pool_(static_cast<int>(moves_.prices().size())),
      scores_(moves_.prices().size()),
      frames_(1),
      subtree_work_(scores_.size() + 1),
      seek_work_(opponent.seeking_work()),
      weights_(scores_.size()) {}

void CoverSearch::begin(std::span<const double> point, bool forgets) {
  movable_ = moves_.reset(point);
  if (forgets || !pooling_) pool_.drop_oldest(pool_.size());
  scratch_ = movable_;
  scratch_ |= moves_.moved();
  std::vector<int>& standing = frames_.front().standing;
  standing.clear();
  for (int t = 0; t < pool_.size(); ++t) {
    if (!pool_.escapes(t).meets(moves_.moved()) && pool_.premises(t).lies_in(scratch_)) standing.push_back(t);
  }
  work_ += 3L * pool_.size() + 10 * std::ssize(point);
}

void CoverSearch::start_at_root(const Goal& goal) {
  const auto from_now = [](long now, long more) { return now + std::min(more, Goal().nodes - now); };
  goal_ = {goal.target, from_now(nodes_, goal.nodes), from_now(work(), goal.work),
           from_now(judgements_, goal.judgements)};
  ending_ = Termination::Complete;
  frame().open = movable_;
}

Termination CoverSearch::search(const Goal& goal) {
  start_at_root(goal);
  return explore_subtree(present_subtree());
}

SearchResult CoverSearch::search_together(sharing::Replica replica, const Goal& goal,
                                          std::function<void()> pause) {
  start_at_root(goal);
  pause_ = std::move(pause);
  const sharing::SharedDive::Search search{
      [this](const sharing::Subtree& subtree) { return explore_subtree(subtree); },
      [this] { return work(); },
      [this] { return nodes_; },
      [this] { return cutoff(); },
      [this] { return lessons(); },
      [this](const Bytes& lessons) { take_lessons(lessons); }};
  return dive_.emplace(std::move(replica), search).solve(present_subtree());
}

Termination CoverSearch::probe(const ColumnSet& moves, double target) {
  start_at_root({target});
  scratch_ = movable_ & moves;
  bool allowed = moves_.narrow(scratch_);
  for (int j = scratch_.first(); allowed && j >= 0; j = scratch_.first()) {
    scratch_.erase(j);
    moves_.make(j);
    allowed = moves_.narrow(scratch_);
  }
  const double conceded = cutoff() - moves_.cost();
  const auto refutes = [&](int t) { return !pool_.escapes(t).meets(moves_.moved()) && counts(t, conceded); };
  const std::vector<int>& standing = frame().standing;
  if (allowed && conceded > opponent_.floor() && moves_.remedies() == nullptr &&
      std::none_of(standing.rbegin(), standing.rend(), refutes))
    judge();
  while (!moves_.path().empty()) moves_.undo();
  return ending_;
}

sharing::Subtree CoverSearch::present_subtree() {
  sharing::Subtree subtree{moves_.path()};
  frame().open.for_each([&](int j) { subtree.open.push_back(j); });
  return subtree;
}

Termination CoverSearch::explore_subtree(const sharing::Subtree& subtree) {
  ColumnSet& open = frame().open;
  open.clear();
  for (const int j : subtree.open) open.insert(j);
  for (const int j : subtree.chosen) open.insert(j);
  const bool possible = moves_.narrow(open);
  if (possible) explore_below(subtree.chosen);
  return ending_;
}

bool CoverSearch::may_go_on() {
  constexpr long kWorkBetweenPauses = 1'000'000;
  if (ending_ != Termination::Complete || cutoff() == -kInfinity) return false;
  const long done = work();
  if (nodes_ >= goal_.nodes || done >= goal_.work || judgements_ >= goal_.judgements)
    ending_ = Termination::NodeLimit;
  if (stop_.requested()) ending_ = Termination::Stopped;
  if (pause_ && done >= next_pause_) {
    next_pause_ = done + kWorkBetweenPauses;
    pause_();
  }
  return ending_ == Termination::Complete;
}

/// Searches the decisions that add all of `columns` to the present one, and closes the first of them here.
void CoverSearch::explore_below(std::span<const int> columns) {
  if (columns.empty()) return explore();
  const int column = columns.front();
  if (!frame().open.contains(column)) return;
  frame().open.erase(column);
  moves_.make(column);
  ++depth_;
  const bool alive = descend(column);
  if (alive) explore_below(columns.subspan(1));
  --depth_;
  moves_.undo();
}

/// Searches the present decision, and all that add open moves to it.
void CoverSearch::explore() {
  const bool unwinding = dive_ && dive_->unwinds();
  if (unwinding) return dive_->postpone(present_subtree());
  const bool going = may_go_on();
  if (!going) return;
  ++nodes_;
  const long began = work();
  Frame& node = frame();
  node.judged = false;
  const int most_moves = moves_.most_moves(node.open);
  for (bool alive = survey(); alive && ending_ == Termination::Complete; alive = alive && survey()) {
    if (node.smallest < 0 && !node.judged && moves_.remedies() == nullptr) {
      answer();
      continue;
    }
    alive = strengthen();
    const int column = alive ? branching_column() : -1;
    if (column < 0) break;
    explore_below({&column, 1});
    alive = moves_.narrow(node.open);
  }
  if (dive_ && dive_->unwound()) return;
  update_mean(subtree_work_[most_moves], static_cast<double>(work() - began));
}

/// Sets up the frame after a move. False where the parent's threats rule it out, as they mostly do, so the
/// latest are looked at first.
bool CoverSearch::descend(int column) {
  constexpr long kNodeWork = 200;
  if (depth_ == std::ssize(frames_)) frames_.emplace_back();
  const Frame& parent = frames_[depth_ - 1];
  Frame& node = frame();
  node.open = parent.open;
  node.standing.clear();
  work_ += kNodeWork + std::ssize(weights_);
  const bool possible = moves_.narrow(node.open);
  if (!possible || !pooling_) return possible;
  const bool last_move = moves_.most_moves(node.open) <= 1;
  const double needed = enough(node);
  scratch_ = node.open;
  scratch_ |= moves_.moved();
  for (auto t = parent.standing.rbegin(); t != parent.standing.rend(); ++t) {
    const BitView escapes = pool_.escapes(*t);
    work_ += 2;
    if (escapes.contains(column)) continue;
    work_ += 2 + std::ssize(escapes.words);
    if (counts(*t, needed)) {
      if (!escapes.meets(node.open)) return false;
      if (last_move) node.open &= escapes;
    } else if (pool_.has_premises(*t) && !pool_.premises(*t).lies_in(scratch_)) {
      continue;
    }
    node.standing.push_back(*t);
  }
  std::ranges::reverse(node.standing);
  return true;
}

/// Finds the smallest threat, and narrows the open columns. False where no decision of the node escapes all.
bool CoverSearch::survey() {
  Frame& node = frame();
  const double needed = enough(node);
  if (needed <= opponent_.floor()) return false;
  node.most_moves = moves_.most_moves(node.open);
  node.smallest = -1;
  node.claims = 0;
  by_size_.clear();
  for (auto t = node.standing.rbegin(); t != node.standing.rend(); ++t) {
    work_ += 4 + 2 * std::ssize(node.open.words);
    if (!counts(*t, needed)) continue;
    const int size = pool_.escapes(*t).count_common(node.open);
    if (size == 0) return false;
    // The last move must escape all threats at once.
    if (node.most_moves <= 1) node.open &= pool_.escapes(*t);
    by_size_.emplace_back(size, *t);
  }
  if (by_size_.empty()) return true;
  std::tie(node.smallest_size, node.smallest) = *std::ranges::min_element(by_size_);
  return node.most_moves <= 1 || claim_prices();
}

/// Each threat, the smallest first, claims the same share of the price of all its escapes, until one price is
/// used up. That is a dual solution of the covering problem, so the shares must fit into the budget.
bool CoverSearch::claim_prices() {
  Frame& node = frame();
  std::vector<double>& unclaimed = weights_;
  unclaimed = moves_.prices();
  double spare = moves_.spare();
  node.claimed = node.open;
  node.claimed.clear();
  for (; !by_size_.empty(); ++node.claims) {
    const BitView escapes = pool_.escapes(std::ranges::min_element(by_size_)->second);
    double share = kInfinity;
    escapes.for_each_common(node.open, [&](int j) { share = std::min(share, unclaimed[j]); });
    spare -= share;
    if (spare < 0) return false;
    escapes.for_each_common(node.open, [&](int j) {
      unclaimed[j] -= share;
      if (unclaimed[j] <= 0) node.claimed.insert(j);
    });
    work_ += (3 + std::ssize(escapes.words)) * std::ssize(by_size_);
    std::erase_if(by_size_, [&](const auto& item) { return pool_.escapes(item.second).meets(node.claimed); });
  }
  node.open.for_each([&](int j) {
    if (unclaimed[j] > spare) node.open.erase(j);
  });
  return true;
}

/// Among the moves of which one must be made, that which escapes the most threats for its price, small ones
/// counting more. The last move is the one that has lately been an escape most often. −1 if none is open.
int CoverSearch::branching_column() {
  constexpr int kMostThreatsWeighed = 200;
  const Frame& node = frame();
  ColumnSet& choices = scratch_;
  choices = node.open;
  if (node.smallest >= 0) {
    choices &= pool_.escapes(node.smallest);
  } else {
    choices &= node.judged ? node.ways_out : *moves_.remedies();
  }
  choices.for_each([&](int j) { weights_[j] = 0; });
  const std::size_t weighed =
      std::min<std::size_t>(node.most_moves > 1 ? kMostThreatsWeighed : 0, node.standing.size());
  for (const int t : std::span(node.standing).last(weighed)) {
    const double size = pool_.escapes(t).count_common(node.open);
    pool_.escapes(t).for_each_common(choices, [&](int j) { weights_[j] += 1 / (size * size); });
    work_ += 20 + 4 * std::ssize(choices.words);
  }
  const auto merit = [&](int j) {
    const double price = moves_.prices()[j];
    return std::pair(price > 0 ? weights_[j] / price : weights_[j], scores_[j]);
  };
  int best = -1;
  choices.for_each([&](int j) {
    if (best < 0 || merit(j) > merit(best)) best = j;
  });
  return best;
}

}  // namespace twostage::covering
