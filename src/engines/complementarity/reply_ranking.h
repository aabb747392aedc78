// Takes a block's replies in the order of their *base cost*, which is their cost at the lowest prices.
//
// A follower pays no more in all than its safe reply costs, so a reply leaves the leader at most that less
// its base cost. Often only a handful of replies leave enough. But the LP of a packing or a cover is far
// cheaper than any reply, and cannot tell. So the follower's own solver finds the least base cost in the
// node's box, which bounds a column of the MILP. Where that bound holds the LP up, the tree branches on that
// reply's columns until it stands alone (Lawler 1972).
#pragma once

#include <map>

#include "engines/complementarity/single_level.h"
#include "model/technique.h"
#include "oracle/priced_follower.h"

namespace twostage::complementarity {

inline const Technique kReplyRanking{"reply-ranking", Technique::Kind::Branching};

class ReplyRanking {
 public:
  /// Finds the cheapest of all replies. Nothing unless the block is a priced choice of binaries whose base
  /// costs are finite. `interests` are by follower column.
  static std::optional<ReplyRanking> of(const PricedBlock& block, std::span<const Interest> interests,
                                        const SingleLevel& model, const Workers& workers, const Stop& stop);

  double least_cost() const { return found_.begin()->first; }
  /// How far the block's LP lies below that.
  double integrality_gap() const { return least_cost() - lp_cost_; }
  /// Adds the column of the base cost, which the calls below need.
  void add_to(SingleLevel& model);

  /// Whether the bound on the base cost holds up the node's LP.
  bool binds(Node& node) const;
  /// Raises that bound to the least base cost in the node's box. False if the LP's point stays.
  bool raise_bound(Node& node, double cutoff);
  /// Parts the cheapest reply of the node from others. False if that is not known, or is alone.
  bool branch(Node& node) const;
  /// As Lp::work().
  long work() const { return work_; }

 private:
  using BinaryReply = std::vector<bool>;

  ReplyRanking(const Workers& workers, const Stop& stop) : workers_(workers), stop_(stop) {}
  MilpResult solve(double cutoff);
  /// Returns the bound that it gives, which is at least `floor`.
  double remember(const MilpResult& cheapest, double floor);
  /// Null unless a reply in the node's box is known to attain the bound.
  const BinaryReply* cheapest_known(const Node& node) const;

  Workers workers_;
  const Stop& stop_;
  Milp base_;                 ///< The block, with its base costs.
  std::vector<int> columns_;  ///< The MILP's, by the block's.
  std::vector<int> watched_;  ///< Those of the block that have a price, or matter to the leader.
  int cost_column_ = -1;
  double lp_cost_ = 0;
  std::multimap<double, BinaryReply> found_;  ///< By the bound that each has given.
  long work_ = 0;
};

}  // namespace twostage::complementarity
