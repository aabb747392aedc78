#include "engines/benders/integer_handler.h"

#include "engines/benders/integer_cut.h"
#include "engines/benders/point_branching.h"
#include "engines/benders/techniques.h"
#include "engines/benders/unbounded_master.h"
#include "oracle/exact_stage.h"

namespace twostage::benders {
namespace {

constexpr int kEstimateRounds = 3;
/// Local cuts may be dropped and found again, so a node branches after this many rounds.
constexpr int kEnforceRounds = 30;

/// Integer L-shaped cuts do as well for less, apart from a small bilevel second stage.
bool needs_dual_functions(const Run& run, bool integer_cuts) {
  constexpr int kSmallSecondStage = 100;
  if (run.structure.recourse) return !integer_cuts && !run.structure.lp_follower;
  // Their row d·y ≤ φ cannot tell such ties apart.
  if (has_delicate_ties(Stage(run.problem))) return false;
  return !integer_cuts || run.problem.follower_columns() <= kSmallSecondStage;
}

/// A guess at the work of one Lagrangian cut for each scenario.
double lagrangian_work(AggregationHierarchy& hierarchy) {
  constexpr double kMilpsPerCut = 10;
  constexpr double kLpsPerCut = 200;
  const ScenarioBounds& finest = hierarchy.finest();
  return finest.size() * std::max({finest.mean_work(Query::Kind::Lagrangian),
                                   kMilpsPerCut * finest.mean_work(Query::Kind::Cost),
                                   kLpsPerCut * hierarchy.level(0).mean_work(Query::Kind::Relaxation)});
}

}  // namespace

IntegerHandler::IntegerHandler(const Decomposition& decomposition)
    : DiscreteHandler(decomposition, decomposition.hierarchy.size()),
      integer_cuts_(master_.binary_linking() && run_.options.uses(kIntegerCuts)),
      dual_functions_(run_.options.uses(kDualFunctions) && needs_dual_functions(run_, integer_cuts_)),
      lagrangian_cuts_(!run_.structure.lp_follower && run_.options.uses(kLagrangianCuts)) {}

Verdict IntegerHandler::enforce(Node& node) {
  PointBound& known = point_bound(node);
  if (bound_by_lps(node, known)) return Verdict::Continue;
  if (known.bound < target(node)) {
    const Outcome outcome = evaluate(node, known);
    if (outcome == Outcome::Unbounded) return Verdict::Unbounded;
    if (outcome != Outcome::Optimal && outcome != Outcome::Cutoff)
      return outcome == Outcome::Unknown && run_.stop.requested() ? Verdict::Unresolved : Verdict::Continue;
    if (node.bound() >= cutoff()) return Verdict::Close;
    if (cut_off_evaluated(node)) return Verdict::Continue;
  } else if (node.round() < kEnforceRounds && add_estimates(node)) {
    return Verdict::Continue;
  }
  return exclude_point(node);
}

/// Raises the bound at the node's point to the target, or else has the checker value it.
Outcome IntegerHandler::evaluate(Node& node, PointBound& known) {
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  scenario_bounds.move_to(node.point());
  if (dual_functions_) scenario_bounds.sweep(Query::Kind::Refinement, target(node), master_.box(node));
  scenario_bounds.sweep(Query::Kind::Cost, target(node));
  known.bound = std::max(known.bound, scenario_bounds.total());
  if (known.bound >= target(node)) return Outcome::Cutoff;
  const Checker::Check check = run_.checker.offer(node.point());
  if (check.outcome == Outcome::Optimal)
    known.bound = check.objective - master_.first_stage_cost(node.point());
  return check.outcome;
}

/// Cuts from what evaluate() has learnt.
bool IntegerHandler::cut_off_evaluated(Node& node) {
  const ScenarioBounds& scenario_bounds = hierarchy_.finest();
  if (dual_functions_ && node.round() < kEnforceRounds && master_.add_cuts(node, scenario_bounds))
    return true;
  // Where the objectives differ most decisions come this far, and a cut for each would choke the master.
  const bool branches = !run_.structure.recourse && branches_at_once(node, master_.linking());
  return integer_cuts_ && !cuts_hold_nonlinking_ && !branches &&
         add_integer_cuts(node, master_, scenario_bounds);
}

/// For a point that has been recorded, or shown to be of no use.
Verdict IntegerHandler::exclude_point(Node& node) {
  // Behind a big M, a point that is only nearly integral says nothing of the rounded one. The tree branches.
  if (!linking_is_exact(node, master_.linking())) return Verdict::Continue;
  if (cuts_hold_nonlinking_) {
    const Verdict verdict = refine_linking(run_, master_, node.point());
    if (verdict != Verdict::Close) return verdict;
  }
  return branch_around_point(node, master_.linking());
}

bool IntegerHandler::cut_by_integer_stage(Node& node) {
  return add_lagrangian_cuts(node) || (node.round() < kEstimateRounds && add_estimates(node));
}

/// Cuts from the dual functions as they stand, which take no LP.
bool IntegerHandler::add_estimates(Node& node) {
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  const bool refined = dual_functions_ && scenario_bounds.mean_work(Query::Kind::Refinement) > 0;
  if (!refined || !estimates_.due()) return false;
  scenario_bounds.move_to(node.point());
  const long before = scenario_bounds.work();
  scenario_bounds.sweep(Query::Kind::Estimate, target(node), master_.box(node));
  return estimates_.record(cut_if_worthwhile(node, scenario_bounds), scenario_bounds.work() - before);
}

bool IntegerHandler::add_lagrangian_cuts(Node& node) {
  constexpr long kTinySecondStage = 32;  // columns, in all scenarios together
  if (!lagrangian_cuts_) return false;
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  const bool tiny = 1L * scenario_bounds.size() * run_.problem.follower_columns() <= kTinySecondStage;
  const bool free = tiny && node.depth() == 0 && lagrangian_.calls() == 0;
  // Where the objectives differ, integrality is the lesser part of the gap.
  const bool due = run_.structure.recourse && lagrangian_.due(total_work(node), lagrangian_work(hierarchy_));
  if (!due && !free) return false;
  const long before = scenario_bounds.work();
  scenario_bounds.move_to(node.point());
  scenario_bounds.sweep(Query::Kind::Lagrangian, target(node));
  return lagrangian_.record(cut_if_worthwhile(node, scenario_bounds), scenario_bounds.work() - before);
}

Verdict IntegerHandler::unbounded(Node& node) {
  const std::span<const int> linking = master_.linking();
  for (int j = 0; j < run_.problem.leader_columns; ++j) {
    const Column& column = run_.problem.core.columns[j];
    const bool varies_in_cost = column.cost != 0 && column.lower < column.upper;
    if (varies_in_cost && !std::binary_search(linking.begin(), linking.end(), j))
      cuts_hold_nonlinking_ = true;
  }
  return LShapedHandler::unbounded(node);
}

}  // namespace twostage::benders
