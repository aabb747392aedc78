#include "search/covering/leader_search.h"

#include "model/budget.h"
#include "model/options.h"
#include "search/progress.h"

namespace twostage::covering {
namespace {

/// A second search, with easier targets, which gets some of the work. Each one that ends is a bound.
class BoundProbes {
 public:
  BoundProbes(const Moves& moves, std::span<const double> point, Opponent& opponent, double stride,
              const Stop& stop)
      : opponent_(opponent), search_(moves, opponent, true, stop), stride_(stride) {
    search_.begin(point);
    bound_ = search_.least_cost() + opponent.floor();
  }

  double bound() const { return bound_; }

  void take_turn(long total_work) {
    const double cutoff = opponent_.cutoff();
    if (!std::isfinite(cutoff)) return;
    // A long search that has next to no bound yet owes the user one.
    const bool overdue =
        budget_.successes() < kFirstBounds && total_work > kLongSearch && budget_.work() < total_work / 2;
    const bool due = overdue || budget_.due(total_work, static_cast<double>(most_work_));
    if (!due) return;
    const double floor = std::isfinite(bound_) ? bound_ : cutoff - std::max(1.0, std::abs(cutoff)) / stride_;
    const double target = floor + stride_ * (cutoff - floor);
    const long began = search_.work();
    const long nodes_before = search_.nodes();
    const bool proven = search_.search({.target = target, .work = most_work_}) == Termination::Complete;
    budget_.record(proven, std::max(search_.work() - began, most_work_ / kLeastCharge));

    if (proven) {
      bound_ = std::max(bound_, std::min(target, opponent_.cutoff()));
      stride_ = std::min(stride_, kLaterStride);
    } else {
      // With few nodes, it is the opponent that takes the time, and an easier target would save none.
      if (search_.nodes() - nodes_before >= kFewNodes) stride_ /= 2;
      most_work_ *= 2;
    }
  }

 private:
  static constexpr long kLeastCharge = 20;
  static constexpr long kFewNodes = 100;
  static constexpr long kFirstBounds = 2;
  static constexpr long kLongSearch = 2'000'000'000;
  static constexpr double kLaterStride = 0.5;

  Opponent& opponent_;
  CoverSearch search_;
  double stride_;  ///< The share of the gap that the next search tries to close.
  double bound_;

  long most_work_ = 20'000'000;
  Budget budget_{kBoundProbes, {0.05, 0.15}};
};

}  // namespace

SearchResult search_leader(const Moves& moves, std::span<const double> point, Opponent& opponent,
                           const LeaderSearch& setting) {
  const sharing::Replica& replica = setting.replica;
  const bool pooling = setting.options.uses(kThreatPool);
  if (pooling) kThreatPool.record();
  CoverSearch search(moves, opponent, pooling, replica.stop);
  search.begin(point);
  BoundProbes probes(moves, point, opponent, setting.first_stride, replica.stop);
  const bool probing = setting.threats_carry && setting.options.uses(kBoundProbes);
  SearchResult result = search.search_together(replica, {.nodes = setting.node_limit}, [&] {
    if (setting.pause) setting.pause(search.work());
    if (probing) probes.take_turn(search.work());
    if (replica.progress != nullptr) replica.progress->report(probes.bound(), search.nodes(), 0);
  });
  result.bound = result.termination == Termination::Complete ? opponent.cutoff() : probes.bound();
  return result;
}

}  // namespace twostage::covering
