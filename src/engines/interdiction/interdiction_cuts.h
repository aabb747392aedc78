// Where one block's mended replies come from, short of an exact solve, and how their bounds are lifted.
//
// Where the plain item a is in a reply and b is not, and b is no heavier in any side, b can stand in for a.
// With x_j for the blocker of j, that lifts the bound by (gain_b − gain_a)·(1 − x_b), or by gain_b·(x_a −
// x_b), for each of any disjoint pairs (Fischetti, Ljubić, Monaci and Sinnl 2019).
#pragma once

#include "engines/interdiction/priced_replies.h"
#include "model/options.h"
#include "search/packing/conflict_graph.h"

namespace twostage::interdiction {

inline const Technique kGreedyCuts{"greedy-cuts", Technique::Kind::Cut};
inline const Technique kTabuCuts{"tabu-cuts", Technique::Kind::Cut};
inline const Technique kLifting{"lifting", Technique::Kind::Cut};

/// Points begin with the leader's columns.
class InterdictionCuts {
 public:
  InterdictionCuts(const GainBlock& block, int leader_columns, const Options& options, const Stop& stop);

  /// A bound that exceeds `gain` at `point` by a fair share: from an earlier reply, from the greedy one or,
  /// where the block is a conflict graph, by tabu search. `thorough` tries much harder.
  std::optional<GainBound> seek(std::span<const double> point, double gain, bool thorough);
  /// From a reply of the oracle to the decision `point`. It is exact there.
  std::optional<GainBound> from_best_reply(std::span<const double> reply, std::span<const double> point);
  long work() const { return work_ + (priced_ ? priced_->work() : 0); }

 private:
  double blocked(int item, std::span<const double> point) const {
    return sum_at(block_.blockers[item], point);
  }
  void fill(std::span<const int> order, std::vector<double>& reply);
  std::optional<GainBound> from_pool(std::span<const double> point, double gain);
  std::optional<GainBound> greedily(std::span<const double> point);
  std::optional<GainBound> by_tabu_search(std::span<const double> point, double gain, bool thorough);
  std::optional<GainBound> bound_of(std::vector<double> reply, std::span<const double> point,
                                    bool keeps = false);
  void lift(std::span<const double> reply, std::span<const double> point, GainBound& bound);

  static constexpr int kMostWalks = 30;

  const GainBlock& block_;
  int leader_columns_;
  bool greedy_;
  bool lifting_;
  std::optional<packing::ConflictGraph> graph_;
  std::optional<PricedReplies> priced_;
  std::vector<double> density_;     ///< Gain per weight, with each side's weights relative to its limit.
  std::vector<int> densest_first_;  ///< The items that gain.
  /// Best replies with an item that several literals drop, and so with more than one tangent.
  std::vector<MendedReply> pool_;
  std::size_t kept_ = 0;
  /// Fewer while they fail, since the oracle must then answer all the same.
  int thorough_walks_ = kMostWalks;
  long work_ = 0;
};

/// Under the loosest tenders.
std::optional<packing::ConflictGraph> conflict_graph_of(const GainBlock& block);
/// Of each item, gain per weight.
std::vector<double> densities(const GainBlock& block);

}  // namespace twostage::interdiction
