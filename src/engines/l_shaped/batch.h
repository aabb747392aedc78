#pragma once

#include "engines/l_shaped/cut_pool.h"
#include "engines/l_shaped/partition.h"
#include "engines/l_shaped/scenario_lp.h"
#include "model/result.h"

namespace twostage::l_shaped {

/// A range of scenarios with an LP and a model of its own, so that its results do not depend on the others.
class Batch {
 public:
  struct Settings {
    bool bunches = false;
    bool aggregates = false;
    bool keeps_bases = false;
  };
  struct Value {
    Outcome outcome = Outcome::Unknown;
    double cost = 0;  ///< Weighted by probability.
  };

  Batch(const Recourse& recourse, int first, int count, const Settings& settings, const Stop& stop);

  /// Solves every scenario, adds a cut to the model, and splits the parts where the duals differ.
  Value evaluate(const Tender& tender);
  /// As evaluate(), from the parts' means if it has any: a lower bound by Jensen's inequality.
  Value estimate(const Tender& tender);
  bool estimates_exactly() const { return partition_.parts.empty(); }
  /// Fills in this batch's replies. False if one is not found.
  bool find_replies(const Tender& tender, std::span<Reply> replies);

  const CostModel& model() const { return model_; }
  ScenarioLp& lp() { return lp_; }
  long work() const { return lp_.work() + work_; }
  long solves() const { return lp_.solves(); }
  int part_count() const { return estimates_exactly() ? count_ : static_cast<int>(partition_.parts.size()); }

 private:
  /// The most infeasible realisation that a pass has met.
  struct Violation {
    double amount = 0;
    std::vector<double> slope;
    std::vector<double> realisation;
  };

  LpStatus solve_scenario(int place, std::span<const double> realisation);
  void note_violation(std::span<const double> realisation, Violation& worst);
  Outcome test_sentinels();
  Value conclude(const DualSum& sum, Violation worst);

  const Recourse& recourse_;
  const Stop& stop_;
  int first_;
  int count_;
  Settings settings_;
  ScenarioLp lp_;
  CostModel model_;
  Partition partition_;
  std::vector<Basis> bases_;  ///< By scenario.
  /// Realisations that have been infeasible, and so are tried before the others.
  std::vector<std::vector<double>> sentinels_;
  long work_ = 0;
};

}  // namespace twostage::l_shaped
