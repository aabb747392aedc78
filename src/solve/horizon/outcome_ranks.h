// The outcomes of a period, spread over the MPI ranks. The first rank leads the passes. Each other one holds
// all periods too, and is told the new cuts along with the next state at which it needs them.
#pragma once

#include "model/packer.h"
#include "solve/horizon/period.h"
#include "util/communicator.h"

namespace twostage::horizon {

class OutcomeRanks {
 public:
  /// Sends the periods to the other ranks, if there are any.
  OutcomeRanks(const std::vector<PeriodModel>& models, std::span<const benders::CostModel> futures,
               const Options& options, const Stop& stop);
  OutcomeRanks(const OutcomeRanks&) = delete;
  OutcomeRanks& operator=(const OutcomeRanks&) = delete;
  ~OutcomeRanks();

  /// The answers of all outcomes of `period`, as Period::solve_share(). The share of a rank that has failed
  /// is solved here.
  std::vector<Period::Answer> solve(Periods& periods, int period, std::span<const double> state, bool whole);

 private:
  /// How many of a period's cuts the ranks have.
  struct Told {
    int cuts = 0;
    int feasibility_cuts = 0;
  };

  void ask(int period, std::span<const double> state, int shares, bool whole);

  const std::vector<PeriodModel>& models_;
  std::span<const benders::CostModel> futures_;
  std::vector<Told> told_;
  Cluster* cluster_;
  long run_ = 0;
  std::optional<Mailboxes> mailboxes_;
  std::optional<Communicator> group_;
};

/// A later rank's part, as the first has asked in `message`. A `signalled` that turns true stops the run.
void serve_outcomes(Cluster& cluster, messages::Unpacker& message, const std::atomic<bool>& signalled);

}  // namespace twostage::horizon
