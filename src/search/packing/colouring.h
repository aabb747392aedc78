// The colouring bound on the weight of an independent set.
//
// A colour class is a set of vertices that all conflict, so an independent set takes one of them at most.
// Where the classes' shares add up to each vertex's weight, their sum bounds the weight of every independent
// set. A further vertex costs nothing if taking it, and then the vertices that classes are left with alone,
// empties some class: those classes cannot all be served (Li and Quan 2010).
#pragma once

#include <vector>

#include "util/bit_set.h"

namespace twostage::packing {

template <int kWords>
class Colouring {
 public:
  using Set = FixedBitSet<kWords>;

  explicit Colouring(const std::vector<Set>& conflicts)
      : conflicts_(conflicts), residual_(conflicts.size()) {}

  /// Colours `vertices`, whose weights are positive, within a total share of `room`. Returns those that are
  /// left over: every independent set that weighs more than `room` holds one of them.
  Set uncoloured(Set vertices, const std::vector<double>& weights, double room) {
    vertices.for_each([&](int v) { residual_[v] = weights[v]; });
    classes_.clear();
    total_ = 0;
    Set left;
    while (!vertices.empty()) add_class(vertices, room - total_, left);
    int misses = 0;
    Set(left).for_each([&](int v) {
      if (misses >= kMostMisses) return;
      absorbs(v) ? left.erase(v) : static_cast<void>(++misses);
    });
    return left;
  }

  /// The sum of the last colouring's shares.
  double total() const { return total_; }
  long work = 0;

 private:
  static constexpr int kMostMisses = 2;

  struct Class {
    Set members;
    double share = 0;  ///< What no absorbed vertex has used.
  };
  /// A class that was left with one vertex.
  struct Unit {
    Class* forced;
    int vertex;
  };

  void add_class(Set& vertices, double room, Set& left) {
    Class fresh{{}, room};
    Set open = vertices;
    for (int v = open.first(); v >= 0; v = open.first()) {
      work += 2 + kWords;
      if (residual_[v] > room) {
        left.insert(v);
        vertices.erase(v);
        open.erase(v);
        continue;
      }
      fresh.members.insert(v);
      fresh.share = std::min(fresh.share, residual_[v]);
      open = open & conflicts_[v];
    }
    if (fresh.members.empty()) return;
    fresh.members.for_each([&](int v) {
      residual_[v] -= fresh.share;
      if (residual_[v] <= 0) vertices.erase(v);
    });
    total_ += fresh.share;
    classes_.push_back(fresh);
  }

  /// Unit propagation from `vertex`, over the classes whose share can pay for all that is left of it.
  bool absorbs(int vertex) {
    const double needed = residual_[vertex];
    live_.clear();
    for (Class& each : classes_) {
      if (each.share >= needed) live_.push_back(&each);
    }
    units_.clear();
    Set barred = conflicts_[vertex];
    for (std::size_t known = -1; known != units_.size();) {
      known = units_.size();
      work += kWords * std::ssize(live_);
      for (std::size_t k = live_.size(); k-- > 0;) {
        const Set allowed = live_[k]->members.without(barred);
        const int count = allowed.size();
        if (count > 1) continue;
        if (count == 0) return charge(*live_[k], vertex, needed);
        units_.push_back({live_[k], allowed.first()});
        for (int w = 0; w < kWords; ++w) barred.words[w] |= conflicts_[units_.back().vertex].words[w];
        live_[k] = live_.back();
        live_.pop_back();
      }
    }
    return false;
  }

  /// Takes `amount` from the emptied class, and from each unit class that helped to empty it.
  bool charge(Class& emptied, int vertex, double amount) {
    emptied.share -= amount;
    Set unexplained = emptied.members.without(conflicts_[vertex]);
    for (std::size_t k = units_.size(); k-- > 0 && !unexplained.empty();) {
      const auto [forced, taken] = units_[k];
      if ((unexplained & conflicts_[taken]).empty()) continue;
      forced->share -= amount;
      Set others = forced->members.without(conflicts_[vertex]);
      others.erase(taken);
      unexplained = unexplained.without(conflicts_[taken]);
      for (int w = 0; w < kWords; ++w) unexplained.words[w] |= others.words[w];
    }
    return true;
  }

  const std::vector<Set>& conflicts_;
  std::vector<double> residual_;  ///< By vertex: the weight that no class has paid for.
  std::vector<Class> classes_;
  std::vector<Class*> live_;
  std::vector<Unit> units_;
  double total_ = 0;
};

}  // namespace twostage::packing
