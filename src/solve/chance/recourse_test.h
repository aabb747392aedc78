#pragma once

#include "backend/lp.h"
#include "solve/chance/sides.h"

namespace twostage::chance {

/// Tells whether a decision leaves a feasible second stage, for an LP in which only the sides are random.
/// Where it does not, a Farkas ray gives a linear form, and what each scenario asks of it (Luedtke 2014).
class RecourseTest {
 public:
  struct Refusal {
    SparseVector form;          ///< Over the first stage, with a largest coefficient of 1.
    std::vector<double> sides;  ///< By scenario.
  };

  RecourseTest(const Problem& problem, const Stop& stop);

  void set_decision(std::span<const double> decision);
  /// Optimal, Infeasible or Unknown. With `waived`, the chance constraints are left out.
  Outcome test(int scenario, bool waived);
  /// After Infeasible.
  Refusal refusal() const;
  long work() const { return lp_->work() + work_; }

 private:
  Interval sides_of(int scenario, int row, bool waived) const;
  bool last_reply_serves(int scenario, bool waived) const;

  const Problem& problem_;
  std::vector<SparseVector> tenders_;         ///< By second-stage row: its entries in the first stage.
  std::vector<std::vector<Interval>> sides_;  ///< By scenario and row.
  std::vector<bool> is_chance_;
  std::vector<double> taken_;  ///< By row: what the decision takes of it.
  std::vector<double> rooms_;  ///< By row: how far an LP may have left the decision outside it.
  std::vector<std::vector<double>>
      activities_;  ///< By scenario and row: of its last reply, if it has had one.
  std::unique_ptr<Lp> lp_;
  long work_ = 0;
};

}  // namespace twostage::chance
