// The optimum of a sampled problem lies below the true optimum on average, so the mean over independent
// replications estimates a lower bound. The cost of any one decision lies above the true optimum, and a
// sample that had no part in choosing that decision estimates it without bias (Mak, Morton and Wood 1999).
//
// CVaR is the least of t + E(cost − t)⁺ / (1 − α) over t. The level t is chosen with the decision, which
// makes the upper estimate a plain mean again.
#include "solve/sampling.h"

#include <fmt/core.h>

#include "solve/estimate.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

constexpr int kLeastEvaluationSamples = 2000;
constexpr int kEvaluationSamplesPerSample = 10;
/// The fresh sample is drawn and solved in batches, so that its size costs no memory.
constexpr int kEvaluationBatch = 1000;
constexpr int kLeastSelectionSamples = 200;

void check_plan(const SamplingPlan& plan, const Options& options) {
  if (plan.samples < 1 || plan.samples > kMostScenarios)
    throw InputError(fmt::format("--samples must lie between 1 and {}", kMostScenarios));
  if (plan.replications < 1) throw InputError("--replications must be at least 1");
  if (plan.evaluation_samples < 0) throw InputError("the size of the evaluation sample must not be negative");
  if (!(plan.confidence > 0 && plan.confidence < 1))
    throw InputError("the confidence level must lie between 0 and 1");
  if (options.risk.kind == Risk::Kind::WorstCase) {
    throw InputError(
        "no sample bounds the worst case from above; use --risk cvar with a high --alpha, or drop --samples");
  }
}

class Sampler {
 public:
  Sampler(const Problem& core, const Distribution& distribution, const SamplingPlan& plan,
          const Options& options, const Stop& stop)
      : core_(core),
        distribution_(distribution),
        plan_(plan),
        options_(options),
        stop_(stop),
        evaluation_size_(plan.evaluation_samples > 0
                             ? plan.evaluation_samples
                             : std::max(kLeastEvaluationSamples, kEvaluationSamplesPerSample * plan.samples)),
        selection_(draw(Purpose::Selection, 0,
                        std::max(plan.samples, std::min(kLeastSelectionSamples, evaluation_size_)))) {}

  Result run() {
    result_.status = Status::Sampled;
    for (int m = 0; m < plan_.replications && result_.status == Status::Sampled; ++m) replicate(m);
    if (result_.status == Status::Sampled) evaluate_choice();
    if (result_.status == Status::Infeasible) return {Status::Infeasible, {}, kInfinity, {}, statistics()};
    if (lower_.count() > 0) {
      result_.sampling = {plan_.samples,
                          lower_.count(),
                          upper_.count(),
                          plan_.confidence,
                          lower_.estimate(plan_.confidence),
                          upper_.count() > 0 ? upper_.estimate(plan_.confidence) : Estimate{kInfinity}};
    }
    if (choice_ && upper_.count() == 0)
      log::warn("the objective comes from the sample that chose the decision, and not from a fresh one");
    if (choice_) result_.solution = std::make_shared<const Solution>(std::move(*choice_));
    result_.statistics = statistics();
    return std::move(result_);
  }

 private:
  enum class Purpose : std::uint64_t { Replication, Selection, Evaluation };

  Problem draw(Purpose purpose, int number, int size) const {
    Problem problem = core_;
    problem.scenarios =
        distribution_.sample(size, options_.seed, (static_cast<std::uint64_t>(purpose) << 32) + number);
    return problem;
  }

  Statistics statistics() const {
    Statistics total = result_.statistics;
    total.seconds = stop_.elapsed();
    return total;
  }

  void replicate(int number) {
    log::info("Replication {} of {}, with {} samples.", number + 1, plan_.replications, plan_.samples);
    const Result sampled = solve(draw(Purpose::Replication, number, plan_.samples), options_, stop_);
    result_.statistics.engine = sampled.statistics.engine;
    result_.statistics.nodes += sampled.statistics.nodes;
    result_.statistics.cuts += sampled.statistics.cuts;
    result_.statistics.subproblems += sampled.statistics.subproblems;
    if (sampled.status == Status::Unbounded) {
      throw InputError(
          "a sampled problem is unbounded, which the whole one need not be; bound the variables or raise "
          "--samples");
    }
    if (sampled.status == Status::Optimal && sampled.solution) {
      lower_.add(sampled.bound);
      consider(sampled.solution->leader);
    } else {
      result_.status = sampled.status;
    }
    if (result_.status != Status::Sampled && tried_.empty() && sampled.solution) {
      choice_ = {sampled.solution->leader, {}, sampled.solution->objective};
    }
  }

  /// Sets the status where the evaluation gives no answer.
  Evaluation evaluate(const Problem& problem, const std::vector<double>& leader) {
    const Structure structure = analyse(problem);
    Evaluation evaluation = Evaluator(problem, structure, options_, stop_).evaluate(leader);
    result_.statistics.subproblems += problem.scenario_count();
    if (evaluation.outcome == Outcome::Unbounded)
      throw InputError("the cost of a sampled scenario has no floor, so it has no mean; bound the variables");
    if (evaluation.outcome == Outcome::Unknown) result_.status = status_after(stop_.reason());
    return evaluation;
  }

  /// All candidates meet the same selection sample, so that its noise cancels between them.
  void consider(const std::vector<double>& leader) {
    if (std::find(tried_.begin(), tried_.end(), leader) != tried_.end()) return;
    const Evaluation evaluation = evaluate(selection_, leader);
    if (evaluation.outcome == Outcome::Unknown) return;
    tried_.push_back(leader);
    if (evaluation.outcome != Outcome::Optimal) return;
    if (choice_ && choice_->objective <= evaluation.solution.objective) return;
    choice_ = {leader, {}, evaluation.solution.objective};
    level_ = value_at_risk(evaluation.solution.replies);
  }

  /// The least cost that the risk measure gives weight to on the selection sample.
  double value_at_risk(const std::vector<Reply>& replies) const {
    std::vector<double> costs;
    costs.reserve(replies.size());
    for (const Reply& reply : replies) costs.push_back(reply.leader_cost);
    const std::vector<double> weights = options_.risk.weights(selection_.scenarios, costs);
    double level = kInfinity;
    for (std::size_t s = 0; s < costs.size(); ++s) {
      if (weights[s] > 0) level = std::min(level, costs[s]);
    }
    return level;
  }

  double observed(double cost) const {
    if (options_.risk.kind == Risk::Kind::Expectation || options_.risk.alpha == 0) return cost;
    return level_ + std::max(cost - level_, 0.0) / (1 - options_.risk.alpha);
  }

  void evaluate_choice() {
    log::info("Evaluating the best decision on {} fresh samples.", evaluation_size_);
    for (int batch = 0; choice_ && result_.status == Status::Sampled && upper_.count() < evaluation_size_;
         ++batch) {
      evaluate_batch(batch, *choice_);
    }
    if (choice_) return;
    upper_ = {};
    log::warn(
        "every decision that was tried fails in some further scenario, so there is no upper estimate; raise "
        "--samples, or give the second stage penalised slack");
  }

  void evaluate_batch(int batch, Solution& choice) {
    const int size = std::min(kEvaluationBatch, evaluation_size_ - upper_.count());
    const Problem fresh = draw(Purpose::Evaluation, batch, size);
    const Evaluation evaluation = evaluate(fresh, choice.leader);
    if (evaluation.outcome == Outcome::Infeasible) choice_.reset();
    if (evaluation.outcome != Outcome::Optimal) return;
    const double first_stage = core_.first_stage().objective(choice.leader);
    for (int s = 0; s < fresh.scenario_count(); ++s) {
      const auto times = static_cast<int>(std::lround(fresh.scenarios[s].probability * size));
      upper_.add(first_stage + observed(evaluation.solution.replies[s].leader_cost), times);
    }
    choice.objective = upper_.mean();
  }

  const Problem& core_;
  const Distribution& distribution_;
  const SamplingPlan& plan_;
  const Options& options_;
  const Stop& stop_;
  int evaluation_size_;
  Problem selection_;
  std::vector<std::vector<double>> tried_;
  std::optional<Solution> choice_;
  double level_ = 0;  ///< CVaR's t for the chosen decision.
  Observations lower_;
  Observations upper_;
  Result result_;
};

}  // namespace

Result solve_by_sampling(const Problem& core, const Distribution& distribution, const SamplingPlan& plan,
                         const Options& options, const Stop& stop) {
  check_plan(plan, options);
  return Sampler(core, distribution, plan, options, stop).run();
}

}  // namespace twostage
