#include "search/sharing/shared_dive.h"

#include <utility>

#include "model/packer.h"
#include "util/log.h"

namespace twostage::sharing {

SearchResult SharedDive::solve(const Subtree& root) {
  explore(root);
  if (replica_.group == nullptr || waiting_.empty() || ending_ != Termination::Complete)
    return {ending_, -kInfinity, search_.nodes()};
  Communicator& group = *replica_.group;
  if (!group.first()) {
    waiting_.clear();
    replayed_nodes_ = search_.nodes();
  }
  LoadBalancer& balancer = balancer_.emplace(replica_, static_cast<Subtrees&>(*this), root.open.size());
  lessons();  // all have learnt these for themselves
  const bool met = balancer.meet();
  for (over_ = group.has_left(); !over_;) {
    waiting_.empty() ? end_round(balancer) : explore_next();
    if (ending_ == Termination::Complete) continue;
    group.leave();
    return {ending_, -kInfinity, std::max(search_.nodes(), balancer.result().nodes)};
  }
  if (!group.has_left()) return {balancer.result().termination, -kInfinity, balancer.result().nodes};
  if (!group.first() || replica_.stop.requested())
    return {Termination::Stopped, -kInfinity, balancer.result().nodes};
  replica_.group = nullptr;
  if (met) {
    log::detail("The replicas have parted, so the first searches the whole tree again.");
    waiting_ = {root};
  }
  while (!waiting_.empty() && ending_ == Termination::Complete) explore_next();
  return {ending_, -kInfinity, search_.nodes()};
}

void SharedDive::explore_next() {
  const Subtree next = std::move(waiting_.back());
  waiting_.pop_back();
  explore(next);
}

void SharedDive::explore(const Subtree& subtree) {
  exploring_ = true;
  entered_ = unwinding_ = false;
  ending_ = search_.explore(subtree);
  exploring_ = false;
  for (; !postponed_.empty(); postponed_.pop_back()) waiting_.push_back(std::move(postponed_.back()));
}

void SharedDive::end_round(LoadBalancer& balancer) {
  over_ = !balancer.end_round();
  round_end_ = search_.work() + balancer.round_work();
}

bool SharedDive::poll() {
  constexpr std::size_t kReserve = 8;
  const bool first_node = !std::exchange(entered_, true);
  if (unwinding_ || search_.work() < round_end_) return unwinding_;
  if (balancer_) end_round(*balancer_);
  // A subtree's first node is always searched, so that the search goes on.
  unwinding_ = over_ || waiting_.size() < kReserve;
  return unwinding_ && !first_node;
}

Load SharedDive::load() const {
  const long subtrees = std::ssize(waiting_) + (exploring_ ? 1 : 0);
  return {{subtrees > 0 ? Termination::NodeLimit : Termination::Complete, -kInfinity,
           search_.nodes() - replayed_nodes_},
          subtrees,
          search_.cutoff(),
          search_.work()};
}

/// Every other one, since their sizes change along the queue.
Bytes SharedDive::give() {
  std::array<std::vector<Subtree>, 2> halves;
  for (std::size_t k = 0; k < waiting_.size(); ++k) halves[k % 2].push_back(std::move(waiting_[k]));
  waiting_ = std::move(halves[0]);
  return messages::Packer()(halves[1]).bytes();
}

void SharedDive::take(Bytes subtrees) {
  const auto given = messages::Unpacker(std::move(subtrees)).next<std::vector<Subtree>>();
  waiting_.insert(waiting_.begin(), given.begin(), given.end());
}

}  // namespace twostage::sharing
