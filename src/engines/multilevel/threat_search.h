// The hitting-set search for one level of several, such as a defender or an attacker.
//
// A threat holds binary columns of the level and of those above, and needs the problem of the levels below
// the follower to stay as it is. Against an opponent, the follower's search ends at the first reply that
// refutes the decision (Lozano and Smith 2017).
#pragma once

#include "engines/multilevel/lifted_threat.h"
#include "engines/multilevel/recursion.h"
#include "model/budget.h"
#include "search/covering/cover_search.h"

namespace twostage::multilevel {

inline const Technique kThreatSearch{"threat-search", Technique::Kind::Search};
inline const Technique kRefutation{"refutation", Technique::Kind::Search};
inline const Technique kKillerReplies{"killer-replies", Technique::Kind::Heuristic};

bool suits_threat_search(const Hierarchy& hierarchy, int level);

/// Keeps its threats and its best decisions from call to call.
class ThreatSearch final : covering::Opponent {
 public:
  ThreatSearch(Recursion& recursion, int level);

  /// The leader's search.
  SearchResult solve(Incumbent& incumbent, const Watch& watch);
  /// The search of a lower level, under the higher levels' columns in `point`. Complete also where the
  /// incumbent suffices. NodeLimit means that the problem is better left to the two-level engines.
  Termination reply(const Point& point, Incumbent& incumbent);

 private:
  double cutoff() const override { return incumbent_->suffices() ? -kInfinity : incumbent_->cutoff; }
  double floor() const override { return reply_floor_; }
  long work() const override { return recursion_.work(); }
  std::vector<covering::Threat> judge(const covering::Moves& moves, const ColumnSet& open,
                                      double enough) override;

  std::vector<covering::Threat> plain_threats(const covering::Moves& moves, double enough);
  std::optional<covering::Threat> lifted_threat(const covering::Moves& moves, ColumnSet open, double enough);
  Termination search_passes();
  Termination pass(const covering::CoverSearch::Goal& goal);
  void remember_killer();
  std::optional<double> reaction_cost(const MilpResult& reply);
  std::vector<RowSide> links_of(std::span<const Row> rows) const;
  bool always_holds(const RowSide& side, const Point& point) const;

  Recursion& recursion_;
  int index_;
  const Level& level_;
  const Level& follower_;
  std::optional<double> ratio_;  ///< Of this level's objective to the follower's.
  bool coupled_;
  /// Their tenders hold the binary columns of this level and those above, and the other part all the rest.
  std::vector<RowSide> follower_links_;
  std::vector<RowSide> coupling_links_;
  std::vector<RowSide> deep_links_;  ///< Of the levels below the follower.
  double reply_floor_;
  covering::CoverSearch search_;
  std::vector<double> context_;     ///< The higher levels' columns that are not binary, which threats assume.
  std::vector<ColumnSet> killers_;  ///< The moves of earlier replies, the latest first.
  /// By the moves that are left, less one. Empty where threats cannot be lifted.
  std::vector<Budget> liftings_;
  double judge_work_ = 0;  ///< A running mean, for plain threats.
  Budget probing_{Budget::kBackOff};
  Incumbent* incumbent_ = nullptr;
  bool unbounded_ = false;
};

}  // namespace twostage::multilevel
