#include "engines/interdiction/knapsack_dive.h"

namespace twostage::interdiction {
namespace {

constexpr long kNodeWork = 100;

int profit_at(std::span<const EndgameTable::Step> steps, int budget) {
  const EndgameTable::Step* step = steps.data();
  for (std::size_t count = steps.size(); count > 1; count -= count / 2) {
    step += step[count / 2].budget <= budget ? count / 2 : 0;
  }
  return step->profit;
}

}  // namespace

Dive::Dive(const KnapsackGame& game, const Tables& tables, bool dominance, const Stop& stop)
    : game_(game),
      tables_(tables),
      dominance_(dominance),
      stop_(stop),
      survivors_(game, tables.endgame.reach()) {}

Branch Dive::root() {
  Branch root{Blocking(game_.items.size()), 0, game_.budget, game_.capacity};
  raise_bound(root);
  return root;
}

Dive::Round Dive::advance(int limit, long work, long nodes) {
  limit_ = limit;
  Round round;
  const long start = this->work();
  while (!branches_.empty() && !round.found && round.nodes < nodes && this->work() - start < work) {
    Branch branch = std::move(branches_.back());
    branches_.pop_back();
    if (branch.bound >= limit_) continue;
    ++round.nodes;
    work_ += kNodeWork + branch.item;
    if (branch.item < std::ssize(game_.items)) {
      expand(std::move(branch));
      continue;
    }
    work_ += kNodeWork * branch.item;
    const auto value = game_.value(branch.blocking, stop_);
    round.failed = !value;
    if (round.failed) break;
    branch.bound = *value;
    if (*value < limit_) round.found = std::move(branch);
  }
  round.work = this->work() - start;
  return round;
}

void Dive::raise_bound(Branch& branch) {
  if (in_opening(branch)) {
    branch.bound = std::max(branch.bound,
                            branch.profit + tables_.opening.value(branch.item, branch.budget, branch.room));
    return;
  }
  const Survivors::Window& window = survivors_.window(branch.blocking, branch.item);
  const int rooms = tables_.endgame.reach() - window.least_room + 1;
  int bound = branch.bound;
  for (int k = 0; k < rooms && bound < limit_ && window.profit[k] >= 0; ++k) {
    if (k + 1 < rooms && window.profit[k] == window.profit[k + 1]) continue;
    const auto steps = tables_.endgame.steps(branch.item, window.least_room + k);
    if (window.profit[k] + steps.front().profit <= bound) continue;
    bound = std::max(bound, window.profit[k] + profit_at(steps, branch.budget));
  }
  branch.bound = bound;
  work_ += 2L * rooms;
}

/// Whether a survivor is no dearer, no heavier and no less profitable than the next item. Blocking that one
/// instead is as good.
bool Dive::dominated(const Branch& branch) const {
  const Item& item = game_.items[branch.item];
  for (int i = 0; dominance_ && i < branch.item; ++i) {
    const Item& other = game_.items[i];
    if (other.price <= item.price && other.weight <= item.weight && other.profit >= item.profit &&
        !branch.blocking[i])
      return true;
  }
  return false;
}

void Dive::expand(Branch branch) {
  const Item& item = game_.items[branch.item];
  const std::size_t first = branches_.size();
  if (item.price <= branch.budget && !dominated(branch)) {
    Branch blocked = branch;
    blocked.blocking[branch.item] = true;
    ++blocked.item;
    blocked.budget -= item.price;
    raise_bound(blocked);
    if (blocked.bound < limit_) branches_.push_back(std::move(blocked));
  }
  ++branch.item;
  if (in_opening(branch)) {
    branch.room -= item.weight;
    branch.profit += item.profit;
    if (!in_opening(branch) && branch.budget > tables_.endgame.entry_budget(branch.item)) return;
  }
  raise_bound(branch);
  if (branch.bound >= limit_) return;
  const bool later = branches_.size() > first && branches_.back().bound <= branch.bound;
  branches_.insert(branches_.end() - (later ? 1 : 0), std::move(branch));
}

}  // namespace twostage::interdiction
