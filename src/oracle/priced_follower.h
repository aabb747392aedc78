// The follower of a problem with prices, whose costs depend on the leader's decision.
#pragma once

#include "backend/lp.h"
#include "model/links.h"
#include "model/prices.h"
#include "model/result.h"
#include "search/milp_solver.h"

namespace twostage {

/// One block of one scenario's follower. Its columns and rows are numbered within the block.
class PricedBlock : public LinkedBlock {
 public:
  PricedBlock(LinkedBlock block, const Problem& problem, const Stage& stage);

  bool has_integer_column() const { return std::ranges::any_of(milp.columns, &Column::integer); }
  /// Whether all its columns are binary, and every decision leaves it the same replies.
  bool is_choice_of_binaries() const;
  std::vector<double> costs_at(std::span<const double> decision) const;
  /// The most that each column costs over the prices in `box`, or the least.
  std::vector<double> extreme_costs(std::span<const Column> box, bool most) const;
  /// The block's own problem under `decision`.
  Milp problem_at(std::span<const double> decision) const;
  /// An LP stays warm from one call to the next.
  MilpResult best_reply(std::span<const double> decision, const Stop& stop, const MilpLimits& limits = {});
  /// As Lp::work().
  long work() const { return work_; }

  /// Of the follower's objective. `left` is the leader's column, and `right` the block's.
  std::vector<Product> products;
  /// `column` is the core's, and `row` the block's.
  std::vector<ShadowPrice> shadow_prices;
  /// By row: its entries in the leader's columns.
  std::vector<SparseVector> tenders;

 private:
  std::unique_ptr<Lp> lp_;
  long work_ = 0;
};

/// The blocks of the stage's scenario, with or without prices. Shadow prices are in none of them. A priced
/// row that holds no free column of the follower is a block of its own.
std::vector<PricedBlock> priced_blocks(const Problem& problem, const Stage& stage);

/// The follower's costs in the stage's scenario, at the prices of `decision`.
std::vector<double> follower_costs_at(const Problem& problem, const Stage& stage,
                                      std::span<const double> decision);

/// Adds what the products give to the costs of a reply that price() has priced.
void add_products(const Problem& problem, std::span<const double> decision, Reply& reply);
/// What the products of two of the leader's columns cost.
double first_stage_products(const Problem& problem, std::span<const double> decision);

}  // namespace twostage
