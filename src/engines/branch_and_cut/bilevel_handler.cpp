#include "engines/branch_and_cut/bilevel_handler.h"

#include <utility>

#include "engines/branch_and_cut/rays.h"
#include "engines/node_problem.h"
#include "util/log.h"

namespace twostage::branch_and_cut {
namespace {

/// Bounds too are asked for only so often at one node, since continuous ones can creep.
constexpr int kMostRounds = 50;

Verdict verdict_after(Outcome refinement) {
  if (refinement == Outcome::Optimal) return Verdict::Close;
  return refinement == Outcome::Unbounded ? Verdict::Unbounded : Verdict::Unresolved;
}

}  // namespace

BilevelHandler::BilevelHandler(Run& run, const Relaxation& relaxation, bool wide, const Tree& tree,
                               Oracle& oracle, Refiner& refiner, enumeration::Enumeration& enumeration)
    : run_(run),
      relaxation_(relaxation),
      tree_(tree),
      oracle_(oracle),
      refiner_(refiner),
      enumeration_(enumeration),
      replies_(run, relaxation, wide, [&tree, &oracle] { return tree.work() + oracle.work(); }) {
  constexpr std::size_t kNarrowTerms = 4;
  constexpr std::size_t kWideTerms = 30;
  constexpr std::uint64_t kWideSeed = 1 << 16;
  if (run.options.uses(kDisjunctionBranching)) widest_branching_ = wide ? kWideTerms : kNarrowTerms;
  for (const DecisionCutPlugin* plugin : plugins().decision_cuts) {
    if (plugin->technique.applies(run)) decision_cuts_.push_back(plugin);
  }
  for (const HeuristicPlugin* plugin : plugins().heuristics) {
    if (plugin->technique.applies(run))
      heuristics_.push_back(plugin->make(run, relaxation.milp, refiner, wide ? kWideSeed : 0));
  }
  for (const FollowerBlock& follower : relaxation.followers) {
    for (int j = 0; j < follower.block.milp.column_count(); ++j) {
      const Column& column = relaxation.milp.columns[follower.column(j)];
      endless_replies_ |= std::isinf(column.upper - column.lower);
    }
  }
}

long BilevelHandler::work() const {
  long total = replies_.work();
  for (const auto& heuristic : heuristics_) total += heuristic->work();
  return total;
}

bool BilevelHandler::linking_bounded(const Node& node) const {
  const auto bounded = [&](int j) { return node.upper()[j] - node.lower()[j] < kInfinity; };
  return std::ranges::all_of(run_.structure.linking_columns, bounded);
}

/// Branching on replies without bounds, or on their columns, can go on for ever. So far down the tree every
/// other level goes to the linking columns, which ends each path.
bool BilevelHandler::linking_overdue(const Node& node) const {
  constexpr int kDeep = 40;
  return endless_replies_ && node.depth() >= kDeep && node.depth() % 2 == 0 && linking_bounded(node);
}

bool BilevelHandler::linking_fixed(const Node& node) const {
  const auto lower = node.lower();
  const auto upper = node.upper();
  return std::ranges::all_of(run_.structure.linking_columns, [&](int j) { return lower[j] == upper[j]; });
}

bool BilevelHandler::linking_integral(const Node& node) const {
  const auto point = node.point();
  return std::ranges::all_of(run_.structure.linking_columns, [&](int j) { return is_integral(point[j]); });
}

/// The verdict on a node that holds only the linking values of `point`.
Verdict BilevelHandler::settle(std::span<const double> point) {
  return verdict_after(refiner_.refine(point));
}

/// The verdict on a node whose linking columns are fixed. Where refinement fails on the numbers, branching
/// fixes the coupled columns too, and then the oracle alone decides.
Verdict BilevelHandler::settle_leaf(Node& node) {
  std::vector<double> point(node.point().begin(), node.point().end());
  const Verdict verdict = settle(point);
  const std::vector<int>& coupled = run_.structure.coupled_columns;
  const auto integer = [&](int j) { return relaxation_.milp.columns[j].integer; };
  if (verdict != Verdict::Unresolved || run_.stop.requested() || !std::ranges::all_of(coupled, integer))
    return verdict;
  const bool branched = node.branch_to_fix(coupled);
  if (branched) return Verdict::Continue;
  for (const int j : coupled) point[j] = node.lower()[j];
  for (const int j : run_.structure.linking_columns) point[j] = node.lower()[j];
  return verdict_after(refiner_.refine_coupled(point));
}

/// As settle(), but as a heuristic: Continue where it has had its share of the work.
Verdict BilevelHandler::try_settling(Node& node, bool forced) {
  Verdict verdict = Verdict::Continue;
  const auto improves = [&] {
    const double before = refiner_.value();
    verdict = settle(node.point());
    return refiner_.value() < before;
  };
  refining_.spend([&] { return work(); }, improves, forced);
  return verdict;
}

/// Cutting goes on while it closes a fair share of the node's gap.
DisjunctionSelector::Rules BilevelHandler::begin_round(Node& node, bool integral) {
  constexpr int kLevelsPerColumn = 4;
  constexpr int kFractionalRounds = 3;
  constexpr int kIntegralRounds = 10;
  constexpr double kFairShare = 0.02;
  constexpr double kAssumedGap = 0.1;  // of the objective, while there is no solution
  const double objective = node.lp().objective();
  const double gain = objective - std::exchange(round_objective_, objective);
  const double gap = cutoff() - objective;
  const int round = node.round();
  const bool paying = round < (node.depth() == 0 ? kMostRounds : kFractionalRounds) &&
                      gain > kFairShare * (gap < kInfinity ? gap : slack(objective, kAssumedGap));
  // A continuous follower has endless replies to branch on, so some levels are kept for the columns.
  const bool reserved =
      !run_.structure.integer_follower && node.depth() % kLevelsPerColumn == kLevelsPerColumn - 1;
  return {integral, paying || (integral && round < kIntegralRounds), reserved ? 0 : widest_branching_, gap,
          round < (node.depth() == 0 ? kMostRounds - 1 : kIntegralRounds)};
}

/// Removes an integer point whose linking values have been refined.
bool BilevelHandler::cut_off_decision(Node& node) {
  for (const DecisionCutPlugin* plugin : decision_cuts_) {
    std::optional<Row> cut = plugin->cut(run_.structure, relaxation_.milp.columns, node);
    plugin->technique.record(cut.has_value());
    if (!cut) continue;
    node.add_cut(std::move(*cut), Scope::Local);
    return true;
  }
  return false;
}

/// False where a heuristic has found the problem to have no floor.
bool BilevelHandler::seek_solutions(Node& node, bool integral) {
  bool has_floor = true;
  for (const auto& heuristic : heuristics_) has_floor &= heuristic->seek(node, integral, work());
  return has_floor;
}

Verdict BilevelHandler::prepare(Node& node) {
  if (oracle_.met_unbounded_follower()) return Verdict::Close;  // then it is so wherever it is feasible
  const bool enumerated = enumeration_.keep_pace(work());
  if (enumerated) return Verdict::Close;
  replies_.propagate(node);
  return Verdict::Continue;
}

Verdict BilevelHandler::separate(Node& node) {
  const bool has_floor = seek_solutions(node, false);
  if (!has_floor) return Verdict::Unbounded;
  if (run_.structure.recourse) return Verdict::Continue;
  if (linking_fixed(node)) return settle_leaf(node);
  const Verdict refinement = linking_integral(node) ? try_settling(node, false) : Verdict::Continue;
  if (refinement == Verdict::Unbounded) return refinement;
  if (linking_overdue(node)) {
    node.branch_to_fix(run_.structure.linking_columns);
    return Verdict::Continue;
  }
  // Without coupling rows any integer point gives a solution, so the first plunge heads straight for one.
  const bool diving = cutoff() == kInfinity && node.depth() > 0 && run_.problem.coupling_rows == 0;
  if (!diving && node.round() < kMostRounds) replies_.separate(node, begin_round(node, false));
  return Verdict::Continue;
}

/// The follower does at least as well for the leader as the point does.
Verdict BilevelHandler::enforce_recourse(Node& node) {
  const Outcome outcome = refiner_.offer(node.point());
  if (outcome == Outcome::Unbounded) return Verdict::Unbounded;
  const bool matched = refiner_.meets_cutoff(node.bound());
  return oracle_.met_unbounded_follower() || (outcome == Outcome::Optimal && matched) ? Verdict::Close
                                                                                      : Verdict::Continue;
}

Verdict BilevelHandler::enforce(Node& node) {
  if (run_.structure.recourse) return enforce_recourse(node);
  if (linking_fixed(node)) return settle_leaf(node);
  const bool has_floor = seek_solutions(node, true);
  if (!has_floor) return Verdict::Unbounded;
  const Verdict refinement = try_settling(node, !replies_.refutes(node, oracle_));
  if (refinement == Verdict::Unbounded) return refinement;
  if (node.bound() >= cutoff()) return Verdict::Continue;
  const DisjunctionSelector::Rules rules = begin_round(node, true);
  bool removed = false;
  if (node.round() < kMostRounds && !linking_overdue(node)) removed = replies_.separate(node, rules);
  if (!removed && refinement == Verdict::Close && rules.may_cut) removed = cut_off_decision(node);
  if (!removed) node.branch_to_fix(run_.structure.linking_columns);
  return Verdict::Continue;
}

Verdict BilevelHandler::unbounded(Node& node) {
  constexpr int kMostEndlessNodes = 2000;
  const Milp box = node_problem(relaxation_.milp, node);
  const MilpResult inside = any_point(box, run_.stop, {.nodes = kNodesPerSearch});
  if (inside.outcome == Outcome::Infeasible) return Verdict::Close;
  if (inside.outcome != Outcome::Optimal) {
    if (run_.structure.recourse || !linking_bounded(node)) return Verdict::Unresolved;
    const bool branched = node.branch_to_fix(run_.structure.linking_columns);
    return branched ? Verdict::Continue : settle(node.point());
  }
  const Verdict verdict = settle(inside.point);
  if (oracle_.met_unbounded_follower()) return Verdict::Close;
  if (verdict != Verdict::Close) return verdict;
  if (run_.structure.recourse) return Verdict::Unbounded;
  if (linking_fixed(node)) return Verdict::Close;

  const RayFinding finding = follow_ray(run_, relaxation_, box, inside.point, node);
  if (finding.unbounded) return Verdict::Unbounded;
  // Such replies bound the follower's cost in the children, which gives most relaxations a floor.
  replies_.seek_open_replies(node);
  const bool bounded = linking_bounded(node);
  if (!bounded) ++unbounded_nodes_;
  if (!bounded && unbounded_nodes_ >= kMostEndlessNodes) {
    if (unbounded_nodes_ == kMostEndlessNodes)
      log::warn("the relaxation has no floor that could be settled; give the linking columns bounds");
    return Verdict::Unresolved;
  }
  // A ray may have endlessly many directions to leave it by, so every other level fixes a linking column.
  const bool linking_due = bounded && node.depth() % 2 == 0;
  if (finding.disjunction && !linking_due) {
    node.branch(children_of(*finding.disjunction));
  } else {
    node.branch_to_fix(run_.structure.linking_columns);
  }
  return Verdict::Continue;
}

}  // namespace twostage::branch_and_cut
