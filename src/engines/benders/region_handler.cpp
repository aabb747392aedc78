#include "engines/benders/region_handler.h"

#include "engines/benders/region_branching.h"
#include "engines/refiner.h"

namespace twostage::benders {

Verdict RegionHandler::enforce(Node& node) {
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  scenario_bounds.move_to(node.point());
  scenario_bounds.sweep(Query::Kind::Relaxation, target(node));
  if (cut_if_worthwhile(node, scenario_bounds)) return Verdict::Continue;
  // The ceiling on the follower's cost is exact only once its rows are fixed.
  if (!run_.structure.recourse && branch_on_integer_linking(node)) return Verdict::Continue;
  scenario_bounds.sweep(Query::Kind::Refinement, target(node), master_.box(node));
  const bool promising = scenario_bounds.total() < target(node);
  if (promising && run_.checker.offer(node.point()).outcome == Outcome::Unbounded) return Verdict::Unbounded;
  if (node.bound() >= cutoff()) return Verdict::Close;
  if (branch_on_regions(node, master_, scenario_bounds)) return Verdict::Continue;
  const Verdict verdict = offer_and_close(node);
  return verdict == Verdict::Continue && !run_.structure.recourse ? solve_fixed_linking(node) : verdict;
}

bool RegionHandler::branch_on_integer_linking(Node& node) const {
  std::vector<int> linking = run_.structure.linking_columns;
  std::erase_if(linking, [&](int j) { return !master_.model().columns[j].integer; });
  return node.branch_to_fix(linking);
}

/// For a point that misses a coupling row by too little for a cut. The follower's rows are fixed in the node,
/// so one MILP finds its best decision.
Verdict RegionHandler::solve_fixed_linking(const Node& node) {
  const Outcome outcome =
      Refiner(run_, run_.evaluator.oracle(0)).refine(node.point().first(run_.problem.leader_columns));
  if (outcome == Outcome::Unbounded) return Verdict::Unbounded;
  return outcome == Outcome::Optimal ? Verdict::Close : Verdict::Unresolved;
}

}  // namespace twostage::benders
