#include "search/sharing/shared_tree.h"

#include "model/packer.h"
#include "search/branching.h"
#include "search/sharing/node_packing.h"
#include "util/log.h"

namespace twostage::sharing {
SearchResult SharedTree::solve() {
  balancer_.reset();
  owner_.reset();
  tree_.restart();
  own_ = {Termination::NodeLimit};
  return resume();
}

SearchResult SharedTree::resume() {
  const Communicator* const group = replica_.group;
  if (group == nullptr) return tree_.resume(handler_);
  if (held_) {
    own_ = tree_.resume(handler_);
    return own_;
  }
  if (!balancer_ && !group->has_left()) {
    if (!group->has_searched() && !ramp_up()) return own_;
    split();
  }
  if (balancer_ && !group->has_left()) share_rounds();
  SearchResult all = balancer_ ? balancer_->result() : SearchResult{};
  if (!group->has_left()) return all;
  if (!group->first() || (balancer_ && replica_.stop.requested()))
    return {Termination::Stopped, all.bound, all.nodes, all.cuts};
  if (balancer_) log::detail("The replicas have parted, so the first searches the whole tree again.");
  return balancer_ ? solve() : tree_.resume(handler_);
}

/// Replicas that have split the tree can divide no subproblem. So they stay in step until the tree has taken
/// half as long as their parts of the subproblems have.
long SharedTree::work_before_split() const {
  if (!replica_.long_rounds) return 0;
  const Communicator& group = *replica_.group;
  const long for_subproblems = group.in_step() ? group.divided_work() / (2L * group.size()) : 0;
  return std::max(kRampUp - handler_.extra_work(), for_subproblems) - tree_.work();
}

/// With fewer open nodes, the others would mostly work on those that the next solution prunes.
bool SharedTree::is_wide() const {
  constexpr std::size_t kFewestOpenNodes = 12;
  return own_.nodes > 0 && (!replica_.long_rounds || tree_.queue().size() >= kFewestOpenNodes);
}

/// False where the search ends or pauses before it is worth sharing.
bool SharedTree::ramp_up() {
  const TreeOptions& options = tree_.options();
  for (long allowed = options.work_limit; own_.termination == Termination::NodeLimit;) {
    const long wanted = work_before_split();
    if (wanted <= 0 && is_wide()) return true;
    const long step = std::clamp(wanted, 1L, allowed);
    const long before = tree_.work() + handler_.extra_work();
    search_within(options.node_limit, step, options.progress);
    allowed -= std::max(step, tree_.work() + handler_.extra_work() - before);
    if (allowed <= 0 || own_.nodes >= options.node_limit) return false;
  }
  return false;
}

/// One replica's nodes are the tree. So the proof does not rest on the others having come the same way.
void SharedTree::split() {
  replayed_ = {};
  const bool owns = replica_.group->index() == owner_.value_or(0);
  if (!owns || !owner_) lessons();  // no news to the others
  if (!owns) {
    tree_.queue().clear();
    replayed_ = own_;
    own_ = {Termination::Complete, kInfinity, own_.nodes, own_.cuts};
  }
  balancer_.emplace(replica_, static_cast<Subtrees&>(*this), hash_of(tree_.model()));
  const bool agreed = balancer_->meet();
  if (!agreed) balancer_.reset();
}

void SharedTree::share_rounds() {
  LoadBalancer& balancer = balancer_.value();
  balancer.limit(tree_.options().node_limit, tree_.options().work_limit);
  do {
    search_round(balancer.round_work());
  } while (balancer.end_round());
}

/// The tree's own bound is not to be reported once it holds only a part of the nodes.
void SharedTree::search_within(long nodes, long work, Progress* progress) {
  TreeOptions& options = tree_.options();
  const auto exchange = [&] {
    std::swap(options.node_limit, nodes);
    std::swap(options.work_limit, work);
    std::swap(options.progress, progress);
  };
  exchange();
  own_ = tree_.resume(handler_);
  exchange();
}

Load SharedTree::load() const {
  const NodeQueue& queue = tree_.queue();
  // Nodes may have come or gone since the last round. Those that have gone only make the bound cautious.
  const bool taken = !queue.empty() &&
                     (own_.termination == Termination::Complete || own_.termination == Termination::Failed);
  return {{taken ? Termination::NodeLimit : own_.termination, std::min(own_.bound, queue.bound()),
           own_.nodes - replayed_.nodes, own_.cuts - replayed_.cuts},
          static_cast<long>(queue.size()),
          handler_.cutoff(),
          tree_.work() + handler_.extra_work()};
}

Bytes SharedTree::give() {
  constexpr std::size_t kMostGiven = 300;
  return pack_nodes(tree_.queue().share(kMostGiven));
}

void SharedTree::take(Bytes subtrees) {
  for (OpenNode& node : unpack_nodes(std::move(subtrees))) tree_.queue().adopt(std::move(node));
}

Bytes SharedTree::lessons() {
  return messages::Packer()(tree_.brancher().lessons(), handler_.lessons()).bytes();
}

void SharedTree::learn(const Bytes& lessons) {
  messages::Unpacker in(lessons);
  tree_.brancher().learn(in.next<std::vector<Brancher::Lesson>>());
  handler_.learn(in.next<Bytes>());
}

}  // namespace twostage::sharing
