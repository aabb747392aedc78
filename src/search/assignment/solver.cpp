#include "search/assignment/solver.h"

#include <utility>

namespace twostage::assignment {
namespace {

constexpr long kFirstNodes = 400;
constexpr double kFirstSteps = 15;
constexpr double kStepsGrowth = 1.6;
/// Values are told apart in units of the step, but of no less than this share of the bound.
constexpr double kLeastUnit = tolerance::kSmallShare;
constexpr double kFirstStepUnits = 2;
constexpr long kPatienceBeforeBranching = 10;
constexpr long kBranchingEffort = 8;
constexpr double kMostSteps = 2000;
constexpr int kStepsAtBranch = 60;
/// The next probe reaches farther if one took less than this part of the nodes, or than half of those before
/// it.
constexpr long kCheapProbe = 8;
/// The tables must be small enough to be filled this often.
constexpr double kTabulations = 50;
constexpr double kMostTableNumbers = 4e5;
constexpr double kTie = tolerance::kRoundoff;
constexpr long kNodeWork = 30;

}  // namespace

double Solver::rounded_up(double bound) const {
  bound -= slack(bound);
  return form_.step > 0 ? form_.step * round_up(bound / form_.step) : bound;
}

/// What no assignment's guide exceeds.
double Solver::dearest() const {
  double total = instance_.constant().guide;
  for (int item = 0; item < instance_.item_count(); ++item) {
    double most = -kInfinity;
    for (const Option& option : instance_.options(item)) {
      const double penalty = option.resource == kNone ? 0 : instance_.penalty(option.resource).guide;
      most = std::max(most, option.price.guide + (penalty < kInfinity ? penalty * option.weight : 0));
    }
    total += most;
  }
  return total;
}

bool Solver::walk(const Instance& instance, Descent::Goal& goal, long& nodes) {
  const long before = nodes;
  const bool ended = descent_.run(instance, tables_, unit_, goal, nodes);
  work_ += kNodeWork * (before - nodes + instance.item_count());
  return ended;
}

/// Fits the multipliers to `instance`, tries a short search on the tables, and else branches on an item.
bool Solver::branch(const Instance& instance, std::vector<double> multipliers, Descent::Goal& goal) {
  if (goal.floor > goal.limit.guide || instance.constant().guide == kInfinity) return true;
  if (!may_go_on()) return false;
  const double room = goal.limit.guide - instance.constant().guide;
  tables_.restart(instance, std::move(multipliers));
  tables_.improve(instance, kStepsAtBranch, unit_, room);
  long nodes = patience_ + instance.item_count();
  const bool ended = walk(instance, goal, nodes);
  if (ended) return true;
  const int item = tables_.most_contested();
  multipliers = tables_.multipliers();
  multipliers.erase(multipliers.begin() + item);
  std::vector<std::pair<int, const Option*>> children;
  for (const Option& option : instance.options(item)) {
    children.emplace_back(option.resource == kNone ? 0 : -tables_.takers(item)[option.resource], &option);
  }
  std::sort(children.begin(), children.end());
  return std::ranges::all_of(children, [&](const auto& child) {
    return branch(instance.after(item, *child.second), multipliers, goal);
  });
}

bool Solver::descend(Descent::Goal& goal, long& nodes) {
  if (!branching_) return walk(instance_, goal, nodes);
  const std::vector<double> multipliers = tables_.multipliers();
  const long before = work();
  // An early choice may be a bad one, so the search gives way to the next round's multipliers after a while.
  const long limit = std::exchange(work_limit_, std::min(work_limit_, before + kNodeWork * nodes));
  const bool ended = branch(instance_, multipliers, goal);
  work_limit_ = limit;
  nodes -= (work() - before) / kNodeWork;
  tables_.restart(instance_, multipliers);
  return ended;
}

bool Solver::may_go_on() const {
  return work() < work_limit_ && !stop_.requested();
}

/// Asks for a value just above the bound, where the tables prune most, and for more only if there is none.
bool Solver::probe(double cutoff, long nodes) {
  const double margin = form_.step * tolerance::kCutViolation;
  bound_ = std::max(bound_, rounded_up(tables_.bound() + instance_.constant().guide));
  const long allowed = nodes;
  const long cheap = allowed / kCheapProbe;
  for (double reach = 0;;) {
    const double incumbent = descent_.best().guide;
    const double useful = std::min(cutoff, incumbent - std::max(form_.step - margin, slack(incumbent, kTie)));
    if (bound_ > useful) return true;
    const double limit = std::min(useful, bound_ + reach + margin + 2 * slack(bound_));
    const long before = nodes;
    const long spent = (allowed - nodes) / 2;
    Descent::Goal goal{{limit, kInfinity}, form_.step - margin, bound_};
    const bool ended = descend(goal, nodes);
    if (!ended) return false;
    if (descent_.best().guide < incumbent || limit == useful) return true;
    bound_ = std::max(limit, rounded_up(goal.least_pruned));
    if (before - nodes < std::max(cheap, spent)) reach = 2 * reach + unit_;
  }
}

bool Solver::search(double budget, double cutoff) {
  const double constant = instance_.constant().guide;
  unit_ = std::max(form_.step, kLeastUnit * std::abs(tables_.bound()) + tolerance::kFeasibility);
  const double top = dearest() + unit_;
  double steps = kFirstSteps;
  for (long effort = kFirstNodes; may_go_on();
       effort *= 2, steps = std::min(kMostSteps, steps * kStepsGrowth)) {
    branching_ = effort > kPatienceBeforeBranching * patience_;
    long nodes = (branching_ ? kBranchingEffort : 1) * effort + instance_.item_count();
    const double below = std::min(cutoff, descent_.best().cost);
    Descent::Goal within_budget{{std::min(budget + slack(budget, kTie), top), below - slack(below, kTie)}};
    const bool ended = budgeted() ? descend(within_budget, nodes) : probe(std::min(cutoff, top), nodes);
    if (ended) return true;
    const double enough = std::min(budgeted() ? budget : cutoff, top);
    tables_.improve(instance_, static_cast<int>(steps), kFirstStepUnits * unit_, enough - constant);
  }
  return false;
}

MilpResult Solver::solve(const Milp& milp, double cutoff, long work_limit) {
  work_limit_ = work() + work_limit;
  work_ += 3L * milp.column_count();
  if (budgeted() && milp.rows[form_.budget_row].lower > -kInfinity) return {};
  const Instance::State state = instance_.load(form_, milp);
  if (state == Instance::State::Infeasible) return {Outcome::Infeasible, kInfinity, kInfinity};
  const double numbers = std::min(kMostTableNumbers, static_cast<double>(work_limit) / kTabulations);
  const bool started = state == Instance::State::Ready && tables_.start(instance_, numbers);
  if (!started) return {};
  descent_.reset();
  bound_ = -kInfinity;
  const bool ended = search(budgeted() ? milp.rows[form_.budget_row].upper : kInfinity, cutoff);
  MilpResult result{Outcome::Unknown, kInfinity, bound_};
  if (descent_.best().cost < cutoff) {
    result.point = instance_.point(milp, descent_.best_columns());
    result.value = milp.objective(result.point);
  }
  if (!ended) return result;
  if (result.value < kInfinity)
    return {Outcome::Optimal, result.value, result.value, std::move(result.point)};
  return {cutoff < kInfinity ? Outcome::Cutoff : Outcome::Infeasible, kInfinity, std::max(bound_, cutoff)};
}

}  // namespace twostage::assignment
