#include "solve/robust/robust.h"

#include <fmt/core.h>

#include "solve/analysis/evaluate.h"
#include "solve/judged.h"
#include "solve/robust/adversary.h"
#include "solve/robust/searches.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage::robust {
namespace {

constexpr std::string_view kCounterpart = "robust-counterpart";
constexpr std::string_view kPriceTree = "branch-and-price";
constexpr std::string_view kCutTree = "robust-benders";
constexpr std::string_view kGeneration = "column-and-constraint";

OwnMethod method_of(const Form& form, const Options& options) {
  if (!options.risk.is_expectation() && options.risk.name != "worst-case")
    throw InputError(fmt::format("--risk {} does not go with --uncertain, which always takes the worst case",
                                 options.risk.name));
  if (options.engine != "auto")
    return {std::string(kGeneration), "the engine that was named is to solve its master"};
  if (admits_counterpart(form))
    return {std::string(kCounterpart), "there is no second stage, and the set is continuous"};
  if (admits_price_tree(form))
    return {std::string(kPriceTree), "a continuous set moves only costs, and the first stage is integer"};
  if (admits_cut_tree(form))
    return {std::string(kCutTree), "the first stage is integer, and the second an LP"};
  return {std::string(kGeneration), "there is an uncertainty set"};
}

Reformulation restated_in(const Units& units, const Problem& problem, const Options& options) {
  Reformulation natural = in_units(problem, options, units);
  UncertaintySet set = *problem.uncertainty_set;
  for (auto& [row, uncertain, other, value] : set.products)
    value *= units.columns[uncertain] * units.columns[other] / (row >= 0 ? units.rows[row] : units.objective);
  natural.problem.uncertainty_set = std::make_shared<const UncertaintySet>(std::move(set));
  return natural;
}

Reformulation in_natural_units(const Problem& problem, const Options& options) {
  return restated_in(natural_units(problem), problem, options);
}

/// The counterpart's decision is judged by the adversary, like any other.
Result solve_counterpart(const Search& search) {
  const Form& form = search.form;
  const auto restore = [&](const Solution& solution) -> SharedSolution {
    const Point decision(solution.leader.begin(), solution.leader.begin() + form.first_columns);
    const Attack attack = find_worst_case(form, decision, {}, {}, Stop());
    return attack.outcome == Outcome::Optimal ? form.solution(decision, attack.point, {}, attack.cost)
                                              : nullptr;
  };
  Reformulation counterpart{robust_counterpart(search.problem, form), search.options, 1, 0, restore};
  counterpart.options.risk = {};
  counterpart.options.start.clear();
  counterpart.options.debug_solution.clear();
  const auto offer = [&](const SharedSolution& solution) {
    if (solution) search.incumbent.offer(solution);
  };
  const auto solved = solve_reformulated(twostage::solve, search.problem, counterpart, search.stop,
                                         {offer, &search.progress, search.has_ranks});
  if (!solved) return generate_points(search);
  if (solved->solution) search.incumbent.offer(solved->solution);
  if (solved->status == Status::Unbounded) return *solved;
  return search.result(solved->status == Status::Infeasible ? kInfinity : solved->bound, solved->status);
}

void offer_start(const Search& search) {
  const Point& start = search.options.start;
  if (start.empty()) return;
  const bool allowed = search.problem.first_stage().admits(start);
  const Attack attack =
      allowed ? find_worst_case(search.form, start, {}, {}, search.stop) : Attack{Outcome::Infeasible};
  if (attack.outcome == Outcome::Optimal)
    search.incumbent.offer(search.form.solution(start, attack.point, attack.reply, attack.cost));
  if (attack.outcome == Outcome::Infeasible) warn_of_infeasible_start();
}

Result search_first_stage(const OwnRun& run) {
  const Form form(run.problem, run.stop);
  if (form.some_point.empty()) return {status_after(run.stop.reason())};
  const OwnMethod method = method_of(form, run.options);
  log::info("Engine: {}, since {}.", method.name, method.reason);
  const Search search{run, form};
  offer_start(search);
  std::optional<Result> found;
  if (method.name == kCounterpart) found = solve_counterpart(search);
  if (method.name == kPriceTree) found = search_price_tree(search);
  if (method.name == kCutTree) found = search_cut_tree(search);
  Result result = found ? *found : generate_points(search);
  result.statistics.engine = found ? method.name : kGeneration;
  return result;
}

/// The nonzeros of a point, by name.
std::string listed(const Problem& problem, const Point& point, const Units& units) {
  constexpr int kMostShown = 12;
  std::string text;
  int shown = 0;
  for (const auto& [k, value] : sparse(point)) {
    const int column = problem.uncertainty_set->columns[k];
    if (shown == kMostShown) return text + ", …";
    text += fmt::format("{}{} = {:.9g}", shown == 0 ? "" : ", ", problem.column_names[column],
                        value * units.columns[column]);
    ++shown;
  }
  return shown == 0 ? "all uncertain columns are 0" : text;
}

/// What is wrong with the point and the reply that a claim gives for the worst case; empty if nothing.
std::string fault_of_reply(const Problem& problem, const Point& decision, const Point& reply,
                           double worst_cost) {
  Point point = decision;
  point.insert(point.end(), reply.begin(), reply.end());
  if (!columns_admit(problem.core.columns, point)) return "its worst case breaks a bound, or is not whole";
  std::vector<Row> rows = problem.core.rows;
  double cost = problem.core.objective(point);
  for (const auto& [row, uncertain, other, value] : problem.uncertainty_set->products) {
    if (row >= 0) rows[row].entries.push_back({other, value * point[uncertain]});
    if (row < 0) cost += value * point[uncertain] * point[other];
  }
  for (int i = problem.leader_rows; i < std::ssize(rows); ++i) {
    const double room = uncertainty(rows[i].entries, point);
    if (!holds({rows[i].entries, rows[i].lower - room, rows[i].upper + room}, point, 2))
      return "its worst case violates the row " + problem.row_names[i];
  }
  if (std::abs(cost - worst_cost) > slack(worst_cost, tolerance::kFeasibility))
    return "its point is not the worst of the set, or its reply is not the best";
  return "";
}

OwnMethod method_for(const Problem& problem, const Options& options) {
  return method_of(Form(problem, Stop()), options);
}

Result evaluate_decision(const Problem& problem, const std::vector<double>& decision, const Options& options,
                         const Stop& stop) {
  Result result = evaluate_first_stage(problem, decision, stop);
  if (result.status != Status::Optimal) return result;

  Options given = options;
  given.start = result.solution->leader;
  const Units units = natural_units(problem);
  const Reformulation natural = restated_in(units, problem, given);
  const Form form(natural.problem, stop);
  method_of(form, options);
  const Point& scaled_decision = natural.options.start;
  const Attack attack = form.some_point.empty()
                            ? Attack()
                            : find_worst_case(form, scaled_decision, {form.some_point}, {}, stop);
  result = {status_after(stop.reason()),
            nullptr,
            -kInfinity,
            {},
            {"evaluate", stop.elapsed(), 0, 0, attack.solves}};
  if (attack.outcome == Outcome::Optimal) {
    result.status = Status::Optimal;
    result.solution =
        natural.restore(*form.solution(scaled_decision, attack.point, attack.reply, attack.cost));
    result.bound = result.solution->objective;
  } else if (attack.outcome == Outcome::Infeasible) {
    result.status = Status::Infeasible;
    result.bound = kInfinity;
    result.reason =
        "The decision leaves no feasible second stage where " + listed(problem, attack.point, units) + '.';
  } else if (attack.outcome == Outcome::Unbounded) {
    result.status = Status::Unbounded;
    result.reason = "The second stage has no floor at any point of the uncertainty set.";
  }
  return result;
}

Verification verify(const Problem& problem, const Claim& claim, const Options& options, const Stop& stop) {
  using Kind = Verification::Kind;
  Verification first = twostage::verify(first_stage_alone(problem), {claim.leader}, {}, stop);
  if (first.kind != Kind::Holds) return first;
  const Result result = robust::evaluate_decision(problem, claim.leader, options, stop);
  if (result.status == Status::Infeasible || result.status == Status::Unbounded)
    return {Kind::Fails, result.reason};
  if (result.status != Status::Optimal)
    return {Kind::Undecided, "the search of the uncertainty set did not finish"};
  const double objective = problem.user_objective(result.solution->objective);
  if (claim.objective && std::abs(*claim.objective - objective) > slack(objective, tolerance::kFeasibility))
    return {Kind::Fails, fmt::format("the objective is stated as {:.12g}, but is {:.12g} in the worst case",
                                     *claim.objective, objective)};
  const auto is_zero = [](double value) { return value == 0; };
  // A sol file that gives the decision alone reads as if all else were 0.
  if (claim.replies.empty() || std::ranges::all_of(claim.replies.front(), is_zero))
    return {Kind::Holds, "", objective};
  const Units units = natural_units(problem);
  const Reformulation natural = restated_in(units, problem, {});
  Point whole = claim.leader;
  whole.insert(whole.end(), claim.replies.front().begin(), claim.replies.front().end());
  whole = scaled(std::move(whole), problem, units);
  const auto reply = whole.begin() + problem.leader_columns;
  const std::string fault = fault_of_reply(natural.problem, {whole.begin(), reply}, {reply, whole.end()},
                                           result.solution->objective / units.objective);
  return {fault.empty() ? Kind::Holds : Kind::Fails, fault, objective};
}

Problem equivalent(const Problem& problem, const Options& options) {
  const Form form(problem, Stop());
  if (method_of(form, options).name != kCounterpart)
    throw InputError(
        "--extensive can state an uncertainty set only if it is continuous and there is no second stage; "
        "`solve` takes this problem as it is");
  return robust_counterpart(problem, form);
}

}  // namespace

const OwnClass kClass{.method_for = method_for,
                      .in_natural_units = in_natural_units,
                      .search = search_first_stage,
                      .evaluate_decision = evaluate_decision,
                      .verify = verify,
                      .equivalent = equivalent,
                      .why_infeasible =
                          "Every decision is forbidden, or leaves no feasible second stage at some point of "
                          "the uncertainty set.",
                      .why_unbounded = "Some decision has no floor, even in its worst case."};

}  // namespace twostage::robust
