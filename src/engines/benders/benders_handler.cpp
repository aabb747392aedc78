#include "engines/benders/benders_handler.h"

#include "engines/benders/integer_cut.h"
#include "engines/benders/point_branching.h"
#include "engines/benders/region_branching.h"
#include "engines/benders/techniques.h"
#include "engines/benders/unbounded_master.h"
#include "engines/refiner.h"

namespace twostage::benders {
namespace {

constexpr int kEstimateRounds = 3;
/// Local cuts may be dropped and found again, so a node branches after this many rounds.
constexpr int kEnforceRounds = 30;
/// The least cost of a Lagrangian cut that is reckoned with, in exact second stages and in LPs.
constexpr double kLagrangianMilps = 10;
constexpr double kLagrangianLps = 200;
/// With no more second-stage columns than this in all scenarios together, the root gets them in any case.
constexpr long kTinySecondStage = 32;
/// How far the checker's value may lie above the LP's for the two to count as one.
constexpr double kAgreement = 1e-6;
/// With binary linking columns, dual functions are used only on a bilevel second stage of up to this many
/// columns.
constexpr int kSmallSecondStage = 100;
constexpr int kOfferSpacing = 8;

}  // namespace

BendersHandler::BendersHandler(const Run& run, const Master& master, AggregationHierarchy& hierarchy)
    : LShapedHandler(run, master, hierarchy, hierarchy.size()),
      convex_(run.structure.lp_follower && run.structure.recourse),
      integer_cuts_(master.binary_linking() && run.options.uses(kIntegerCuts)),
      dual_functions_(!convex_ && run.options.uses(kDualFunctions) &&
                      (!integer_cuts_ ||
                       (!run.structure.recourse && run.problem.follower_columns() <= kSmallSecondStage))),
      lagrangian_cuts_(!run.structure.lp_follower && run.options.uses(kLagrangianCuts)) {}

Verdict BendersHandler::separate(Node& node) {
  if (cut_fractional(node) || add_lagrangian_cuts(node)) return Verdict::Continue;
  if (node.round() < kEstimateRounds) add_estimates(node);
  return Verdict::Continue;
}

bool BendersHandler::add_estimates(Node& node) {
  if (!dual_functions_ || hierarchy_.finest().mean_work(Query::Kind::Refinement) == 0 || !estimates_.due())
    return false;
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  scenario_bounds.move_to(node.point());
  const long before = scenario_bounds.work();
  scenario_bounds.sweep(Query::Kind::Estimate, target(node), master_.box(node));
  return estimates_.record(worth_cutting(node, scenario_bounds) && master_.add_cuts(node, scenario_bounds),
                           scenario_bounds.work() - before);
}

bool BendersHandler::add_lagrangian_cuts(Node& node) {
  if (!lagrangian_cuts_) return false;
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  const double each = std::max({scenario_bounds.mean_work(Query::Kind::Lagrangian),
                                kLagrangianMilps * scenario_bounds.mean_work(Query::Kind::Cost),
                                kLagrangianLps * hierarchy_.level(0).mean_work(Query::Kind::Relaxation)});
  const bool tiny = 1L * scenario_bounds.size() * run_.problem.follower_columns() <= kTinySecondStage;
  // Where the objectives differ, integrality is the lesser part of the gap.
  const bool due = run_.structure.recourse &&
                   lagrangian_.due(hierarchy_.work() + node.lp().work(), each * scenario_bounds.size());
  if (!due && !(tiny && node.depth() == 0 && lagrangian_.calls() == 0)) return false;
  const long before = scenario_bounds.work();
  scenario_bounds.move_to(node.point());
  scenario_bounds.sweep(Query::Kind::Lagrangian, target(node));
  const bool paid = worth_cutting(node, scenario_bounds) && master_.add_cuts(node, scenario_bounds);
  return lagrangian_.record(paid, scenario_bounds.work() - before);
}

Verdict BendersHandler::enforce(Node& node) {
  if (master_.integer_linking()) return enforce_discrete(node);
  return convex_ ? enforce_convex(node) : enforce_by_regions(node);
}

/// Raises the bound at the node's point to the target, or else has the checker evaluate it.
Outcome BendersHandler::settle(Node& node, Visit& visit) {
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  scenario_bounds.move_to(node.point());
  if (dual_functions_) scenario_bounds.sweep(Query::Kind::Refinement, target(node), master_.box(node));
  scenario_bounds.sweep(Query::Kind::Cost, target(node));
  visit.bound = std::max(visit.bound, scenario_bounds.total());
  if (visit.bound >= target(node)) return Outcome::Cutoff;
  const Checker::Check check = run_.checker.offer(node.point());
  if (check.outcome == Outcome::Optimal)
    visit.bound = check.objective - master_.first_stage_cost(node.point());
  return check.outcome;
}

Verdict BendersHandler::enforce_discrete(Node& node) {
  Visit& seen = visit(node);
  if (bound_by_levels(node, seen)) return Verdict::Continue;
  if (seen.bound < target(node)) {
    const Outcome outcome = settle(node, seen);
    if (outcome == Outcome::Unbounded) return Verdict::Unbounded;
    if (outcome != Outcome::Optimal && outcome != Outcome::Cutoff) return Verdict::Unresolved;
    if (node.bound() >= cutoff()) return Verdict::Close;
    if (cut_off_settled(node)) return Verdict::Continue;
  } else if (node.round() < kEnforceRounds && add_estimates(node)) {
    return Verdict::Continue;
  }
  if (cuts_hold_nonlinking_) {
    const Verdict verdict = refine_linking(run_, master_, node.point());
    if (verdict != Verdict::Close) return verdict;
  }
  return branch_around_point(node, master_.linking());
}

/// Cuts from what settle() has learnt.
bool BendersHandler::cut_off_settled(Node& node) {
  const ScenarioBounds& scenario_bounds = hierarchy_.finest();
  if (dual_functions_ && node.round() < kEnforceRounds && master_.add_cuts(node, scenario_bounds))
    return true;
  // Where the objectives differ most decisions come this far, and a cut for each would choke the master.
  const bool branches = !run_.structure.recourse && branches_at_once(node, master_.linking());
  return integer_cuts_ && !cuts_hold_nonlinking_ && !branches &&
         add_integer_cuts(node, master_, scenario_bounds);
}

/// One round of the in-out method, for a master with no integer column. False once it has converged.
bool BendersHandler::minimise_relaxation(Node& node) {
  const bool converged = node.bound() >= cutoff_below(root_.value(), run_.problem, run_.options);
  const bool added = !converged && root_.separate(node);
  if ((!added || node.round() >= next_offer_) && root_.value() < cutoff()) {
    next_offer_ = kOfferSpacing * (node.round() + 1);
    run_.checker.offer(root_.best());
  }
  return added;
}

Verdict BendersHandler::enforce_convex(Node& node) {
  const std::vector<Column>& columns = master_.model().columns;
  const bool linear = std::none_of(columns.begin(), columns.end(), [](const Column& c) { return c.integer; });
  if (linear && minimise_relaxation(node)) return Verdict::Continue;
  if (node.bound() >= cutoff()) return Verdict::Close;
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  scenario_bounds.move_to(node.point());
  scenario_bounds.sweep(Query::Kind::Relaxation, target(node));
  return master_.add_cuts(node, scenario_bounds) ? Verdict::Continue : offer_and_close(node);
}

/// For a point that no cut moves, and whose θs should therefore be its true costs.
Verdict BendersHandler::offer_and_close(Node& node) {
  const Checker::Check check = run_.checker.offer(node.point());
  if (check.outcome == Outcome::Unbounded) return Verdict::Unbounded;
  if (run_.structure.recourse && run_.evaluator.met_unbounded_follower()) return Verdict::Close;
  const bool agrees = run_.checker.value() <= node.bound() + slack(node.bound(), kAgreement);
  return agrees || node.bound() >= cutoff() ? Verdict::Close : Verdict::Unresolved;
}

Verdict BendersHandler::enforce_by_regions(Node& node) {
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  scenario_bounds.move_to(node.point());
  scenario_bounds.sweep(Query::Kind::Relaxation, target(node));
  if (worth_cutting(node, scenario_bounds) && master_.add_cuts(node, scenario_bounds))
    return Verdict::Continue;
  // The ceiling on the follower's cost is exact only once its rows are fixed.
  std::vector<int> linking = run_.structure.linking_columns;
  std::erase_if(linking, [&](int j) { return !master_.model().columns[j].integer; });
  if (!run_.structure.recourse && node.branch_to_fix(linking)) return Verdict::Continue;
  scenario_bounds.sweep(Query::Kind::Refinement, target(node), master_.box(node));
  if (scenario_bounds.total() < target(node) &&
      run_.checker.offer(node.point()).outcome == Outcome::Unbounded) {
    return Verdict::Unbounded;
  }
  if (node.bound() >= cutoff()) return Verdict::Close;
  if (branch_on_regions(node, master_, scenario_bounds)) return Verdict::Continue;
  const Verdict verdict = offer_and_close(node);
  return verdict == Verdict::Unresolved && !run_.structure.recourse ? settle_linking(node) : verdict;
}

/// For a point that misses a coupling row by too little for a cut. The node's linking columns are fixed, so
/// one MILP finds its best decision.
Verdict BendersHandler::settle_linking(const Node& node) {
  const Outcome outcome =
      Refiner(run_, run_.evaluator.oracle(0)).refine(node.point().first(run_.problem.leader_columns));
  if (outcome == Outcome::Unbounded) return Verdict::Unbounded;
  return outcome == Outcome::Optimal ? Verdict::Close : Verdict::Unresolved;
}

Verdict BendersHandler::unbounded(Node& node) {
  const std::span<const int> linking = master_.linking();
  for (int j = 0; j < run_.problem.leader_columns; ++j) {
    const Column& column = run_.problem.core.columns[j];
    const bool argument = std::binary_search(linking.begin(), linking.end(), j);
    cuts_hold_nonlinking_ =
        cuts_hold_nonlinking_ || (!argument && column.cost != 0 && column.lower < column.upper);
  }
  return bound_master(node, run_, master_, hierarchy_.finest());
}

}  // namespace twostage::benders
