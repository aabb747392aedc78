#include "solve/horizon/sddp.h"

#include <fmt/core.h>

#include <utility>

#include "backend/work_count.h"
#include "model/analysis.h"
#include "solve/estimate.h"
#include "solve/horizon/coarse_passes.h"
#include "solve/horizon/outcome_ranks.h"
#include "solve/solve.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace horizon {
namespace {

/// The passes end once the later half of them has raised the bound by less than this share, or the user's
/// gap.
constexpr double kStalledRise = tolerance::kTinyShare / 2;
/// With integer periods, the cuts of their MILPs begin once those of their LPs raise it by less than this.
constexpr double kStalledRelaxation = 0.005;
constexpr std::size_t kFewestPasses = 50;
/// Of a time limit, the most that the simulation takes.
constexpr double kSimulationShare = 0.12;
/// For the simulation after a signal, and for writing the result.
constexpr double kMomentSeconds = 0.3;
/// A period with more outcomes is sampled for the simulation.
constexpr double kMostSimulatedOutcomes = 10'000;

enum class Stream : std::uint64_t { Passes, Simulation };

bool is_sampled(const Distribution& law, int samples) {
  return samples > 0 && law.count() > samples;
}

class Sddp {
 public:
  Sddp(const Problem& problem, const Horizon& horizon, const HorizonPlan& plan, const Options& options,
       const Stop& stop)
      : problem_(problem),
        horizon_(horizon),
        plan_(plan),
        options_(options),
        stop_(stop),
        states_(find_states(problem, horizon)),
        models_(horizon.periods()),
        random_(options.seed) {}

  void train(Progress& progress) {
    const TechniqueRecord record;
    const std::vector<PeriodModel> parts =
        split_periods(problem_, horizon_, [&](int t) { return outcomes_to_train(t); });
    Periods periods(parts, models_, options_, stop_);
    OutcomeRanks ranks(parts, models_, options_, stop_);
    CoarsePasses coarse(parts, models_, options_, stop_);
    bool integer = false;
    for (int t = 1; t < periods.size() && options_.uses(kPeriodHulls); ++t)
      integer |= periods[t].is_integer();
    std::vector<double> bounds;  // after each true pass
    std::optional<Status> ending;
    for (long passes = 1; !ending; ++passes) {
      const double began = stop_.elapsed();
      Periods* const groups = coarse.next();
      ending = pass(periods, groups, ranks);
      coarse.record(std::exchange(rise_, 0));
      if (groups == nullptr) bounds.push_back(bound_);
      progress.count_subproblems(std::exchange(solves_, 0), stop_.elapsed() - began);
      progress.report(sampled_ ? -kInfinity : bound_, passes, known_cuts());
      if (integer && !whole_ && has_stalled(bounds, kFewestPasses / 2, kStalledRelaxation)) {
        whole_ = true;
        bounds.clear();
      }
      if (!ending) ending = limit_after(passes, bounds);
    }
    progress.finish();
    result_.status = *ending;
    result_.statistics = progress.statistics();
    result_.statistics.engine = kSddp;
    result_.statistics.techniques = record.uses();
    if (result_.status == Status::Infeasible)
      result_.reason = "Every first decision leads to a period and an outcome that have no solution.";
  }

  Result finish() {
    result_.bound = result_.status == Status::Infeasible ? kInfinity : sampled_ ? -kInfinity : bound_;
    if (result_.status != Status::Infeasible) simulate();
    result_.statistics.seconds = stop_.elapsed();
    result_.statistics.lp_work = finished_lp_work - earlier_work_;
    result_.analysis = std::make_shared<const Analysis>(std::move(analysis_));
    return std::move(result_);
  }

  Policy policy() const {
    Policy policy;
    for (int t = 1; t < horizon_.periods(); ++t)
      policy.periods.push_back({state_names(t), listed_cuts(models_[t].optimality, 0, states_[t].size()),
                                listed_cuts(models_[t].feasibility, 0, states_[t].size())});
    return policy;
  }

  void adopt(const Policy& policy) {
    if (std::ssize(policy.periods) + 1 != horizon_.periods())
      throw InputError(fmt::format("the policy has {} periods, and the model {}", policy.periods.size() + 1,
                                   horizon_.periods()));
    for (int t = 1; t < horizon_.periods(); ++t) {
      const Policy::Period& period = policy.periods[t - 1];
      if (period.state != state_names(t))
        throw InputError(fmt::format(
            "the policy was made for another model: its period {} depends on other columns", t + 1));
      add_cuts(models_[t], period);
    }
    result_.status = Status::Sampled;
    result_.statistics.engine = "evaluate";
    analysis_.given_decision = true;
  }

 private:
  std::vector<std::string> state_names(int period) const {
    std::vector<std::string> names;
    for (const int j : states_[period]) names.push_back(problem_.column_names[j]);
    return names;
  }

  ScenarioSet drawn(int period, int size, Stream stream) const {
    return horizon_.laws[period].sample(size, options_.seed,
                                        (static_cast<std::uint64_t>(stream) << 32) + period);
  }

  ScenarioSet outcomes_to_train(int period) {
    if (!is_sampled(horizon_.laws[period], plan_.samples)) return horizon_.laws[period].enumerate();
    sampled_ = true;
    return drawn(period, plan_.samples, Stream::Passes);
  }

  long known_cuts() const {
    long count = 0;
    for (const benders::CostModel& model : models_) count += model.size();
    return count;
  }

  /// It goes back over `groups`, unless that is null. Nothing where the passes may go on.
  std::optional<Status> pass(Periods& periods, Periods* groups, OutcomeRanks& ranks) {
    const Stop forward_clock;
    const long cuts = known_cuts();
    std::vector<std::vector<double>> states(1);  // by period, as far as the path has come
    Outcome outcome = Outcome::Optimal;
    for (int t = 0; t + 1 < periods.size() && outcome == Outcome::Optimal; ++t) {
      Period::Decision decision = periods[t].decide(states.back(), periods[t].draw(random_));
      outcome = decision.outcome;
      if (t == 0 && outcome == Outcome::Infeasible) return Status::Infeasible;
      if (t == 0) bound_ = std::max(bound_, decision.bound);
      if (outcome == Outcome::Optimal) states.push_back(std::move(decision.state));
    }
    path_seconds_ += (forward_clock.elapsed() - path_seconds_) / 10;
    const bool blocked = outcome == Outcome::Infeasible;
    for (int t = static_cast<int>(states.size()) - 1; t > 0 && is_settled(outcome); --t) {
      Period& period = groups != nullptr ? (*groups)[t] : periods[t];
      const std::vector<Period::Answer> answers = groups != nullptr
                                                      ? period.solve_share(states[t], 0, 1)
                                                      : ranks.solve(periods, t, states[t], whole_);
      const double before = models_[t].optimality.highest(states[t]).value;
      outcome = period.add_cut(states[t], answers, models_[t]);
      if (before > -kInfinity) rise_ += models_[t].optimality.highest(states[t]).value - before;
      solves_ += 1 + period.outcomes();
    }
    if (stop_.requested()) return status_after(stop_.reason());
    if (outcome == Outcome::Unbounded)
      throw InputError(
          "a period's cost has no floor, so the problem is unbounded or infeasible; bound its columns");
    if (outcome == Outcome::Unknown) return Status::Failed;
    // A new feasibility cut, a path that is blocked, or cuts that have yet to reach the start show that the
    // policy is not ready.
    if (groups == nullptr) ++passes_since_blocked_;
    if (known_cuts() > cuts && (blocked || outcome != Outcome::Optimal)) passes_since_blocked_ = 0;
    return std::nullopt;
  }

  static bool is_settled(Outcome outcome) {
    return outcome != Outcome::Unknown && outcome != Outcome::Unbounded;
  }

  bool has_stalled(std::span<const double> bounds, std::size_t fewest_passes, double least_rise) const {
    if (bounds.size() < fewest_passes || bound_ == -kInfinity) return false;
    const double size = std::max(options_.gap_floor, std::abs(problem_.user_objective(bound_)));
    return bound_ - bounds[bounds.size() / 2] <= least_rise * size;
  }

  std::optional<Status> limit_after(long passes, std::span<const double> bounds) const {
    if (bounds.size() >= kFewestPasses && 2 * passes_since_blocked_ >= bounds.size()) {
      if (bound_ == -kInfinity)
        throw InputError(
            "the cuts find no floor for the later periods' cost, so the problem may be unbounded; bound the "
            "columns that link the periods");
      const double least_rise = std::max(options_.gap, whole_ ? tolerance::kSmallShare : kStalledRise);
      if (has_stalled(bounds, kFewestPasses, least_rise)) return Status::Sampled;
    }
    if (passes >= options_.node_limit) return Status::NodeLimit;
    const double simulation = std::min(plan_.paths * path_seconds_, kSimulationShare * plan_.seconds);
    if (stop_.elapsed() + simulation + kMomentSeconds >= plan_.seconds) return Status::TimeLimit;
    return std::nullopt;
  }

  /// Its cost is infinite where the policy finds no way on, and not a number where it is stopped.
  SimulatedPath follow_path(Periods& periods, const Period::Decision& first, int number) {
    SimulatedPath path{.values = std::vector<double>(problem_.core.column_count())};
    Period::Decision decision = first;
    for (int t = 0; t < periods.size(); ++t) {
      // A fresh sample of a continuous law has one draw for each path.
      const int outcome = t == 0 ? 0 : horizon_.laws[t].laws.empty() ? periods[t].draw(random_) : number;
      if (t > 0) decision = periods[t].decide(decision.state, outcome);
      if (decision.outcome == Outcome::Infeasible) return {kInfinity};
      if (decision.outcome != Outcome::Optimal) return {std::numeric_limits<double>::quiet_NaN()};
      path.cost += decision.cost;
      path.steps.push_back({outcome, periods[t].probability(outcome)});
      for (std::size_t k = 0; k < decision.values.size(); ++k)
        path.values[periods[t].own_columns()[k]] = decision.values[k];
    }
    return path;
  }

  void list_stocks() {
    for (int t = 1; t < horizon_.periods(); ++t) {
      for (const int j : states_[t]) {
        if (horizon_.column_periods[j] == t - 1) analysis_.stocks.push_back({j, t - 1});
      }
    }
  }

  void keep(SimulatedPath path) {
    constexpr std::size_t kMostPathsOfAFan = 1000;
    analysis_.fresh_costs.push_back({path.cost, 1});
    for (Stock& stock : analysis_.stocks) {
      if (stock.values.size() < kMostPathsOfAFan) stock.values.push_back({path.values[stock.column], 1});
    }
    if (plan_.keeps_paths) analysis_.paths.push_back(std::move(path));
  }

  void simulate() {
    const bool stopped = stop_.requested();
    const Stop own_stop(stopped
                            ? kMomentSeconds
                            : std::max(kMomentSeconds, plan_.seconds - stop_.elapsed() - kMomentSeconds / 2));
    const auto outcomes_of = [&](int t) -> ScenarioSet {
      const Distribution& law = horizon_.laws[t];
      return law.count() > kMostSimulatedOutcomes ? drawn(t, plan_.paths, Stream::Simulation)
                                                  : law.enumerate();
    };
    Periods periods(split_periods(problem_, horizon_, outcomes_of), models_, {}, own_stop);
    for (int t = 0; t < periods.size(); ++t) periods[t].end_training();
    random_.seed(options_.seed + 1);
    const Period::Decision first = periods[0].decide({}, 0);
    if (first.outcome != Outcome::Optimal) return log::warn("the policy has no first decision");
    if (plan_.wants_duals) analysis_.duals = {problem_.core.row_count(), {{}}, periods[0].duals(first)};
    analysis_.column_periods = horizon_.column_periods;
    if (plan_.keeps_stocks) list_stocks();
    Observations costs;
    int blocked = 0;
    for (int number = 0; number < plan_.paths && !own_stop.requested() && stop_.requested() == stopped;
         ++number) {
      SimulatedPath path = follow_path(periods, first, number);
      if (std::isnan(path.cost)) break;
      blocked += path.cost == kInfinity ? 1 : 0;
      if (path.cost == kInfinity) continue;
      costs.add(path.cost);
      keep(std::move(path));
    }
    if (costs.count() + blocked < plan_.paths && result_.status == Status::Sampled)
      result_.status = stop_.requested()      ? status_after(stop_.reason())
                       : own_stop.requested() ? Status::TimeLimit
                                              : Status::Failed;
    if (blocked > 0)
      log::warn(
          "the policy finds no solution on {} of {} simulated paths, so it has no mean; give the later "
          "periods penalised slack",
          blocked, costs.count() + blocked);
    if (!options_.risk.is_expectation())
      log::warn(
          "the objective is the policy's plain mean, which is no estimate of its cost under --risk {}; the "
          "bound is that of the measure",
          options_.risk.name);
    const Estimate mean =
        costs.count() > 0 && blocked == 0 ? costs.estimate(plan_.confidence) : Estimate{kInfinity};
    result_.solution = std::make_shared<const Solution>(Solution{first.values, {}, mean.mean});
    result_.sampling = {sampled_ ? plan_.samples : 0,
                        0,
                        costs.count(),
                        plan_.confidence,
                        analysis_.given_decision ? mean : Estimate{bound_, 0},
                        mean};
  }

  const Problem& problem_;
  const Horizon& horizon_;
  const HorizonPlan& plan_;
  const Options& options_;
  const Stop& stop_;
  std::vector<std::vector<int>> states_;
  std::vector<benders::CostModel> models_;  ///< By period: of the cost from there on.
  std::mt19937_64 random_;
  const long earlier_work_ = finished_lp_work;
  bool sampled_ = false;
  bool whole_ = false;  ///< Whether the cuts use integrality.
  double bound_ = -kInfinity;
  double path_seconds_ = 0;
  long solves_ = 0;  ///< In the pass at hand.
  double rise_ = 0;  ///< Of the cuts, likewise.
  std::size_t passes_since_blocked_ = 0;
  Analysis analysis_;
  Result result_;
};

}  // namespace
}  // namespace horizon

Result solve_horizon(const Problem& problem, const Horizon& horizon, const HorizonPlan& plan,
                     const Options& options, const Stop& stop, Progress& progress,
                     const std::function<void(const Policy&)>& keep) {
  horizon::Sddp sddp(problem, horizon, plan, options, stop);
  sddp.train(progress);
  keep(sddp.policy());
  return sddp.finish();
}

Result evaluate_policy(const Problem& problem, const Horizon& horizon, const HorizonPlan& plan,
                       const Options& options, const Stop& stop, const Policy& policy) {
  horizon::Sddp sddp(problem, horizon, plan, options, stop);
  sddp.adopt(policy);
  return sddp.finish();
}

}  // namespace twostage
