// Clique cuts (Padberg 1973; Atamtürk, Nemhauser and Savelsbergh 2000). A literal is a binary column or its
// complement, and two literals conflict where some row has no room for both. Of literals that conflict
// pairwise, at most one is 1. Cliques are grown greedily from each fractional literal. Global.
#pragma once

#include "search/cuts/candidates.h"

namespace twostage::cuts {

class ConflictGraph {
 public:
  explicit ConflictGraph(const LpVertex& vertex);
  void separate(const LpVertex& vertex, Candidates& candidates, const Stop& stop);

 private:
  void read_row(const LpVertex& vertex, int row, double sign);
  /// Stamps the neighbours of `literal`, and lists them if asked to.
  void visit_neighbours(int literal, std::vector<int>* list);
  std::vector<int> grow_clique(int seed, std::span<const double> values);

  /// Literal 2j is column j, and 2j + 1 its complement.
  std::vector<std::vector<int>> cliques_;
  std::vector<std::vector<int>> cliques_of_;  ///< By literal.
  std::vector<long> stamps_;                  ///< By literal.
  long stamp_ = 0;
  long effort_ = 0;
};

}  // namespace twostage::cuts
