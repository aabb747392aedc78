// A block with integer columns, whose optimality is enforced by reply cuts (Bui, Carvalho and Neto 2025).
#pragma once

#include "engines/complementarity/flip_search.h"
#include "engines/complementarity/refill.h"
#include "engines/complementarity/reply_cuts.h"
#include "engines/complementarity/single_level.h"
#include "model/technique.h"
#include "oracle/priced_follower.h"

namespace twostage::complementarity {

inline const Technique kFlipSearch{"flip-search", Technique::Kind::Heuristic};

class IntegerBlock {
 public:
  /// Adds the block's cost, and the cut of its best reply among those that pay no price without a bound.
  IntegerBlock(PricedBlock block, SingleLevel& model, const Options& options, const Workers& workers,
               const Stop& stop);

  bool is_knapsack() const { return follower.is_choice_of_binaries() && follower.milp.row_count() <= 1; }
  /// What it pays at most, under any decision. May be infinite.
  double most_cost() const { return most_cost_; }
  /// For each product, its price and the most that this can be while the product's column is in a best reply.
  const SparseVector& price_caps() const { return price_caps_; }
  void separate(std::span<const double> point, std::span<const Column> box, Separation effort,
                const Stop& stop, ReplyCuts& cuts);
  /// A reply that is good under `decision`, and perhaps not best; empty if none is found.
  std::vector<double> good_reply(std::span<const double> decision, const Stop& stop);
  /// As Lp::work().
  long work() const { return follower.work() + work_; }

  PricedBlock follower;

 private:
  /// Improves on the best known reply, unless that is below `cutoff` already.
  std::vector<double> search_by_flips(std::span<const double> costs, double cutoff);
  /// Begins at each known reply in turn, until one walk gets below `cutoff`. Empty if none does. It stands in
  /// for a proof, so it may take as long.
  std::vector<double> search_afresh(std::span<const double> costs, double cutoff, const Stop& stop);
  /// The next walks of that search: one, or one from each replica while they are in step.
  std::vector<FlipSearch::Walk> fresh_walks(std::span<const double> costs);
  /// The cut of the best reply at `point`, which may break it only once it is refilled.
  void separate_refilled(std::span<const double> point, const Stop& stop, ReplyCuts& cuts);
  Row cut_of(std::span<const double> reply) const;
  /// The best reply at the highest prices among those that are open under every decision; empty if there is
  /// none.
  std::vector<double> safe_reply(std::span<const Column> box, const Stop& stop);
  double price_cap(const Product& product, std::span<const Column> box, const Stop& stop) const;
  double replacement_cost(int column, std::span<const Column> box, const Stop& stop) const;

  Workers workers_;
  int cost_column_;
  double most_cost_ = kInfinity;
  SparseVector price_caps_;
  std::optional<FlipSearch> flips_;
  std::optional<Refill> refill_;
  std::vector<SparseVector> known_replies_;  ///< Kept for the flip search, and open under every decision.
  std::size_t walks_ = 0;                    ///< So far. It gives the next its seed and its start.
  long proof_work_ = 0;                      ///< That of the longest solve so far.
  long work_ = 0;
};

}  // namespace twostage::complementarity
