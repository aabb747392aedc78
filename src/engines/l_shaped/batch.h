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
  struct Tally {
    long work = 0;
    long solves = 0;
    bool estimates_exactly = true;
  };
  /// What a batch on another rank tells its stand-in on the first.
  struct News {
    Tally tally;
    std::vector<Affine> optimality_cuts;
    std::vector<Affine> feasibility_cuts;

    static void fields(auto& archive, auto& news) {
      archive(news.tally, news.optimality_cuts, news.feasibility_cuts);
    }
  };

  Batch(const Recourse& recourse, int first, int count, const Settings& settings, const Stop& stop);

  /// Solves every scenario, adds a cut to the model, and splits the parts where the duals differ.
  Value evaluate(const Tender& tender);
  /// As evaluate(), from the parts' means if it has any: a lower bound by Jensen's inequality.
  Value estimate(const Tender& tender);
  /// Each scenario's decisions. Fewer where one is not found.
  std::vector<std::vector<double>> find_replies(const Tender& tender);

  /// Since the last call.
  News take_news();
  void stand_in_for(News news);

  const CostModel& model() const { return model_; }
  ScenarioLp& lp() { return lp_; }
  Tally tally() const;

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
  std::array<int, 2> cuts_told_{};
  std::optional<Tally> remote_tally_;
};

}  // namespace twostage::l_shaped
