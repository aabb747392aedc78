// A bilevel problem as one MILP, and the conditions that make a point of it a solution. Each block of each
// scenario states its optimality in one of three ways:
//
//   an LP           by its dual and complementary pairs                          lp_block.h
//   a route         by a list of the paths that can be shortest, and reply cuts  route_block.h
//   an integer one  by reply cuts, and pairs for its continuous columns          integer_block.h
//
// A product of two columns is a column of its own, tied to its factors in products.h.
#pragma once

#include "engines/complementarity/integer_block.h"
#include "engines/complementarity/reply_ranking.h"
#include "engines/complementarity/route_block.h"
#include "engines/engine.h"

namespace twostage::complementarity {

struct Conditions {
  SingleLevel model;
  std::vector<PricedBlock> lp_blocks;
  std::vector<RouteBlock> routes;
  std::vector<IntegerBlock> integer_blocks;
  std::vector<ReplyRanking> rankings;  ///< Of some of the integer blocks.
  std::vector<double> mean_costs;      ///< The leader's, by column, whatever its measure of risk.

  /// Whether pairs are all that a point of the MILP lacks.
  bool has_only_pairs() const;
  /// The replies that a point of the MILP stands for, without their costs.
  std::vector<Reply> replies_at(std::span<const double> point) const;
  /// The reply cuts of all blocks that `point` breaks. `box` is by column of the leader.
  ReplyCuts reply_cuts(std::span<const double> point, std::span<const Column> box, Separation effort,
                       const Stop& stop);
  /// Spent on the blocks, as Lp::work().
  long work() const;
};

/// Throws the InputError that asks for bounds on a `column` of the model.
[[noreturn]] void refuse_without_bound(const Problem& problem, const SingleLevel& model, int column);

/// Gives the checker the decision of `point` and, where there are prices, its replies too.
Checker::Check offer_point(Run& run, const Conditions& conditions, std::span<const double> point);

/// Throws InputError where a product needs a bound that does not follow. `workers` solve the integer blocks.
Conditions optimality_conditions(const Task& task, const Stop& stop, const Workers& workers = {});

}  // namespace twostage::complementarity
