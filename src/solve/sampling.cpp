// The optimum of a sampled problem lies below the true optimum on average, so the mean over independent
// replications estimates a lower bound. The cost of any one decision lies above the true optimum, and a
// sample that had no part in choosing that decision estimates it without bias (Mak, Morton and Wood 1999).
//
// CVaR is the least of t + E(cost − t)⁺ / (1 − α) over t. The level t is chosen with the decision, which
// makes the upper estimate a plain mean again.
#include "solve/sampling.h"

#include <fmt/core.h>

#include "model/analysis.h"
#include "model/lower_levels.h"
#include "solve/analysis/evaluate.h"
#include "solve/analysis/reason.h"
#include "solve/estimate.h"
#include "util/error.h"
#include "util/log.h"
#include "util/quiet.h"

namespace twostage {
namespace {

constexpr int kLeastEvaluationSamples = 2000;
constexpr int kEvaluationSamplesPerSample = 10;
/// The fresh sample is drawn and solved in batches, so that its size costs no memory.
constexpr int kEvaluationBatch = 1000;
constexpr int kLeastSelectionSamples = 200;
constexpr std::size_t kMostPlottedCosts = 100'000;

void check_plan(const Problem& core, const SamplingPlan& plan, const Options& options) {
  require_two_levels(core, "--samples");
  if (plan.samples < 1 || plan.samples > kMostScenarios)
    throw InputError(fmt::format("--samples must lie between 1 and {}", kMostScenarios));
  const std::vector<Tail> tails = options.risk.tails();
  if (tails.empty() || std::ranges::count(tails, 1, &Tail::alpha) > 0) {
    throw InputError(
        fmt::format("no sample bounds --risk {} from above, since it depends on the worst case; use --risk "
                    "cvar with a high --alpha, or drop --samples",
                    options.risk.name));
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
                        std::max(plan.samples, std::min(kLeastSelectionSamples, evaluation_size_)))) {
    result_.status = Status::Sampled;
  }

  Result optimise() {
    for (int m = 0; m < plan_.replications && result_.status == Status::Sampled; ++m) replicate(m);
    if (result_.status == Status::Sampled) evaluate_choice();
    if (lower_.count() > 0) {
      result_.sampling = {plan_.samples,
                          lower_.count(),
                          upper_.count(),
                          plan_.confidence,
                          lower_.estimate(plan_.confidence),
                          upper_estimate()};
    }
    return finish();
  }

  Result estimate(const std::vector<double>& leader) {
    analysis_.given_decision = true;
    result_.statistics.engine = "evaluate";
    consider(leader);
    if (result_.status == Status::Sampled) evaluate_choice();
    result_.sampling = {upper_.count(),  0, upper_.count(), plan_.confidence, upper_estimate(),
                        upper_estimate()};
    return finish();
  }

 private:
  enum class Purpose : std::uint64_t { Replication, Selection, Evaluation };

  Problem draw(Purpose purpose, int number, int size) const {
    Problem problem = core_;
    problem.scenarios =
        distribution_.sample(size, options_.seed, (static_cast<std::uint64_t>(purpose) << 32) + number);
    return problem;
  }

  Estimate upper_estimate() const {
    return upper_.count() > 0 ? upper_.estimate(plan_.confidence) : Estimate{kInfinity};
  }

  Result finish() {
    result_.statistics.seconds = stop_.elapsed();
    if (result_.status == Status::Infeasible) {
      result_.bound = kInfinity;
      result_.sampling.reset();
      choice_.reset();
    }
    if (choice_ && upper_.count() == 0) {
      // The sample that chose a decision flatters it.
      choice_->objective = kInfinity;
      log::warn(
          "the run ended before the decision met a fresh sample, so it has no objective; `twostage "
          "evaluate --samples` estimates it");
    }
    if (choice_) result_.solution = std::make_shared<const Solution>(std::move(*choice_));
    result_.analysis = std::make_shared<const Analysis>(std::move(analysis_));
    return std::move(result_);
  }

  void explain(const Problem& sample, const std::vector<double>& leader, const Result& infeasible) {
    result_.reason = infeasible.reason.empty()
                         ? reason_for(infeasible.status, sample, leader, options_, stop_)
                         : infeasible.reason;
  }

  void replicate(int number) {
    log::info("Replication {} of {}, with {} samples.", number + 1, plan_.replications, plan_.samples);
    const Problem problem = draw(Purpose::Replication, number, plan_.samples);
    const Result sampled = solve(problem, options_, stop_);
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
      analysis_.replication_optima.push_back(sampled.bound);
      consider(sampled.solution->leader);
    } else {
      result_.status = sampled.status;
      if (sampled.status == Status::Infeasible) explain(problem, {}, sampled);
    }
    if (result_.status != Status::Sampled && tried_.empty() && sampled.solution) {
      choice_ = {sampled.solution->leader, {}, sampled.solution->objective};
    }
  }

  /// Null where the decision fails in some scenario. Sets the status where that, or a limit, ends the run.
  SharedSolution evaluate(const Problem& sample, const std::vector<double>& leader) {
    const log::Quiet quiet;
    const Result evaluation = evaluate_decision(sample, leader, options_, stop_);
    result_.statistics.subproblems += sample.scenario_count();
    if (evaluation.status == Status::Optimal) return evaluation.solution;
    if (evaluation.status == Status::Unbounded)
      throw InputError("the cost of a sampled scenario has no floor, so it has no mean; bound the variables");
    if (evaluation.status != Status::Infeasible || analysis_.given_decision)
      result_.status = evaluation.status;
    if (result_.status == Status::Infeasible) explain(sample, leader, evaluation);
    return nullptr;
  }

  /// All candidates meet the same selection sample, so that its noise cancels between them.
  void consider(const std::vector<double>& leader) {
    if (std::find(tried_.begin(), tried_.end(), leader) != tried_.end()) return;
    const SharedSolution solution = evaluate(selection_, leader);
    if (result_.status != Status::Sampled) return;
    tried_.push_back(leader);
    if (!solution || (choice_ && choice_->objective <= solution->objective)) return;
    choice_ = {solution->leader, {}, solution->objective};
    levels_.clear();
    for (const Tail& tail : tails_) levels_.push_back(value_at_risk(solution->replies, tail.alpha));
  }

  /// The least cost that CVaR gives weight to on the selection sample.
  double value_at_risk(const std::vector<Reply>& replies, double alpha) const {
    std::vector<double> costs;
    costs.reserve(replies.size());
    for (const Reply& reply : replies) costs.push_back(reply.leader_cost);
    const std::vector<double> weights = Risk{"cvar", alpha}.weights(selection_.scenarios, costs);
    double level = kInfinity;
    for (std::size_t s = 0; s < costs.size(); ++s) {
      if (weights[s] > 0) level = std::min(level, costs[s]);
    }
    return level;
  }

  double observed(double cost) const {
    double sum = 0;
    for (std::size_t k = 0; k < tails_.size(); ++k) {
      const auto [share, alpha] = tails_[k];
      sum += share * (alpha == 0 ? cost : levels_[k] + std::max(cost - levels_[k], 0.0) / (1 - alpha));
    }
    return sum;
  }

  void evaluate_choice() {
    log::info("Evaluating the best decision on {} fresh samples.", evaluation_size_);
    for (int batch = 0; choice_ && result_.status == Status::Sampled && upper_.count() < evaluation_size_;
         ++batch) {
      evaluate_batch(batch, *choice_);
    }
    if (choice_ || analysis_.given_decision) return;
    upper_ = {};
    log::warn(
        "every decision that was tried fails in some further scenario, so there is no upper estimate; raise "
        "--samples, or give the second stage penalised slack");
  }

  void evaluate_batch(int batch, Solution& choice) {
    const int size = std::min(kEvaluationBatch, evaluation_size_ - upper_.count());
    const Problem fresh = draw(Purpose::Evaluation, batch, size);
    const SharedSolution solution = evaluate(fresh, choice.leader);
    if (!solution && result_.status == Status::Sampled) choice_.reset();
    if (!solution) return;
    const double first_stage = core_.first_stage().objective(choice.leader);
    for (int s = 0; s < fresh.scenario_count(); ++s) {
      const auto times = static_cast<int>(std::lround(fresh.scenarios.probability(s) * size));
      const double cost = solution->replies[s].leader_cost;
      upper_.add(first_stage + observed(cost), times);
      if (analysis_.fresh_costs.size() < kMostPlottedCosts)
        analysis_.fresh_costs.push_back({first_stage + cost, static_cast<double>(times)});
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
  std::vector<Tail> tails_ = options_.risk.tails();
  std::vector<double> levels_;  ///< By tail: its value at risk for the chosen decision.
  Observations lower_;
  Observations upper_;
  Analysis analysis_;
  Result result_;
};

}  // namespace

Result solve_by_sampling(const Problem& core, const Distribution& distribution, const SamplingPlan& plan,
                         const Options& options, const Stop& stop) {
  check_plan(core, plan, options);
  return Sampler(core, distribution, plan, options, stop).optimise();
}

Result evaluate_by_sampling(const Problem& core, const Distribution& distribution, SamplingPlan plan,
                            const std::vector<double>& leader, const Options& options, const Stop& stop) {
  // The scenarios are drawn in batches, so their number has no limit.
  plan.evaluation_samples = plan.samples;
  plan.samples = std::min(plan.samples, kLeastEvaluationSamples);
  check_plan(core, plan, options);
  return Sampler(core, distribution, plan, options, stop).estimate(leader);
}

}  // namespace twostage
