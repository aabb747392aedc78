#include "search/assignment/instance.h"

namespace twostage::assignment {
namespace {

constexpr double kLargestCapacity = 1e9;

void add_penalty(Price& price, const Price& penalty, double units) {
  if (units > 0) price = {price.guide + units * penalty.guide, price.cost + units * penalty.cost};
}

}  // namespace

Instance::State Instance::load(const Form& form, const Milp& milp, Amounts amounts) {
  form_ = &form;
  whole_ = amounts == Amounts::Whole;
  amounts_.clear();
  options_.clear();
  spans_.clear();
  constant_ = {};
  State state = load_capacities(milp);
  for (auto item = form.items.begin(); item != form.items.end() && state == State::Ready; ++item) {
    state = load_item(*item, milp);
  }
  for (bool freed = state == State::Ready; freed;) freed = free_slack_resources();
  return state;
}

Instance::State Instance::load_capacities(const Milp& milp) {
  capacities_.clear();
  tight_.clear();
  for (const Resource& resource : form_->resources) {
    const Row& row = milp.rows[resource.row];
    if (std::isfinite(resource.unit > 0 ? row.lower : row.upper)) return State::OutsideForm;
    const double side = std::min(capacity_of(resource, milp), kLargestCapacity);
    const double capacity = whole_ ? std::floor(side + slack(side)) : side;
    // A side that is nearly whole is for the general solver's tolerances to judge.
    const bool soft = resource.overflow_column != kNone;
    if (whole_ && !is_integral(side, slack(side)) && (soft || is_integral(side, tolerance::kCutViolation))) {
      return State::OutsideForm;
    }
    add_penalty(constant_, resource.penalty, -capacity);
    if (capacity > 0) tight_.push_back(static_cast<int>(capacities_.size()));
    capacities_.push_back(std::max(0.0, capacity));
  }
  return constant_.guide < kInfinity ? State::Ready : State::Infeasible;
}

Instance::State Instance::load_item(const Item& item, const Milp& milp) {
  auto [fewest, most] = amount_range(item, milp);
  if (whole_) {
    fewest = round_up(fewest);
    most = round_down(most);
  }
  if (fewest > most) return State::Infeasible;
  if (most == 0) return State::Ready;
  if (most > 1 || (fewest > 0 && fewest < most)) return State::OutsideForm;
  amounts_.push_back(most);
  const int first = static_cast<int>(options_.size());
  if (fewest == 0) options_.emplace_back();
  for (Option option : item.options) {
    if (option.resource != kNone && (option.weight == 0 || capacities_[option.resource] == 0)) {
      add_penalty(option.price, penalty(option.resource), option.weight);
      option.resource = kNone;
    }
    if (option.price.guide < kInfinity) options_.push_back(option);
  }
  auto& span = spans_.emplace_back(first, static_cast<int>(options_.size()));
  drop_dominated(span);
  options_.resize(span.second);
  return span.second > first ? State::Ready : State::Infeasible;
}

void Instance::drop_dominated(std::pair<int, int>& span) {
  const auto first = options_.begin() + span.first;
  const auto last = options_.begin() + span.second;
  Option free{kNone, kNone, 0, {kInfinity, kInfinity}};
  for (auto option = first; option != last; ++option) {
    const Price& price = option->price;
    if (option->resource != kNone || price.guide > free.price.guide) continue;
    if (price.guide < free.price.guide || price.cost < free.price.cost) free = *option;
  }
  const auto dominated = [&](const Option& option) {
    return option.price.guide >= free.price.guide && option.price.cost >= free.price.cost &&
           (option.column != free.column || option.resource != kNone);
  };
  span.second = static_cast<int>(std::remove_if(first, last, dominated) - options_.begin());
}

bool Instance::free_slack_resources() {
  demands_.assign(capacities_.size(), 0);
  for (int item = 0; item < item_count(); ++item) {
    for (const Option& option : options(item)) {
      if (option.resource != kNone) demands_[option.resource] += amounts_[item] * option.weight;
    }
  }
  const auto is_slack = [&](int resource) { return demands_[resource] <= capacities_[resource]; };
  const std::size_t freed = std::erase_if(tight_, is_slack);
  if (freed == 0) return false;
  for (Option& option : options_) {
    if (option.resource != kNone && is_slack(option.resource)) option.resource = kNone;
  }
  for (auto& span : spans_) drop_dominated(span);
  return true;
}

void Instance::reorder(std::span<const double> keys) {
  std::vector<std::pair<double, std::pair<int, int>>> keyed;
  keyed.reserve(spans_.size());
  for (int item = 0; item < item_count(); ++item) keyed.emplace_back(keys[item], spans_[item]);
  std::sort(keyed.begin(), keyed.end());
  for (int item = 0; item < item_count(); ++item) spans_[item] = keyed[item].second;
}

Instance Instance::after(int item, const Option& option) const {
  Instance rest = *this;
  rest.spans_.erase(rest.spans_.begin() + item);
  rest.taken_.push_back(option.column);
  rest.constant_ = {constant_.guide + option.price.guide, constant_.cost + option.price.cost};
  if (option.resource == kNone) return rest;
  add_penalty(rest.constant_, penalty(option.resource), option.weight - room(option.resource));
  rest.capacities_[option.resource] = std::max(0.0, room(option.resource) - option.weight);
  return rest;
}

std::vector<double> Instance::point(const Milp& milp, std::span<const int> columns) const {
  std::vector<double> values(milp.columns.size());
  for (const int column : columns) {
    if (column != kNone) values[column] = 1;
  }
  for (const Resource& resource : form_->resources) {
    if (resource.overflow_column == kNone) continue;
    const double excess =
        dot(milp.rows[resource.row].entries, values) / resource.unit - capacity_of(resource, milp);
    values[resource.overflow_column] = std::max(0.0, std::rint(excess)) * resource.overflow_unit;
  }
  return values;
}

}  // namespace twostage::assignment
