#pragma once

#include <deque>
#include <random>

#include "engines/benders/master_lp.h"
#include "model/options.h"
#include "model/random_numbers.h"
#include "model/technique.h"
#include "solve/horizon/period_model.h"

namespace twostage::horizon {

inline const Technique kPeriodHulls{"period-hulls", Technique::Kind::Cut};

/// One period's LP, for any of its outcomes and any incoming state, plus the cuts on what follows it.
class Period {
 public:
  struct Decision {
    Outcome outcome = Outcome::Unknown;
    std::vector<double> values;  ///< Of the period's own columns.
    double cost = 0;             ///< Of those.
    double bound = -kInfinity;   ///< On the cost from here on.
    std::vector<double> state;   ///< The next period's.
  };

  /// What one outcome's LP says of a state. If Optimal, its cost has this value and slope there. If
  /// Infeasible, they are those of a feasibility cut. Cutoff: the later periods have no bound yet.
  struct Answer {
    Outcome outcome = Outcome::Unknown;
    double value = -kInfinity;
    std::vector<double> slope;

    static void fields(auto& archive, auto& answer) { archive(answer.outcome, answer.value, answer.slope); }
  };

  /// `future` is null for the last period.
  Period(const PeriodModel& model, const Options& options, const benders::CostModel* future,
         const Stop& stop);

  std::span<const int> own_columns() const { return own_columns_; }
  bool is_integer() const { return std::ranges::any_of(milp_.columns, &Column::integer); }
  int outcomes() const { return static_cast<int>(probabilities_.size()); }
  double probability(int outcome) const { return probabilities_[outcome]; }
  /// By the probabilities at first, and after add_cut() half by the risk measure's weights.
  int draw(std::mt19937_64& random) const;
  /// What this period costs at least, by its bounds alone.
  double least_cost() const;
  /// No state lets the later periods cost less.
  void set_future_floor(double floor) { future_floor_ = floor; }
  /// No more cuts will come.
  void end_training() { trains_ = false; }

  /// The best decision by the cuts, whole where it has to be.
  Decision decide(std::span<const double> state, int outcome);
  /// After decide(): of the period's rows, with its integer columns as they were decided.
  std::vector<double> duals(const Decision& decision);
  /// Into how many shares it pays to divide the outcomes, for so many workers.
  int shares_among(int workers) const;
  /// Solves the LPs of one share of the outcomes at `state`, on the threads. With `whole`, the answers use
  /// integrality too.
  std::vector<Answer> solve_share(std::span<const double> state, int share, int shares, bool whole = false);
  /// `answers` has those of all shares, in their order. Raises `model` by their cut under the worst weights
  /// of the risk measure, or by their feasibility cuts. Returns the weakest of their outcomes.
  Outcome add_cut(std::span<const double> state, std::span<const Answer> answers, benders::CostModel& model);

 private:
  void order_outcomes();
  Milp milp_in(int outcome) const;
  benders::MasterLp& prepare(int lane, std::span<const double> state, int outcome);
  LpStatus solve_lane(int lane);
  Answer answer(int lane, std::span<const double> state, int outcome);
  void raise_by_integrality(const benders::MasterLp& master, std::span<const double> state, int outcome,
                            Answer& answer) const;

  const Stop& stop_;
  int threads_;
  Risk risk_;
  int incoming_;
  std::vector<Column> state_ranges_;
  std::vector<int> own_columns_;
  Milp milp_;                  ///< Its first columns are the incoming state.
  std::vector<int> outgoing_;  ///< The columns of `milp_` that make up the next state.
  const benders::CostModel* future_;
  double future_floor_ = -kInfinity;
  std::vector<Change> random_numbers_;  ///< In the indices of `milp_`.
  std::vector<std::vector<double>> realisations_;
  std::vector<double> probabilities_;
  std::vector<double> interest_;  ///< By outcome: how often it is drawn.
  std::vector<int> order_;        ///< Of the outcomes, with like ones next to each other.
  bool random_matrix_ = false;
  /// Each *lane* is an LP for a range of the ordered outcomes: one for each thread, or with a random matrix
  /// one for each outcome.
  std::vector<std::unique_ptr<benders::MasterLp>> lanes_;
  std::vector<long> solves_at_wall_;  ///< By lane, since its box was last widened.
  bool trains_ = true;
};

class Periods {
 public:
  /// `futures` has, by period, the cuts on the cost from there on. It must outlive the object.
  Periods(std::span<const PeriodModel> models, std::span<const benders::CostModel> futures,
          const Options& options, const Stop& stop);

  Period& operator[](int period) { return periods_[period]; }
  int size() const { return static_cast<int>(periods_.size()); }

 private:
  std::deque<Period> periods_;
};

/// The cuts of `pool` from number `first` on.
std::vector<Policy::Cut> listed_cuts(const benders::CutPool& pool, int first, std::size_t state_size);
void add_cuts(benders::CostModel& model, const Policy::Period& period);

}  // namespace twostage::horizon
