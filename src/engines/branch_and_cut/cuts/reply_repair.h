// A bound on φ from a reply that follows the leader's binary columns. Global.
//
// Let ŷ be open at x̂. The repair of column i is a change Δ_i of ŷ that makes up for the flip of x_i. Where
// several flips move one column the same way, it moves by the longest of their steps. If no set of flips then
// breaks a row, this reply is open at every x, and  φ(x) ≤ d·ŷ + Σ_i (d·Δ_i)·|x_i − x̂_i|.
// A flip with no repair pays the most that d·y can rise. Interdiction cuts (Fischetti, Ljubić, Monaci and
// Sinnl 2019) are the case in which a repair drops a column; a linearised product follows its factor
// likewise. Needs binary linking columns.
#pragma once

#include "engines/branch_and_cut/relaxation.h"
#include "oracle/cached_milp.h"

namespace twostage::branch_and_cut {

/// φ(x) ≤ constant + slopes·x, the slopes being by ReplyRepair::columns().
struct ValueBound {
  double constant = 0;
  std::vector<double> slopes;

  static void fields(auto& archive, auto& bound) { archive(bound.constant, bound.slopes); }
};

class ReplyRepair {
 public:
  /// `columns` are the relaxation's. Its effort is added to `work`.
  ReplyRepair(const FollowerBlock& follower, std::span<const Column> columns, const Stop& stop, long& work);

  /// The block's linking columns, rising. Empty where one is not binary, or they share too many rows.
  const std::vector<int>& columns() const { return columns_; }
  /// `reply` is open at `decision`. The flips that are nearest to `point` get the first pick of the rows'
  /// room. Both are by leader column. Nothing where most flips have no repair.
  std::optional<ValueBound> bound(std::span<const double> decision, std::span<const double> reply,
                                  std::span<const double> point);

 private:
  /// What the repair of one linking column may change, as a small MILP.
  struct Neighbourhood {
    SparseVector tenders;            ///< The column's coefficients, by limit.
    std::vector<int> columns;        ///< The follower's, rising.
    std::vector<int> limits;         ///< All that hold the linking column or one of `columns`, rising.
    std::vector<SparseVector> rows;  ///< By `limits`, in `columns`.
    std::vector<double> most;        ///< Of each of those rows.
    std::unique_ptr<CachedMilp> solver;
  };

  void build(Neighbourhood& near);
  bool find_room(std::span<const double> decision, std::span<const double> reply);
  std::optional<double> repair(Neighbourhood& near, double flip, std::span<const double> reply);
  std::vector<double> best_change(Neighbourhood& near, std::span<const double> loads,
                                  std::span<const double> reply);
  bool reserve(const Neighbourhood& near, std::vector<double> loads, std::span<const double> change);
  bool credited(int limit, int move) const;

  const FollowerBlock& follower_;
  const Stop& stop_;
  long& work_;
  std::vector<int> columns_;
  std::vector<Neighbourhood> neighbourhoods_;  ///< By linking column.
  std::vector<std::vector<int>> limits_of_;    ///< By follower column.

  std::vector<double> room_;   ///< By limit: what the flips so far have left of its slack.
  std::vector<char> covered_;  ///< By limit: whether room has been set aside for the tenders of all flips.
  /// By limit, and last for the objective: the moves on whose help a flip relies. A column's two directions
  /// are two moves. A move happens only once, so it may help only one flip in each row.
  std::vector<std::vector<int>> credits_;
};

}  // namespace twostage::branch_and_cut
