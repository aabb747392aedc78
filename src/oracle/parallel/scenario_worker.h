#pragma once

#include <unordered_map>

#include "oracle/functions/stage_lp.h"
#include "oracle/oracle.h"
#include "oracle/query.h"

namespace twostage {

/// Answers for its share of the scenarios, and keeps their warm LPs, their dual and primal functions and an
/// oracle. One thread at a time may use it. Its answers depend only on the questions that it was asked
/// before.
class ScenarioWorker {
 public:
  /// `cache_share` is as for Oracle.
  explicit ScenarioWorker(OracleSetting setting, double cache_share = 1);
  ~ScenarioWorker();

  SubproblemResult answer(const Query& query, const Subproblem& subproblem);
  Oracle& oracle();
  bool met_unbounded_follower() const { return oracle_ && oracle_->met_unbounded_follower(); }

 private:
  class ScenarioLps;
  struct History;

  ScenarioLps& lps(int scenario);
  History& history(int scenario);
  std::optional<Reply> least_reply(const Query& query, int scenario);
  SubproblemResult react(const Query& query, const Subproblem& subproblem);
  SubproblemResult relax(const Query& query, int scenario);
  SubproblemResult round(const Query& query, int scenario);
  SubproblemResult refine(const Query& query, const Subproblem& subproblem);
  SubproblemResult bound_value_function(const Query& query, int scenario);
  SubproblemResult dualise(const Query& query, int scenario);
  double ceiling_in(const Box& box, int scenario);

  OracleSetting setting_;
  double cache_share_;
  std::unique_ptr<Oracle> oracle_;
  bool lps_for_all_;
  bool may_have_least_element_;
  std::unique_ptr<ScenarioLps> shared_lps_;  ///< For the scenarios that have none of their own.
  std::unordered_map<int, std::unique_ptr<History>> histories_;  ///< By scenario.
};

}  // namespace twostage
