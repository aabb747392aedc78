// Reliability branching (Achterberg, Koch and Martin 2005): pseudo-costs, begun by strong branching.
#pragma once

#include <array>

#include "search/node_queue.h"

namespace twostage {

class Brancher {
 public:
  struct Choice {
    int column = -1;
    bool up_first = false;
    /// Lower bounds for the down and the up child, where strong branching has proven any.
    std::array<double, 2> bounds{-kInfinity, -kInfinity};
  };

  struct Mean {
    double sum = 0;
    int count = 0;
  };

  struct Lesson {
    int column = 0;
    int up = 0;
    Mean gains;
  };

  static constexpr int kProbePivots = 40;

  explicit Brancher(int columns) : history_(columns) {}

  /// Picks among the `fractional` columns at the LP's optimum. Ends early at a child that reaches `cutoff`.
  Choice choose(Lp& lp, std::span<const int> fractional, int reliability, double cutoff);
  /// Down and up, for the most promising of the `fractional` columns.
  std::array<double, 2> expected_rises(std::span<const double> point, std::span<const int> fractional) const;
  void learn(const Branch& branch, double objective);
  /// The expected gain of the bound for each unit that the column is moved.
  double rate(int column, bool up) const;

  /// What has been learnt since the last call, for the branchers of other replicas.
  std::vector<Lesson> lessons();
  void learn(std::span<const Lesson> lessons);

 private:
  double score(double down_gain, double up_gain) const;
  double estimate(int column, double value) const;
  double probe(Lp& lp, Choice& choice, double cutoff);

  std::vector<std::array<Mean, 2>> history_;
  std::vector<std::array<Mean, 2>> told_;  ///< The part of the history that the other replicas know.
  Mean overall_;
  std::vector<Entry> ranking_;
};

}  // namespace twostage
