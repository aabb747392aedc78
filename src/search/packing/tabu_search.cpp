#include "search/packing/tabu_search.h"

#include <bit>

#include "util/hash.h"

namespace twostage::packing {

TabuSearch::TabuSearch(const ConflictGraph& graph, std::uint64_t seed)
    : graph_(graph), gains_(graph.profits), tabu_until_(graph.size()), random_(seed) {}

std::uint64_t TabuSearch::draw() {
  return random_ = hash_combine(random_, step_ + 1);
}

/// Ties go to the first after a random place. Now and then the move is that place itself.
int TabuSearch::best_move() {
  constexpr long kStepsPerKick = 97;
  const int size = graph_.size();
  const int start = static_cast<int>(draw() % size);
  if (step_ % kStepsPerKick == 0 && tabu_until_[start] <= step_) return start;
  int best = -1;
  double best_gain = -kInfinity;
  const auto scan = [&](int first, int last) {
    for (int v = first; v < last; ++v) {
      if (gains_[v] <= best_gain || tabu_until_[v] > step_) continue;
      best = v;
      best_gain = gains_[v];
    }
  };
  scan(start, size);
  scan(0, start);
  return best;
}

void TabuSearch::toggle(int vertex, double sign) {
  const double change = sign * graph_.profits[vertex];
  double* gains = gains_.data();
  for (const ConflictGraph::Word word : graph_.conflicts_of(vertex)) {
    for (ConflictGraph::Word rest = word; rest != 0; rest &= rest - 1)
      gains[std::countr_zero(rest)] -= change;
    gains += std::min<std::ptrdiff_t>(ConflictGraph::kBits, gains_.data() + gains_.size() - gains);
  }
}

std::optional<std::vector<int>> TabuSearch::walk(long work, double floor) {
  constexpr long kLeastTenure = 3;
  constexpr long kTenures = 10;
  std::optional<std::vector<int>> best;
  for (long steps = work / (3L * graph_.size()); steps > 0; --steps) {
    ++step_;
    const int entering = best_move();
    if (entering < 0) continue;
    std::erase_if(taken_, [&](int v) {
      if (!graph_.conflict(entering, v)) return false;
      toggle(v, -1);
      tabu_until_[v] = step_ + kLeastTenure + static_cast<long>(draw() % kTenures);
      return true;
    });
    toggle(entering, 1);
    taken_.push_back(entering);
    tabu_until_[entering] = std::numeric_limits<long>::max();
    if (const double profit = graph_.profit_of(taken_); profit > floor && graph_.meets_side_rows(taken_)) {
      floor = profit;
      best = taken_;
    }
  }
  return best;
}

}  // namespace twostage::packing
