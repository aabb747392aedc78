#pragma once

#include "model/budget.h"
#include "oracle/batches/partition.h"
#include "oracle/batches/realisation_lp.h"
#include "oracle/query.h"

namespace twostage::batches {

/// A range of scenarios with an LP of its own, so that its answers do not depend on the other batches.
class Batch {
 public:
  Batch(const Problem& problem, const Recourse& recourse, const BatchPlan& plan, int index, const Stop& stop);

  /// For the kinds Relaxation, Aggregates and Replies. Costs are means, given that a scenario of the batch
  /// happens.
  SubproblemResult answer(const Query& query);
  long solves() const { return lp_.solves(); }

 private:
  /// The most infeasible realisation that a pass has met.
  struct Violation {
    double amount = 0;
    Affine cut;
    std::vector<double> realisation;
  };

  SubproblemResult solve_scenarios();
  SubproblemResult solve_aggregates();
  SubproblemResult find_replies();
  LpStatus solve_scenario(int place, std::span<const double> realisation);
  void note_violation(std::span<const double> realisation, Violation& worst);
  Violation test_sentinels();
  SubproblemResult conclude(Outcome outcome, const DualSum& sum, Violation worst);

  const Recourse& recourse_;
  const Stop& stop_;
  BatchPlan plan_;
  int first_;
  int count_;
  RealisationLp lp_;
  Partition partition_;
  std::vector<Basis> bases_;             ///< By scenario, where memory allows.
  std::vector<StoredInverse> inverses_;  ///< Likewise, for the first scenarios.
  /// Realisations that have been infeasible, and so are tried before the others.
  std::vector<std::vector<double>> sentinels_;
  Budget bunching_{kBunching, Budget::kBackOff};
  bool bunches_served_ = false;  ///< In the last pass over all scenarios.
  long work_ = 0;
};

}  // namespace twostage::batches
