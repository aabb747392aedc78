// The replies met so far, block by block, in a game that is about zero-sum.
//
// Blocks share no row, so any open reply of each makes an open reply of all. A few hundred replies a block
// thus refute far more decisions than were ever judged, with no solve. Where they do so by a margin, that is
// spent on replies that fewer moves can close.
#pragma once

#include "engines/zero_sum/cost_floor.h"
#include "oracle/oracle.h"
#include "search/covering/threats.h"

namespace twostage::zero_sum {

inline const Technique kRecombinedReplies{"recombined-replies", Technique::Kind::Bound};

/// `moved` has the binary linking columns of a decision that are not at rest, for any one choice of rests.
class OpenReplies {
 public:
  OpenReplies(const Problem& problem, const Risk& risk);

  /// Whether several blocks feel the decision. With one, the search's own threats know as much.
  bool has_many_blocks() const;
  /// `reply` has the scenario's columns, and is open under the decision.
  void add(int scenario, std::span<const double> decision, const ColumnSet& moved,
           std::span<const double> reply);
  /// What the known replies show the decision to cost.
  double least_cost(const ColumnSet& moved);
  /// The same once the scenarios have answered, in turn, and only until that reaches `enough`.
  double ask(Oracle& oracle, std::span<const double> decision, const ColumnSet& moved, double enough);
  /// After one of those two has reached `enough`: a threat that costs as much, with few escapes among `open`.
  covering::Threat threat(const ColumnSet& moved, const ColumnSet& open, double enough);
  /// As Lp::work().
  long work() const { return work_; }

 private:
  struct Part {
    LinkedBlock block;
    CostFloor floor;
    double least_cost;  ///< Over the bounds.
    covering::ThreatPool replies;
    std::vector<int> dearest_first;
    std::size_t chosen = 0;  ///< In that order; past the end for none.

    double cost(std::size_t rank) const {
      return rank < dearest_first.size() ? replies.cost(dearest_first[rank]) : least_cost;
    }
  };

  std::size_t first_open(const Part& part, std::size_t rank, const ColumnSet& moved, const ColumnSet& barred);
  double loss_by(int column, const ColumnSet& moved, double most);
  double withstand(const ColumnSet& moved, const ColumnSet& open, double margin);

  const Problem& problem_;
  const Risk& risk_;
  std::vector<Part> parts_;
  std::vector<std::size_t> first_parts_;                ///< By scenario, and one more.
  std::vector<double> fixed_costs_;                     ///< By scenario: of the columns that are in no block.
  std::vector<double> costs_;                           ///< By scenario, of the chosen replies.
  std::vector<double> weights_;                         ///< By scenario, for the threat at hand.
  ColumnSet barred_;                                    ///< The moves that it withstands.
  std::vector<std::pair<Part*, std::size_t>> changes_;  ///< What loss_by() would choose instead.
  int next_scenario_ = 0;
  long work_ = 0;
};

}  // namespace twostage::zero_sum
