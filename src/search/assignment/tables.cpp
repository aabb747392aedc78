#include "search/assignment/tables.h"

#include <utility>

#include "search/assignment/prices.h"

namespace twostage::assignment {
namespace {

constexpr double kPriceAccuracy = 0.02;
constexpr double kMultiplierAccuracy = 0.01;  ///< Of the first step.
/// Rows are padded to whole blocks, which lets the compiler use vector instructions.
constexpr int kBlock = 4;

double free_price(std::span<const Option> options) {
  double least = kInfinity;
  for (const Option& option : options) {
    if (option.resource == kNone) least = std::min(least, option.price.guide);
  }
  return least;
}

/// row[r] = min(before[r], gain + later[r − weight]), where a weight beyond r pays the penalty.
void take_option(double* row, const double* before, const double* later, int capacity, int weight,
                 double gain, double penalty) {
  const int short_of = std::min(weight, capacity + 1);
  for (int r = 0; r < short_of; ++r) row[r] = std::min(before[r], gain + later[0] + penalty * (weight - r));
  for (int r = short_of; r <= capacity; r += kBlock) {
    double block[kBlock];
    for (int k = 0; k < kBlock; ++k) {
      const double taken = gain + later[r + k - weight];
      block[k] = taken < before[r + k] ? taken : before[r + k];
    }
    std::copy_n(block, kBlock, row + r);
  }
}

}  // namespace

bool Tables::start(Instance& instance, double most_numbers) {
  double numbers = 0;
  resources_ = 0;
  for (const int resource : instance.tight()) {
    numbers += (instance.item_count() + 1.0) * (instance.capacity(resource) + kBlock);
    resources_ = resource + 1;
  }
  if (numbers > most_numbers) return false;
  numbers_.resize(std::max(numbers_.size(), static_cast<std::size_t>(numbers)));
  rows_.resize((instance.item_count() + 1) * resources_ + 1);
  prices_ = resource_prices(instance, kPriceAccuracy, work_).by_resource;
  order_items(instance);
  std::vector<double> multipliers;
  for (int item = 0; item < instance.item_count(); ++item) {
    const auto [least, second] = two_cheapest(instance.options(item), prices_);
    multipliers.push_back(second < kInfinity ? (least + second) / 2 : least);
  }
  restart(instance, std::move(multipliers));
  return true;
}

void Tables::restart(const Instance& instance, std::vector<double> multipliers) {
  multipliers_ = std::move(multipliers);
  ascent_.reset();
  contest_.assign(multipliers_.size(), 0);
  takers_.assign(multipliers_.size() * resources_, 0);
  tabulate(instance);
}

int Tables::most_contested() const {
  return static_cast<int>(std::max_element(contest_.begin(), contest_.end()) - contest_.begin());
}

/// Items whose choice is clear come first, and heavy ones before light ones, which fill the gaps.
void Tables::order_items(Instance& instance) const {
  constexpr double kLeastPrice = 0.1;
  std::vector<double> keys;
  for (int item = 0; item < instance.item_count(); ++item) {
    const auto [least, second] = two_cheapest(instance.options(item), prices_);
    double burden = 0;
    for (const Option& option : instance.options(item)) {
      if (option.resource == kNone || priced(option, prices_) > second) continue;
      burden = std::max(burden, option.weight * (prices_[option.resource] + kLeastPrice));
    }
    keys.push_back(least - second - burden);
  }
  instance.reorder(keys);
}

void Tables::tabulate(const Instance& instance) {
  const int items = instance.item_count();
  double* unused = numbers_.data();
  for (const int j : instance.tight()) {
    rows_[items * resources_ + j] = unused;
    unused = std::fill_n(unused, instance.capacity(j) + kBlock, 0);
  }
  rest_.assign(items + 1, 0);
  for (int item = items - 1; item >= 0; --item) {
    const double** const own = &rows_[item * resources_];
    const double* const* const later = own + resources_;
    std::copy_n(later, resources_, own);
    rest_[item] = rest_[item + 1] + std::min(multipliers_[item], free_price(instance.options(item)));
    for (const Option& option : instance.options(item)) {
      const int j = option.resource;
      const double gain = option.price.guide - multipliers_[item];
      if (j == kNone || gain >= 0) continue;
      const int capacity = instance.capacity(j);
      double* const row = own[j] == later[j] ? std::exchange(unused, unused + capacity + kBlock)
                                             : numbers_.data() + (own[j] - numbers_.data());
      take_option(row, own[j], later[j], capacity, option.weight, gain, instance.penalty(j).guide);
      own[j] = row;
      work_ += capacity / 2 + 20;
    }
  }
  bound_ = rest_[0];
  for (const int j : instance.tight()) bound_ += rows_[j][instance.capacity(j)];
}

/// One less the number of options that each item takes in the relaxation.
void Tables::find_subgradient(const Instance& instance, std::vector<double>& slope) {
  std::vector<int> left(resources_);
  for (const int j : instance.tight()) left[j] = instance.capacity(j);
  slope.assign(instance.item_count(), 1);
  for (int item = 0; item < instance.item_count(); ++item) {
    const double* const* const own = knapsacks(item);
    const double* const* const later = knapsacks(item + 1);
    for (const Option& option : instance.options(item)) {
      const int j = option.resource;
      if (j == kNone || own[j][left[j]] >= later[j][left[j]]) continue;
      left[j] = std::max(0, left[j] - option.weight);
      --slope[item];
      ++takers_[item * resources_ + j];
    }
    const double free = free_price(instance.options(item));
    if (free < multipliers_[item] || (free == multipliers_[item] && slope[item] == 1)) --slope[item];
    contest_[item] += std::abs(slope[item]);
  }
}

void Tables::improve(const Instance& instance, int steps, double unit, double enough) {
  std::vector<double> best = multipliers_;
  double best_bound = bound_;
  if (!ascent_) ascent_.emplace(best, unit);
  const bool converged = ascent_->run(
      [&](const std::vector<double>& point, std::vector<double>& slope) {
        if (steps == 0 || best_bound > enough) return false;
        --steps;
        if (point != multipliers_) {
          multipliers_ = point;
          tabulate(instance);
        }
        find_subgradient(instance, slope);
        work_ += std::ssize(point) * std::ssize(point);
        if (bound_ >= best_bound) {
          best_bound = bound_;
          best = point;
        }
        return true;
      },
      kMultiplierAccuracy * unit);
  if (converged) ascent_.reset();
  if (best == multipliers_) return;
  multipliers_ = std::move(best);
  tabulate(instance);
}

}  // namespace twostage::assignment
