// The ways in which a node is replaced by its children.
#include "search/node_solver.h"

namespace twostage {

void NodeSolver::branch(std::vector<Child> children) {
  asked_to_branch_ = true;
  for (Child& child : children) asked_children_.push_back({.child = std::move(child)});
}

double NodeSolver::look_ahead(const BoundChange& change) {
  const int v = change.variable;
  const bool whole = v < model_.column_count() && model_.columns[v].integer;
  const double lower = std::max(lp_->lower()[v], whole ? round_up(change.lower) : change.lower);
  const double upper = std::min(lp_->upper()[v], whole ? round_down(change.upper) : change.upper);
  const Lp::Probe child = lp_->probe(v, lower, upper, {lp_cutoff(), Brancher::kProbePivots});
  if (child.status == LpStatus::Infeasible) return kInfinity;
  if (child.status == LpStatus::Unknown || child.status == LpStatus::Unbounded) return 0;
  if (child.status == LpStatus::IterationLimit || child.objective < lp_cutoff()) {
    return std::max(0.0, child.objective - lp_->objective());
  }
  record_dropped(child.objective);
  return kInfinity;
}

void NodeSolver::split(int column, double down_to, bool up_first) {
  asked_to_branch_ = true;
  for (const bool up : {up_first, !up_first}) {
    asked_children_.emplace_back().child.bounds = {up ? BoundChange{column, down_to + 1, kInfinity}
                                                      : BoundChange{column, -kInfinity, down_to}};
  }
}

/// Prefers a column that has left its lower bound, since holding it there takes most from the other columns.
bool NodeSolver::branch_to_fix(std::span<const int> columns) {
  int best = -1;
  std::pair<bool, double> best_rank;
  for (const int j : columns) {
    if (lower()[j] == upper()[j]) continue;
    const bool raised = point_[j] > lower()[j] + 0.5;
    const double price = std::abs(lp_->reduced_costs()[j]);
    const std::pair rank(raised, raised ? price + brancher_.rate(j, false) : -price);
    if (best < 0 || rank > best_rank) {
      best = j;
      best_rank = rank;
    }
  }
  if (best < 0) return false;
  const double value = std::clamp(std::rint(point_[best]), lower()[best], upper()[best]);
  split(best, best_rank.first ? value - 1 : value, best_rank.first);
  return true;
}

/// For a point that looks integral and yet will not do: takes the column that is least so.
NodeSolver::Next NodeSolver::branch_anywhere() {
  int worst = -1;
  double largest = 0;
  for (const int j : integer_columns_) {
    const double value = lp_->values()[j];
    const double distance = std::abs(value - std::rint(value));
    if (distance > largest && value > lower()[j] && value < upper()[j]) {
      worst = j;
      largest = distance;
    }
  }
  if (worst >= 0) {
    split(worst, std::floor(lp_->values()[worst]), false);
  } else if (!branch_to_fix(integer_columns_)) {
    return give_up();
  }
  return open_children();
}

NodeSolver::Next NodeSolver::branch_on_fraction() {
  const double cutoff = lp_cutoff();
  const double objective = lp_->objective();
  const Brancher::Choice choice = brancher_.choose(*lp_, fractional_, options_.reliability, cutoff);
  const int j = choice.column;
  const double down_to = std::floor(point_[j]);
  for (const int up : {0, 1}) {
    if (choice.bounds[up] < cutoff) continue;
    record_dropped(choice.bounds[up]);
    fix_by_reduced_costs();
    tighten(up == 1 ? BoundChange{j, -kInfinity, down_to} : BoundChange{j, down_to + 1, kInfinity});
    return apply_requests();
  }
  split(j, down_to, choice.up_first);
  for (OpenNode& child : asked_children_) {
    const bool up = child.child.bounds.front().upper == kInfinity;
    child.bound = rounded(choice.bounds[up ? 1 : 0]);
    child.branch = {j, up, up ? down_to + 1 - point_[j] : point_[j] - down_to, objective};
  }
  return open_children();
}

NodeSolver::Next NodeSolver::open_children() {
  constexpr int kSlackNodesOfACut = 8;
  if (lp_is_solved_) fix_by_reduced_costs();
  if (lp_is_solved_) cuts_.age(depth() == 0 ? 0 : kSlackNodesOfACut);
  if (apply_requests() == Next::Finished) return Next::Finished;
  if (watched_) {
    const auto keeps = [&](const OpenNode& child) {
      return watch_.inside(child.child, tolerance::kFeasibility);
    };
    watch_.require(std::any_of(asked_children_.begin(), asked_children_.end(), keeps), handler_->cutoff(),
                   "a branching");
  }
  const auto path = std::make_shared<const Path>(node_.path, std::move(changes_));
  levels_.push_back({path, domain_.mark()});
  live_start_ = cuts_.save(!options_.depth_first);
  for (; !asked_children_.empty(); asked_children_.pop_back()) {
    OpenNode& child = asked_children_.back();
    child.path = path;
    child.start = live_start_;
    child.bound = std::max(child.bound, node_.bound);
    queue_->push(std::move(child));
  }
  return Next::Finished;
}

}  // namespace twostage
