#include "search/node_queue.h"

namespace twostage {
namespace {

/// Past this, the search goes depth first and the queue stops growing.
constexpr std::size_t kMostQueueBytes = 200 << 20;

bool worse_node(const OpenNode& a, const OpenNode& b) {
  return a.bound != b.bound ? a.bound > b.bound : a.path->length < b.path->length;
}

}  // namespace

Path::Path(std::shared_ptr<const Path> above, std::vector<BoundChange> own)
    : parent(std::move(above)), changes(std::move(own)), length(parent ? parent->length + 1 : 1) {}

Path::~Path() {
  // A long chain would overflow the stack if it unwound by recursion.
  constexpr int kSafeLength = 2000;
  while (length > kSafeLength && parent && parent.use_count() == 1)
    parent = std::shared_ptr(std::move(parent->parent));
}

std::size_t OpenNode::bytes() const {
  constexpr std::size_t kAllocatorOverhead = 160;
  const std::size_t changes = child.bounds.size() + path->changes.size();
  return sizeof(OpenNode) + sizeof(Path) + kAllocatorOverhead + changes * sizeof(BoundChange) +
         start->bytes();
}

double NodeQueue::bound() const {
  double least = heap_.empty() ? kInfinity : heap_.front().bound;
  for (const OpenNode& node : plunge_) least = std::min(least, node.bound);
  return least;
}

void NodeQueue::push(OpenNode node) {
  plunge_.push_back(std::move(node));
}

void NodeQueue::adopt(OpenNode node) {
  bytes_ += node.bytes();
  heap_.push_back(std::move(node));
  std::push_heap(heap_.begin(), heap_.end(), worse_node);
}

void NodeQueue::end_plunge() {
  for (OpenNode& node : plunge_) adopt(std::move(node));
  plunge_.clear();
  plunge_length_ = 0;
}

OpenNode NodeQueue::pop_best() {
  std::pop_heap(heap_.begin(), heap_.end(), worse_node);
  OpenNode node = std::move(heap_.back());
  heap_.pop_back();
  bytes_ -= node.bytes();
  return node;
}

OpenNode NodeQueue::pop(double cutoff, bool depth_first) {
  constexpr double kPlungeShare = 0.5;  // of the gap
  constexpr int kLongestPlunge = 500;
  if (plunge_.empty()) {
    plunge_length_ = 0;
    return pop_best();
  }
  if (!depth_first && bytes_ < kMostQueueBytes && plunge_.back().bound < cutoff) {
    const double best = std::min(plunge_.front().bound, heap_.empty() ? kInfinity : heap_.front().bound);
    ++plunge_length_;
    if (plunge_length_ > kLongestPlunge + plunge_.back().path->length ||
        plunge_.back().bound > best + kPlungeShare * (cutoff - best)) {
      end_plunge();
      return pop_best();
    }
  }
  OpenNode node = std::move(plunge_.back());
  plunge_.pop_back();
  return node;
}

std::vector<OpenNode> NodeQueue::share(std::size_t count) {
  end_plunge();
  std::vector<OpenNode> given;
  while (given.size() < count && heap_.size() >= 2) {
    plunge_.push_back(pop_best());
    given.push_back(pop_best());
  }
  end_plunge();
  return given;
}

void NodeQueue::clear() {
  plunge_.clear();
  heap_.clear();
  bytes_ = 0;
  plunge_length_ = 0;
}

}  // namespace twostage
