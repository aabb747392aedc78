#include "solve/chance/chance.h"

#include <fmt/core.h>

#include "model/stage.h"
#include "search/milp_solver.h"
#include "solve/analysis/evaluate.h"
#include "solve/chance/equivalent.h"
#include "solve/chance/mixing_search.h"
#include "solve/judged.h"
#include "util/error.h"
#include "util/log.h"
#include "util/quiet.h"

namespace twostage::chance {
namespace {

using Decision = std::vector<double>;

constexpr std::string_view kMixing = "mixing";

void require_expectation(const Options& options) {
  if (!options.risk.is_expectation())
    throw InputError(fmt::format("--risk {} does not go with chance constraints, which take the expectation",
                                 options.risk.name));
}

/// The first group that `waivers` leave below its level.
std::optional<std::size_t> missed_group(const Problem& problem, const Waivers& waivers) {
  const std::vector<ChanceGroup>& groups = problem.chance_constraints->groups;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (1 - achieved_level(problem, waivers[g]) > groups[g].allowance()) return g;
  }
  return std::nullopt;
}

std::string shortfall_text(const Problem& problem, const Waivers& waivers, std::size_t group) {
  const ChanceGroup& missed = problem.chance_constraints->groups[group];
  return fmt::format(
      "the chance constraint with the row {} holds with a probability of {:.6g}, below its level of {:.6g}",
      problem.row_names[missed.rows.front()], achieved_level(problem, waivers[group]), missed.level);
}

/// Once the waivers are settled the problem is an ordinary one, whose checker and judge have the last word.
Result judged(const Problem& problem, const Decision& decision, const Waivers& waivers,
              const Options& options, const Stop& stop) {
  const log::Quiet quiet;
  return twostage::evaluate_decision(with_waivers(problem, waivers), decision,
                                     {.threads = options.threads,
                                      .scenario_ranks = options.scenario_ranks,
                                      .cbc_oracle = options.cbc_oracle},
                                     stop);
}

SharedSolution judged_solution(const Problem& problem, const Decision& decision, const Waivers& waivers,
                               const Options& options, const Stop& stop) {
  if (missed_group(problem, waivers)) return nullptr;
  const Result result = judged(problem, decision, waivers, options, stop);
  return result.status == Status::Optimal ? result.solution : nullptr;
}

Result solve_equivalent(const OwnRun& run) {
  const Problem& problem = run.problem;
  Problem milp = equivalent_milp(problem, run.stop);
  if (run.stop.requested()) return run.result(-kInfinity);
  const auto offer = [&](const SharedSolution& whole) {
    if (!whole) return;
    const Decision decision(whole->leader.begin(), whole->leader.begin() + problem.leader_columns);
    if (const SharedSolution solution =
            judged_solution(problem, decision, waivers_in(problem, whole->leader), run.options, run.stop))
      run.incumbent.offer(solution);
  };
  Options own = run.options;
  own.gap /= 2;
  own.start.clear();
  own.debug_solution.clear();
  Progress progress(milp, run.progress, Progress::Relaxation{});
  Result result = twostage::solve(milp, own, run.stop, {offer, &progress, run.has_ranks});
  if (result.status == Status::Unbounded) return result;
  offer(result.solution);
  run.progress.report(std::min(result.bound, run.incumbent.value()), result.statistics.nodes,
                      result.statistics.cuts);
  return run.result(
      result.status == Status::Infeasible && !run.incumbent.solution() ? kInfinity : result.bound,
      result.status == Status::NodeLimit ? result.status : Status::Failed);
}

SearchResult search_with_replicas(const OwnRun& run) {
  const OwnReplicas replicas(run);
  const Offer offer = [&](const Decision& decision, const Waivers& waivers) -> std::optional<double> {
    const SharedSolution solution =
        judged_solution(run.problem, decision, waivers, replicas.options(), run.stop);
    if (!solution) return std::nullopt;
    run.incumbent.offer(solution);
    return run.incumbent.cutoff();
  };
  return search_by_mixing(run, replicas, offer);
}

Result solve_by_mixing(const OwnRun& run) {
  const SearchResult search = search_with_replicas(run);
  if (search.termination == Termination::Failed || search.termination == Termination::Unbounded) {
    log::info("The deterministic equivalent takes over, since the search by mixing inequalities has failed.");
    return solve_equivalent(run);
  }
  const double bound = search.termination == Termination::Complete
                           ? std::max(search.bound, run.incumbent.cutoff())
                           : search.bound;
  run.progress.report(std::min(bound, run.incumbent.value()), search.nodes, search.cuts);
  return run.result(bound, Status::NodeLimit);
}

/// What the second stage of each scenario costs under one decision, with some of the groups waived.
class WaiverCosts {
 public:
  WaiverCosts(const Problem& problem, const Decision& decision, const Stop& stop)
      : problem_(problem), decision_(decision), stop_(stop), stage_(problem) {}

  /// Infinite where there is no reply, and NaN where that is not known.
  double cost(int scenario, const std::function<bool(std::size_t group)>& is_waived) {
    stage_.select(scenario);
    Milp reply = stage_.follower_problem(decision_);
    const std::vector<ChanceGroup>& groups = problem_.chance_constraints->groups;
    for (std::size_t g = 0; g < groups.size(); ++g) {
      for (const int row : groups[g].rows) {
        if (is_waived(g)) reply.rows[row - problem_.leader_rows] = {};
      }
    }
    for (std::size_t i = 0; i < reply.rows.size(); ++i) {
      const SparseVector& tender = stage_.all_rows()[i].leader;
      const double room = is_integer_row(tender, problem_.core.columns)
                              ? slack(dot(tender, decision_), tolerance::kCancellation)
                              : row_tolerance(tender) / 4;
      reply.rows[i].lower -= room;
      reply.rows[i].upper += room;
    }
    if (reply.columns.empty())
      return std::ranges::all_of(reply.rows, [](const Row& row) { return row.lower <= 0 && row.upper >= 0; })
                 ? 0
                 : kInfinity;
    const MilpResult best = solve_milp(reply, stop_);
    if (best.outcome == Outcome::Unknown) return std::numeric_limits<double>::quiet_NaN();
    return best.outcome == Outcome::Unbounded ? -kInfinity : best.value;
  }

 private:
  const Problem& problem_;
  const Decision& decision_;
  const Stop& stop_;
  Stage stage_;
};

/// The waivers that a decision cannot do without, and whether those are all that it has any use for.
struct Needs {
  Waivers waivers;
  bool suffice = true;
};

Needs needs_of(const Problem& problem, const Decision& decision, const Stop& stop) {
  const std::size_t groups = problem.chance_constraints->groups.size();
  Needs needs{Waivers(groups, std::vector<bool>(problem.scenario_count()))};
  WaiverCosts costs(problem, decision, stop);
  for (int s = 0; s < problem.scenario_count() && !stop.requested(); ++s) {
    double own = costs.cost(s, [](std::size_t /*group*/) { return false; });
    if (own == kInfinity) {
      for (std::size_t g = 0; g < groups; ++g)
        needs.waivers[g][s] =
            groups == 1 || costs.cost(s, [&](std::size_t other) { return other != g; }) == kInfinity;
      own = costs.cost(s, [&](std::size_t g) { return needs.waivers[g][s]; });
    }
    const double least = needs.suffice ? costs.cost(s, [](std::size_t /*group*/) { return true; }) : own;
    needs.suffice &= own <= least + slack(least);
  }
  return needs;
}

OwnMethod method_for(const Problem& problem, const Options& options) {
  require_expectation(options);
  if (options.engine != "auto")
    return {"extensive", "the engine that was named is to solve the deterministic equivalent"};
  if (const Obstacle obstacle = mixing_obstacle(problem))
    return {"extensive", "there are chance constraints, and " + *obstacle};
  return {std::string(kMixing),
          "only the sides of the chance constraints' scenarios differ, and no reply has a cost"};
}

Result search_first_stage(const OwnRun& run) {
  const OwnMethod method = method_for(run.problem, run.options);
  log::info("Engine: {}, since {}.", method.name, method.reason);
  const Decision& start = run.options.start;
  if (!start.empty() && method.name != kMixing) {
    const Waivers waivers = needs_of(run.problem, start, run.stop).waivers;
    const SharedSolution solution = judged_solution(run.problem, start, waivers, run.options, run.stop);
    solution ? run.incumbent.offer(solution) : warn_of_infeasible_start();
  }
  Result result = method.name == kMixing ? solve_by_mixing(run) : solve_equivalent(run);
  result.statistics.engine = method.name;
  return result;
}

/// The decision is Options::start.
Result evaluate_in_natural_units(const Problem& problem, const Options& options, const Stop& stop,
                                 const Observer& observer) {
  const Decision& decision = options.start;
  const Needs needs = needs_of(problem, decision, stop);
  if (stop.requested()) return {status_after(stop.reason())};
  if (needs.suffice) return judged(problem, decision, needs.waivers, options, stop);
  // Further waivers would save something, and the best use of the allowances is a MILP of its own.
  Problem fixed = problem;
  ChanceConstraints reachable = *problem.chance_constraints;
  for (std::size_t g = 0; g < reachable.groups.size(); ++g)
    reachable.groups[g].level =
        std::min(reachable.groups[g].level, achieved_level(problem, needs.waivers[g]));
  fixed.chance_constraints = std::make_shared<const ChanceConstraints>(std::move(reachable));
  for (int j = 0; j < problem.leader_columns; ++j)
    fixed.core.columns[j].lower = fixed.core.columns[j].upper = decision[j];
  const Options exact{.gap = 0, .threads = options.threads};
  const log::Quiet quiet;
  Incumbent incumbent(fixed, options, *observer.progress, {});
  return solve_equivalent({fixed, exact, stop, *observer.progress, incumbent});
}

Reformulation in_natural_units(const Problem& problem, const Options& options) {
  require_expectation(options);
  Reformulation natural = in_units(problem, options, natural_units(problem));
  // A waived row is no violation.
  natural.restore = [restore = natural.restore](const Solution& solution) {
    Solution own = solution;
    own.reply_violations = {};
    return restore(own);
  };
  return natural;
}

/// As evaluate_decision(), but with no word of the levels.
Result price_decision(const Problem& problem, const Decision& decision, const Options& options,
                      const Stop& stop) {
  Result result = evaluate_first_stage(problem, decision, stop);
  if (result.status != Status::Optimal) return result;
  Options given = options;
  given.start = result.solution->leader;
  Progress progress(problem, stop);
  result = solve_reformulated(evaluate_in_natural_units, problem, in_natural_units(problem, given), stop,
                              {.progress = &progress})
               .value_or(Result{});
  result.statistics = {"evaluate", stop.elapsed()};
  if (result.status == Status::Infeasible)
    result.reason =
        "The decision leaves some scenario no feasible second stage, with the waivers that the levels allow.";
  if (result.status == Status::Unbounded) result.reason = "The second stage of some scenario has no floor.";
  return result;
}

Result evaluate_decision(const Problem& problem, const std::vector<double>& decision, const Options& options,
                         const Stop& stop) {
  Result result = price_decision(problem, decision, options, stop);
  if (!result.solution) return result;
  const Waivers broken = broken_groups(problem, *result.solution);
  if (const auto group = missed_group(problem, broken))
    log::warn("{}", shortfall_text(problem, broken, *group));
  return result;
}

Verification verify(const Problem& problem, const Claim& claim, const Options& options, const Stop& stop) {
  using Kind = Verification::Kind;
  require_expectation(options);
  Solution stated{claim.leader};
  for (const std::vector<double>& reply : claim.replies) stated.replies.push_back({reply});
  if (problem.follower_columns() == 0) stated.replies.resize(problem.scenario_count());
  if (stated.replies.empty()) {
    const Result result = price_decision(problem, claim.leader, options, stop);
    if (result.status == Status::Infeasible || result.status == Status::Unbounded)
      return {Kind::Fails, result.reason};
    if (result.status != Status::Optimal) return {Kind::Undecided, "the replies could not all be worked out"};
    stated = *result.solution;
  }
  const Waivers broken = broken_groups(problem, stated);
  if (const auto group = missed_group(problem, broken))
    return {Kind::Fails, shortfall_text(problem, broken, *group)};
  return twostage::verify(with_waivers(problem, broken), claim, options, stop);
}

Problem equivalent(const Problem& problem, const Options& options) {
  require_expectation(options);
  return equivalent_milp(problem, Stop());
}

}  // namespace

const OwnClass kClass{
    .method_for = method_for,
    .in_natural_units = in_natural_units,
    .search = search_first_stage,
    .evaluate_decision = evaluate_decision,
    .verify = verify,
    .equivalent = equivalent,
    .why_infeasible =
        "No decision meets the other rows in every scenario, and the chance constraints in enough of them.",
    .why_unbounded = "The objective has no floor among the decisions that meet the chance constraints."};

}  // namespace twostage::chance
