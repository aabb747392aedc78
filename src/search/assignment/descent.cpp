#include "search/assignment/descent.h"

namespace twostage::assignment {

void Descent::reset() {
  best_ = {kInfinity, kInfinity};
  best_columns_.clear();
}

bool Descent::run(const Instance& instance, const Tables& tables, double unit, Goal& goal, long& nodes) {
  instance_ = &instance;
  tables_ = &tables;
  goal_ = goal;
  nodes_ = nodes;
  left_.resize(instance.tight().empty() ? 0 : instance.tight().back() + 1);
  for (const int j : instance.tight()) left_[j] = instance.capacity(j);
  columns_.resize(instance.item_count());
  least_cost_.assign(instance.item_count() + 1, 0);
  std::size_t options = 0;
  int heaviest = 1;
  for (int item = instance.item_count() - 1; item >= 0; --item) {
    double least = kInfinity;
    for (const Option& option : instance.options(item)) {
      least = std::min(least, option.price.cost);
      heaviest = std::max(heaviest, option.weight);
    }
    least_cost_[item] = least_cost_[item + 1] + least;
    options += instance.options(item).size();
  }
  weight_bonus_ = unit / heaviest;
  children_.resize(options);
  visit(0, instance.constant());
  goal = goal_;
  nodes = nodes_;
  return nodes_ >= 0;
}

void Descent::record(const Price& price) {
  if (price.guide > goal_.limit.guide) {
    goal_.least_pruned = std::min(goal_.least_pruned, price.guide);
    return;
  }
  if (price.cost > goal_.limit.cost) return;
  best_ = price;
  best_columns_ = columns_;
  best_columns_.insert(best_columns_.end(), instance_->taken().begin(), instance_->taken().end());
  if (goal_.guide_step < kInfinity) {
    goal_.limit.guide = price.guide - std::max(goal_.guide_step, slack(price.guide, tolerance::kRoundoff));
  } else {
    goal_.limit.cost = price.cost - slack(price.cost, tolerance::kRoundoff);
  }
}

void Descent::visit(int item, const Price& price) {
  if (item == instance_->item_count()) return record(price);
  --nodes_;
  if (nodes_ < 0) return;
  const double* const* const later = tables_->knapsacks(item + 1);
  double rest = tables_->rest(item + 1);
  for (const int j : instance_->tight()) rest += later[j][left_[j]];
  Child* const first = children_.data() + stacked_;
  Child* last = first;
  for (const Option& option : instance_->options(item)) {
    Child child{rest, 0, {price.guide + option.price.guide, price.cost + option.price.cost}, &option};
    if (const int j = option.resource; j != kNone) {
      const int left = left_[j] - option.weight;
      child.rank = -weight_bonus_ * option.weight;
      child.bound += later[j][std::max(0, left)] - later[j][left_[j]];
      if (left < 0) {
        child.price.guide -= left * instance_->penalty(j).guide;
        child.price.cost -= left * instance_->penalty(j).cost;
      }
    }
    child.bound += child.price.guide;
    if (child.bound > goal_.limit.guide) {
      goal_.least_pruned = std::min(goal_.least_pruned, child.bound);
      continue;
    }
    child.rank += child.bound;
    Child* place = last++;
    for (; place != first && place[-1].rank > child.rank; --place) *place = place[-1];
    *place = child;
  }
  stacked_ += last - first;
  for (const Child* child = first; child != last && nodes_ >= 0; ++child) {
    if (std::max(child->bound, goal_.floor) > goal_.limit.guide) continue;
    if (child->price.cost + least_cost_[item + 1] > goal_.limit.cost) continue;
    const Option& option = *child->option;
    columns_[item] = option.column;
    const int taken = option.resource == kNone ? 0 : std::min(option.weight, left_[option.resource]);
    if (taken > 0) left_[option.resource] -= taken;
    visit(item + 1, child->price);
    if (taken > 0) left_[option.resource] += taken;
  }
  stacked_ -= last - first;
}

}  // namespace twostage::assignment
