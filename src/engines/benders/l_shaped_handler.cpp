#include "engines/benders/l_shaped_handler.h"

#include "engines/benders/techniques.h"

namespace twostage::benders {
namespace {

/// The root is cut until its LP is this close to the relaxation's optimum.
constexpr double kRootGap = 1e-3;
constexpr int kRootRounds = 200;
constexpr int kNodeRounds = 2;
/// LPs at fractional points below the root get this share of all work.
constexpr double kFractionalShare = 0.2;
constexpr double kSlightShare = 0.03;  ///< Of the gap at the root.
constexpr double kWorthwhileShare = 0.1;
constexpr std::size_t kMostVisits = 1 << 18;
constexpr long kHeuristicNodes = 500;

/// The middle of the box, or its edge where it has only one.
std::vector<double> middle(const Box& box) {
  std::vector<double> point;
  for (std::size_t j = 0; j < box.lower.size(); ++j) {
    const double centre = (box.lower[j] + box.upper[j]) / 2;
    point.push_back(std::isfinite(centre) ? centre : std::min(std::max(0.0, box.lower[j]), box.upper[j]));
  }
  return point;
}

class RelaxationHeuristic final : public LShapedHandler {
 public:
  RelaxationHeuristic(const Run& run, const Master& master, AggregationHierarchy& hierarchy, int levels)
      : LShapedHandler(run, master, hierarchy, levels) {}

  double cutoff() const override { return value_ - slack(value_, kRootGap); }

  Verdict separate(Node& node) override {
    cut_fractional(node);
    return Verdict::Continue;
  }

  Verdict enforce(Node& node) override {
    Visit& seen = visit(node);
    if (bound_by_levels(node, seen)) return Verdict::Continue;
    if (seen.bound == -kInfinity) return Verdict::Unresolved;
    if (seen.bound < target(node)) {
      value_ = master_.first_stage_cost(node.point()) + seen.bound;
      best_.assign(node.point().begin(), node.point().begin() + master_.theta(0));
    }
    if (node.bound() >= cutoff()) return Verdict::Close;
    return node.branch_to_fix(master_.linking()) ? Verdict::Continue : Verdict::Close;
  }

  const std::vector<double>& best() const { return best_; }

 private:
  std::vector<double> best_;
  double value_ = kInfinity;
};

}  // namespace

LShapedHandler::LShapedHandler(const Run& run, const Master& master, AggregationHierarchy& hierarchy,
                               int levels)
    : run_(run),
      master_(master),
      hierarchy_(hierarchy),
      root_(master, hierarchy.level(0), run.options.uses(kStabilisation)),
      levels_(levels, {"integral L-shaped cut", Budget::kBackOff}) {}

Verdict LShapedHandler::prepare(Node& node) {
  if (std::exchange(seeded_, true) || node.lower()[master_.theta(0)] > -kInfinity) return Verdict::Continue;
  ScenarioBounds& scenario_bounds = hierarchy_.level(0);
  scenario_bounds.move_to(middle(master_.box(node)));
  scenario_bounds.sweep(Query::Kind::Relaxation, kInfinity);
  master_.seed(node, scenario_bounds);
  return Verdict::Continue;
}

bool LShapedHandler::worth_cutting(const Node& node, const ScenarioBounds& scenario_bounds) const {
  const double cost = master_.second_stage_cost(node.point());
  const double way = target(node) == kInfinity ? slack(cost, kRootGap) : target(node) - cost;
  return scenario_bounds.total() - cost >= kWorthwhileShare * way;
}

bool LShapedHandler::cut_fractional(Node& node) {
  ScenarioBounds& scenario_bounds = hierarchy_.level(0);
  if (node.depth() == 0) root_bound_ = node.bound();
  // Cuts are lifted over switches best at integral points, where the LPs are smaller too.
  if (node.depth() == 0 && !master_.switched()) {
    const bool converged = root_.value() - node.bound() <= slack(root_.value(), kRootGap);
    return !converged && node.round() < kRootRounds && root_.separate(node);
  }
  if (node.round() >= kNodeRounds || !fractional_.due()) return false;
  scenario_bounds.move_to(node.point());
  const long before = scenario_bounds.work();
  if (static_cast<double>(fractional_.work()) <
      kFractionalShare * static_cast<double>(hierarchy_.work() + node.lp().work())) {
    scenario_bounds.sweep(Query::Kind::Relaxation, target(node));
  }
  // Deep in the tree even a slight cut prunes, yet it saves less than it slows the LPs.
  const double rise = scenario_bounds.total() - master_.second_stage_cost(node.point());
  const bool slight = cutoff() < kInfinity && rise < kSlightShare * (cutoff() - root_bound_);
  return fractional_.record(
      !slight && worth_cutting(node, scenario_bounds) && master_.add_cuts(node, scenario_bounds),
      scenario_bounds.work() - before);
}

LShapedHandler::Visit& LShapedHandler::visit(const Node& node) {
  if (visits_.size() >= kMostVisits) visits_.clear();
  std::vector<double> key;
  for (const int j : master_.linking()) key.push_back(node.point()[j]);
  return visits_[key];
}

bool LShapedHandler::bound_by_levels(Node& node, Visit& visit) {
  while (visit.level < std::ssize(levels_) && visit.bound < target(node)) {
    Budget& budget = levels_[visit.level];
    ScenarioBounds& scenario_bounds = hierarchy_.level(visit.level++);
    // Where the objectives differ, the LPs may lie far below the true costs for good.
    if (!run_.structure.recourse && !budget.due()) continue;
    const long before = scenario_bounds.work();
    scenario_bounds.move_to(node.point());
    scenario_bounds.sweep(Query::Kind::Relaxation, target(node));
    // An LP that is infeasible by a hair gives no cut, and leaves the word to the oracle.
    if (scenario_bounds.total() < kInfinity) visit.bound = std::max(visit.bound, scenario_bounds.total());
    budget.record(scenario_bounds.total() >= target(node), scenario_bounds.work() - before);
    if (worth_cutting(node, scenario_bounds) && master_.add_cuts(node, scenario_bounds)) {
      visit.bound = std::max(visit.bound, scenario_bounds.total());
      return true;
    }
  }
  return false;
}

std::vector<double> solve_relaxed_master(const Run& run, const Master& master,
                                         AggregationHierarchy& hierarchy, int levels, SearchResult& search) {
  RelaxationHeuristic handler(run, master, hierarchy, levels);
  // Under a node limit, most nodes are kept for the search proper.
  const long nodes = std::min(kHeuristicNodes, run.options.node_limit / 4);
  const SearchResult found = Tree(master.model(), {.node_limit = nodes}, run.stop).solve(handler);
  search.bound = std::max(search.bound, std::min(found.bound, handler.cutoff()));
  search.nodes += found.nodes;
  search.cuts += found.cuts;
  return handler.best();
}

}  // namespace twostage::benders
