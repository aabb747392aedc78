#pragma once

#include <array>

#include "engines/benders/step_cut.h"
#include "engines/benders/techniques.h"
#include "model/budget.h"
#include "oracle/evaluator.h"
#include "oracle/query.h"

namespace twostage::benders {

/// A cut, and the best bound known at the decision at hand, which may lie above it.
struct BendersCut {
  Affine cut;
  double bound = -kInfinity;
  bool local = false;
};

std::vector<double> block_probabilities(const Problem& problem, const BatchPlan& batches);

/// What is known of each block's cost at one decision. A *block* is a scenario, or a batch of them, and a
/// *sweep* over the blocks raises their bounds.
///
/// Each block keeps its own global cuts. The master holds only sums of them; summing the highest ones anew at
/// another decision gives it the strength of one θ for each block, without an LP.
class BlockBounds {
 public:
  BlockBounds(const Problem& problem, const Options& options, Evaluator& evaluator,
              const BatchPlan& batches = {});

  /// No block costs less than `floor`.
  void allow_step_cuts(double floor);
  /// Forgets all but the global cuts, and starts from the highest of them at the decision that `point` begins
  /// with.
  void move_to(std::span<const double> point);
  /// Stays at the decision and drops its bounds and cuts, so that the next sweep keeps even lower ones.
  void forget();
  /// Asks the blocks in waves, the most promising first, until total() reaches `target`. A wave holds at
  /// least `least_share` of them. Optimal: every block was solved to the end. Cutoff: total() is a mere lower
  /// bound.
  Outcome sweep(Query::Kind kind, double target, const Box& box = {}, double least_share = 0);
  /// Sweeps the blocks' LPs: first their aggregates, where they have any, and then if need be all scenarios.
  Outcome relax(double target, double least_share = 0);
  /// Whether each scenario can afford an LP of its own, as Query::Kind::Rounding needs.
  bool can_round() const;
  /// Raises the bounds by step cuts, unless these have of late raised total() by less than `worthwhile`.
  void mix_steps(double worthwhile);
  /// Asks one block.
  SubproblemResult ask(Query::Kind kind, int block, const Box& box);
  /// For an LP recourse: each scenario's optimum at `point`, which stays apart from the decision. Empty where
  /// one is not found.
  std::vector<Reply> replies(std::span<const double> point);

  /// The risk measure of the bounds. Infinite where the decision is not allowed.
  double total() const { return total_; }
  std::span<const double> leader() const { return leader_; }
  std::span<const double> bounds() const { return bounds_; }
  int size() const { return static_cast<int>(bounds_.size()); }
  /// The sum over the blocks from `first` up to `last`, with the risk measure's weights.
  BendersCut combine(int first, int last) const;
  /// Where total() is infinite: cuts that are at most zero at every allowed decision.
  std::span<const BendersCut> feasibility_cuts() const { return feasibility_cuts_; }

  long work() const { return work_; }
  /// What one block's answer has cost on average, or 0.
  double mean_work(Query::Kind kind) const;
  /// Writes how many answers of each kind there were to the detailed log.
  void log_answers() const;

 private:
  /// How the blocks have answered one kind of query.
  struct Record {
    std::vector<double> gains;  ///< By block, the latest rises of its bound.
    long answers = 0;
    long work = 0;
  };

  bool batched() const { return batches_.count > 0; }
  int decision_size() const { return problem_.leader_columns + (batches_.excess.has_threshold() ? 1 : 0); }
  std::vector<int> in_turn() const;
  int wave_width(const Record& record) const;
  std::vector<int> by_promise(const Record& record) const;
  std::size_t wave_size(const Record& record, std::span<const int> waiting, std::size_t done,
                        double target) const;
  Outcome ask_wave(Query::Kind kind, const Box& box, std::span<const int> wave, double target);
  void take(Record& record, int block, SubproblemResult result);
  void weigh();

  const Problem& problem_;
  const Risk& risk_;
  LpTechniques techniques_;
  BatchPlan batches_;
  Evaluator& evaluator_;
  std::vector<double> probabilities_;
  bool fixed_weights_;
  std::vector<CutPool> pools_;
  std::optional<StepCutter> step_cutter_;
  Budget steps_{kStepCuts, Budget::kBackOff};
  std::array<Record, Query::kKinds> records_;
  std::optional<Basis> first_basis_;  ///< Of the first LP, from which all others start.
  int next_block_ = 0;
  long work_ = 0;

  std::vector<double> leader_;
  std::vector<double> bounds_;
  std::vector<double> stored_;    ///< The height of each block's highest stored cut.
  std::vector<BendersCut> cuts_;  ///< Each one's bound is its own value at the decision.
  std::vector<BendersCut> feasibility_cuts_;
  std::vector<double> weights_;
  double total_ = -kInfinity;
};

}  // namespace twostage::benders
