#include "search/sharing/node_packing.h"

#include <unordered_map>

#include "model/packer.h"

namespace twostage::sharing {
namespace {

/// Each shared object is written as its number, followed by its contents where it first occurs.
class NodePacker {
 public:
  Bytes pack(const std::vector<OpenNode>& nodes) && {
    out_(nodes.size());
    for (const OpenNode& node : nodes) {
      put_path(node.path.get());
      put_start(*node.start);
      out_(node.child.bounds, node.child.rows, node.bound, node.branch);
    }
    return out_.bytes();
  }

 private:
  using Numbers = std::unordered_map<const void*, std::size_t>;

  bool is_new(Numbers& numbers, const void* object) {
    const auto [known, added] = numbers.try_emplace(object, numbers.size());
    out_(known->second);
    return added;
  }

  /// The last link that is known, and then those below it.
  void put_path(const Path* link) {
    std::vector<const Path*> unknown;
    for (; !links_.contains(link); link = link->parent.get()) unknown.push_back(link);
    out_(links_[link], unknown.size());
    for (; !unknown.empty(); unknown.pop_back()) {
      links_.emplace(unknown.back(), links_.size());
      out_(unknown.back()->changes);
    }
  }

  void put_start(const WarmStart& start) {
    if (!is_new(starts_, &start)) return;
    out_(start.basis, start.cuts.size());
    for (const auto& [cut, position] : start.cuts) {
      if (is_new(cuts_, cut.get())) out_(cut->row, cut->kind);
      out_(position);
    }
  }

  messages::Packer out_;
  Numbers links_{{nullptr, 0}};
  Numbers starts_;
  Numbers cuts_;
};

class NodeUnpacker {
 public:
  explicit NodeUnpacker(Bytes bytes) : in_(std::move(bytes)) {}

  std::vector<OpenNode> unpack() && {
    std::vector<OpenNode> nodes(in_.next<std::size_t>());
    for (OpenNode& node : nodes) {
      node.path = take_path();
      node.start = take_start();
      in_(node.child.bounds, node.child.rows, node.bound, node.branch);
    }
    return nodes;
  }

 private:
  std::shared_ptr<const Path> take_path() {
    std::shared_ptr<const Path> link = links_.at(in_.next<std::size_t>());
    for (auto unknown = in_.next<std::size_t>(); unknown > 0; --unknown)
      link = links_.emplace_back(std::make_shared<const Path>(link, in_.next<std::vector<BoundChange>>()));
    return link;
  }

  std::shared_ptr<const Cut> take_cut() {
    if (const auto number = in_.next<std::size_t>(); number < cuts_.size()) return cuts_[number];
    Cut cut;
    in_(cut.row, cut.kind);
    return cuts_.emplace_back(std::make_shared<const Cut>(std::move(cut)));
  }

  std::shared_ptr<const WarmStart> take_start() {
    if (const auto number = in_.next<std::size_t>(); number < starts_.size()) return starts_[number];
    WarmStart start{in_.next<Basis>()};
    start.cuts.resize(in_.next<std::size_t>());
    for (auto& [cut, position] : start.cuts) {
      cut = take_cut();
      in_(position);
    }
    return starts_.emplace_back(std::make_shared<const WarmStart>(std::move(start)));
  }

  messages::Unpacker in_;
  std::vector<std::shared_ptr<const Path>> links_{nullptr};
  std::vector<std::shared_ptr<const WarmStart>> starts_;
  std::vector<std::shared_ptr<const Cut>> cuts_;
};

}  // namespace

Bytes pack_nodes(const std::vector<OpenNode>& nodes) {
  return NodePacker().pack(nodes);
}

std::vector<OpenNode> unpack_nodes(Bytes bytes) {
  return NodeUnpacker(std::move(bytes)).unpack();
}

}  // namespace twostage::sharing
