// Branching on a dual function, for continuous linking columns, where no point can be excluded on its own.
// θ_s ≥ min over the regions t of f_t(x) is the disjunction
//
//     for some t:   θ_s ≥ f_t(x)   and   limit_t(x) ≤ 0,
//
// which the framework's master states with a binary for each leaf; a child for each needs no big-M. Local.
// It needs a θ for each scenario, and ends since there are finitely many dual solutions.
// Source: Hassanzadeh and Ralphs (2014).
#include "engines/benders/plugins/plugins.h"
#include "engines/refiner.h"

namespace twostage::benders {
namespace {

int most_underrated(const Node& node, const Master& master, const BlockBounds& bounds) {
  int chosen = 0;
  double largest = -kInfinity;
  for (int s = 0; s < bounds.size(); ++s) {
    const double shortfall = bounds.bounds()[s] - node.point()[master.theta(s)];
    if (shortfall <= largest) continue;
    largest = shortfall;
    chosen = s;
  }
  return chosen;
}

/// Branches on the scenario whose bound lies farthest above its θ. False if there is none, or if some child
/// would keep the node's point.
bool branch_on_regions(Node& node, const Master& master, BlockBounds& bounds) {
  const int scenario = most_underrated(node, master, bounds);
  const SubproblemResult result = bounds.ask(Query::Kind::Regions, scenario, master.box(node));
  if (result.regions.empty() && result.outcome != Outcome::Infeasible) return false;
  std::vector<Child> children;
  for (const auto& [cost, limit] : result.regions) {
    std::vector<Row> rows;
    if (limit.finite()) rows.push_back(master.within(limit));
    if (cost.finite()) {
      rows.push_back(master.within(cost));
      rows.back().entries.push_back({master.theta(scenario), -1});
    }
    const auto moves = [&](const Row& row) { return Master::violates(node.lp().values(), row); };
    if (std::none_of(rows.begin(), rows.end(), moves)) return false;
    children.push_back({{}, std::move(rows)});
  }
  if (children.empty()) {
    node.raise_bound(kInfinity);
  } else {
    node.branch(std::move(children));
  }
  return true;
}

bool branch_on_integer_linking(const Search& search, Node& node) {
  std::vector<int> linking = search.run.structure.linking_columns;
  std::erase_if(linking, [&](int j) { return !search.master.model().columns[j].integer; });
  return node.branch_to_fix(linking);
}

/// For a point that misses a coupling row by too little for a cut. The follower's rows are fixed in the
/// node, so one MILP finds its best decision.
Verdict solve_fixed_linking(const Run& run, const Node& node) {
  const Outcome outcome =
      Refiner(run, run.evaluator.oracle(0)).refine(node.point().first(run.problem.leader_columns));
  if (outcome == Outcome::Unbounded) return Verdict::Unbounded;
  return outcome == Outcome::Optimal ? Verdict::Close : Verdict::Unresolved;
}

std::optional<Verdict> refine_and_branch(Search& search, Candidate& candidate) {
  Node& node = candidate.node;
  const Run& run = search.run;
  BlockBounds& bounds = search.bounds_at(candidate);
  bounds.sweep(Query::Kind::Relaxation, search.target(node));
  const bool cut = search.cut_if_worthwhile(node, bounds);
  if (cut) return Verdict::Continue;
  // The ceiling on the follower's cost is exact only once its rows are fixed.
  const bool fixing = !run.structure.recourse && branch_on_integer_linking(search, node);
  if (fixing) return Verdict::Continue;
  bounds.sweep(Query::Kind::Refinement, search.target(node), search.master.box(node));
  if (bounds.total() < search.target(node)) run.checker.offer(node.point());
  if (run.checker.unbounded()) return Verdict::Unbounded;
  if (node.bound() >= search.cutoff()) return Verdict::Close;
  const bool branched = branch_on_regions(node, search.master, bounds);
  if (branched) return Verdict::Continue;
  const Verdict verdict = search.offer_and_close(node);
  return verdict == Verdict::Continue && !run.structure.recourse ? solve_fixed_linking(run, node) : verdict;
}

}  // namespace

std::unique_ptr<Plugin> region_branching(Search& search) {
  if (search.regime != Regime::Regions) return nullptr;
  return std::make_unique<StatelessPlugin>(search, refine_and_branch);
}

}  // namespace twostage::benders
