// What a block's reaction costs the leader at least, from the bases of its LP under earlier decisions.
//
// A decision changes only the sides of the follower's rows, so an optimal basis stays optimal for as long as
// its point stays feasible. The best replies then keep each variable that has a reduced cost at its bound.
// The basis that is best for the leader on that face stays so too, and its cost is affine in the decision.
// This holds for an integer block as well, where the point is whole. Coupling rows and pessimism only raise
// the cost.
#pragma once

#include <memory>
#include <optional>

#include "backend/lp.h"
#include "model/links.h"
#include "model/technique.h"

namespace twostage::enumeration {

inline const Technique kStoredBases{"stored-bases", Technique::Kind::Bound};

/// Decisions are given by their steps, as in decisions.h.
class StoredBases {
 public:
  /// `leader` has the leader's columns, of which `columns` are the linking ones.
  StoredBases(const LinkedBlock& block, const Stage& stage, std::span<const Column> leader,
              std::span<const int> columns, const Stop& stop);

  /// Infinite where the block has no reply, and −∞ where nothing is known.
  double least_cost(const SparseVector& steps);
  /// As Lp::work().
  long work() const { return work_ + follower_->work() + (face_ ? face_->work() : 0); }

 private:
  /// One basis, as affine functions of the steps: each has its value at no step, and then a slope a column.
  struct Piece {
    std::vector<double> cost;
    std::vector<double> rooms;  ///< One function after another. The basis is feasible where none is negative.
  };

  double value_of(const double* function, const SparseVector& steps);
  bool holds(const Piece& piece, const SparseVector& steps);
  double solve(const SparseVector& steps);
  Lp* best_for_leader();
  std::vector<double> function_of(Lp& lp, const SparseVector& form, const SparseVector& steps);
  std::optional<Piece> piece_of(Lp& lp, const SparseVector& steps);

  const Stop& stop_;
  int places_;
  Milp milp_;  ///< A column for the steps at each place, and then the block's. Its costs are the leader's.
  SparseVector leader_cost_;
  double cost_scale_ = 0;  ///< The follower's largest.
  std::unique_ptr<Lp> follower_;
  std::unique_ptr<Lp> face_;
  std::vector<std::unique_ptr<Piece>> pieces_;  ///< The one that has served last comes first.
  std::vector<double> rates_;
  long hits_ = 0;
  long stored_ = 0;
  long work_ = 0;
};

}  // namespace twostage::enumeration
