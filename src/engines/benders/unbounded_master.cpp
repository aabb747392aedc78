#include "engines/benders/unbounded_master.h"

#include "engines/high_point_relaxation.h"
#include "search/milp_solver.h"

namespace twostage::benders {
namespace {

/// A linking column with no bound could be split for ever.
constexpr int kDeepestUnboundedNode = 1000;

/// Some point of `milp`, whose first columns are the leader's, within `box`.
MilpResult any_point(Milp milp, const Box& box, const Stop& stop) {
  for (Column& column : milp.columns) column.cost = 0;
  for (std::size_t j = 0; j < box.lower.size(); ++j) {
    milp.columns[j].lower = box.lower[j];
    milp.columns[j].upper = box.upper[j];
  }
  return solve_milp(milp, stop);
}

/// Bounds the master's objective by the LP of all scenarios. Unbounded says only that this LP has no floor.
Verdict bound_by_high_point(Node& node, const Run& run, const Master& master) {
  const std::unique_ptr<Lp> lp = make_lp(high_point_relaxation(run.problem, run.options.risk), run.stop);
  const LpStatus status = lp->solve();
  if (status == LpStatus::Infeasible) return Verdict::Close;
  if (status == LpStatus::Unbounded) return Verdict::Unbounded;
  if (status != LpStatus::Optimal) return Verdict::Unresolved;
  Affine floor{lp->objective() - slack(lp->objective())};
  for (int j = 0; j < master.theta(0); ++j) floor.slope.push_back(-master.model().columns[j].cost);
  node.add_cut(master.above(floor, Master::kAllGroups), Scope::Global);
  return Verdict::Continue;
}

/// With rational data, a MILP whose LP has no floor has none either, unless it has no point. But a follower
/// with no floor has none for any decision, and then no decision is allowed.
Verdict settle_recourse(const Run& run) {
  const MilpResult found = any_point(high_point_relaxation(run.problem, run.options.risk), {}, run.stop);
  if (found.outcome == Outcome::Infeasible) return Verdict::Close;
  if (found.outcome != Outcome::Optimal) return Verdict::Unresolved;
  const Checker::Check check = run.checker.offer(found.point);
  if (check.outcome == Outcome::Optimal) return Verdict::Unbounded;
  return run.evaluator.met_unbounded_follower() ? Verdict::Close : Verdict::Unresolved;
}

/// Splits an integer linking column at `leader`, the part that holds it first.
bool split_linking_column(Node& node, const Master& master, std::span<const double> leader) {
  for (const int j : master.linking()) {
    if (!master.model().columns[j].integer || node.lower()[j] >= node.upper()[j]) continue;
    const double value = leader[j];
    std::vector<Child> children{{{{j, value, value}}}};
    if (node.lower()[j] < value) children.push_back({{{j, -kInfinity, value - 1}}});
    if (node.upper()[j] > value) children.push_back({{{j, value + 1, kInfinity}}});
    node.branch(std::move(children));
    return true;
  }
  return false;
}

}  // namespace

Verdict refine_linking(const Run& run, const Master& master, std::span<const double> leader) {
  const Checker::Check check = run.checker.offer(leader);
  if (check.outcome == Outcome::Infeasible) return Verdict::Close;
  if (check.outcome == Outcome::Unbounded) return Verdict::Unbounded;
  if (check.outcome != Outcome::Optimal) return Verdict::Unresolved;
  Milp first_stage = run.problem.first_stage();
  for (const int j : master.linking())
    first_stage.columns[j].lower = first_stage.columns[j].upper = leader[j];
  const MilpResult best = solve_milp(first_stage, run.stop);
  if (best.outcome == Outcome::Unbounded) return Verdict::Unbounded;
  const bool recorded =
      best.outcome == Outcome::Optimal && run.checker.offer(best.point).outcome == Outcome::Optimal;
  return recorded ? Verdict::Close : Verdict::Unresolved;
}

Verdict bound_master(Node& node, const Run& run, const Master& master, BlockBounds& bounds) {
  const Box box = master.box(node);
  const MilpResult start = any_point(master.model(), box, run.stop);
  if (start.outcome != Outcome::Optimal) {
    return start.outcome == Outcome::Infeasible ? Verdict::Close : Verdict::Unresolved;
  }
  const bool root = node.depth() == 0;
  bounds.move_to(start.point);
  if (node.round() == 0) {
    bounds.sweep(run.structure.recourse ? Query::Kind::Relaxation : Query::Kind::Refinement, kInfinity, box);
    const bool seeded = master.seed(node, bounds);
    if (seeded) return Verdict::Continue;
  }
  if (root && node.round() <= 1 && master.batches().count == 0) {
    bounds.forget();
    bounds.sweep(Query::Kind::Floor, kInfinity);
    const bool seeded = master.seed(node, bounds);
    if (seeded) return Verdict::Continue;
  }
  if (run.structure.recourse && node.round() > 2) return Verdict::Unresolved;
  if ((root || run.structure.recourse) && node.round() <= 2) {
    const Verdict verdict = bound_by_high_point(node, run, master);
    if (verdict != Verdict::Unbounded) return verdict;
    if (run.structure.recourse) return settle_recourse(run);
  }
  if (node.depth() >= kDeepestUnboundedNode) return Verdict::Unresolved;
  const bool split = split_linking_column(node, master, start.point);
  if (split) return Verdict::Continue;
  return master.integer_linking() ? refine_linking(run, master, start.point) : Verdict::Unresolved;
}

}  // namespace twostage::benders
