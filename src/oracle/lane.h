#pragma once

#include <unordered_map>

#include "oracle/oracle.h"
#include "oracle/query.h"
#include "oracle/stage_lp.h"

namespace twostage {

class SwitchLifter;

/// Answers for its share of the scenarios, and keeps their warm LPs, their dual and primal functions and an
/// oracle. One thread at a time may use it. Its answers depend only on the questions that it was asked
/// before.
class Lane {
 public:
  /// `cache_share` is as for Oracle.
  explicit Lane(OracleSetting setting, double cache_share = 1);
  ~Lane();

  Finding answer(const Query& query, const Order& order);
  Oracle& oracle();
  bool met_unbounded_follower() const { return oracle_ && oracle_->met_unbounded_follower(); }

 private:
  class Seat;
  struct History;

  Seat& seat(int scenario);
  History& history(int scenario);
  Finding react(const Query& query, const Order& order);
  Finding relax(const Query& query, int scenario);
  Finding estimate(const Query& query, int scenario, double ceiling);
  Finding refine(const Query& query, const Order& order);
  Finding bound_value_function(const Query& query, int scenario);
  Finding dualise(const Query& query, int scenario);
  double ceiling_in(const Box& box, int scenario);

  OracleSetting setting_;
  double cache_share_;
  std::unique_ptr<Oracle> oracle_;
  std::unique_ptr<SwitchLifter> lifter_;
  std::vector<std::unique_ptr<Seat>> seats_;                     ///< One for each scenario, or one for all.
  std::unordered_map<int, std::unique_ptr<History>> histories_;  ///< By scenario.
};

}  // namespace twostage
