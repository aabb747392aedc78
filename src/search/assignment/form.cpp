#include "search/assignment/form.h"

namespace twostage::assignment {
namespace {

constexpr double kHeaviestOption = 1e5;
constexpr std::size_t kMostItems = 2000;

bool is_option(const Column& column) {
  return column.integer && column.lower == 0 && column.upper == 1;
}

class Recogniser {
 public:
  Recogniser(const Milp& milp, int budget_row)
      : milp_(milp), options_(milp.columns.size()), item_of_(milp.columns.size(), kNone) {
    form_.budget_row = budget_row;
    for (int j = 0; j < milp.column_count(); ++j) {
      const double cost = milp.columns[j].cost;
      options_[j] = {j, kNone, 0, {budget_row == kNone ? cost : 0, cost}};
    }
    if (budget_row == kNone) return;
    for (const auto& [j, value] : milp.rows[budget_row].entries) options_[j].price.guide = value;
  }

  std::optional<Form> run() {
    std::vector<int> others;
    for (int pass = 0; pass < 2; ++pass) {
      others.clear();
      for (int i = 0; i < milp_.row_count(); ++i) {
        const bool taken = i == form_.budget_row || take_choice(i, pass == 0);
        if (!taken) others.push_back(i);
      }
    }
    if (form_.items.empty() || others.empty()) return std::nullopt;
    for (const int i : others) {
      const bool taken = take_resource(i);
      if (!taken) return std::nullopt;
    }
    const bool collected = collect_options();
    if (!collected || form_.items.size() > kMostItems) return std::nullopt;
    return std::move(form_);
  }

 private:
  /// The first pass makes items of the rows that allow one option; the second gives each all its rows.
  bool take_choice(int i, bool first_pass) {
    const Row& row = milp_.rows[i];
    if (row.entries.empty()) return false;
    const auto [first, coefficient] = row.entries.front();
    const int item = item_of_[first];
    const auto alike = [&, value = coefficient](const Entry& entry) {
      return entry.value == value && item_of_[entry.index] == item && is_option(milp_.columns[entry.index]);
    };
    if (coefficient == 0 || !std::ranges::all_of(row.entries, alike)) return false;
    if (first_pass) {
      if (item != kNone || (coefficient > 0 ? row.upper : row.lower) / coefficient > 1) return false;
      for (const Entry& entry : row.entries) item_of_[entry.index] = static_cast<int>(form_.items.size());
      form_.items.emplace_back();
      sizes_.push_back(row.entries.size());
      return true;
    }
    if (item == kNone || sizes_[item] != row.entries.size()) return false;
    form_.items[item].rows.push_back({i, coefficient});
    return true;
  }

  bool take_resource(int i) {
    const Row& row = milp_.rows[i];
    if (row.lower > -kInfinity && row.upper < kInfinity) return false;
    SparseVector weights = row.entries;
    std::erase_if(weights, [&](const Entry& entry) { return !is_option(milp_.columns[entry.index]); });
    Resource resource{i, (weights.empty() ? 1 : common_step(weights)) * (row.lower == -kInfinity ? 1 : -1)};
    if (resource.unit == 0) return false;
    for (const auto& [j, value] : row.entries) {
      const double weight = value / resource.unit;
      if (options_[j].resource != kNone) return false;
      options_[j].resource = static_cast<int>(form_.resources.size());
      if (!is_option(milp_.columns[j])) {
        const bool taken = take_overflow(j, -weight, resource);
        if (!taken) return false;
      } else if (weight < 0 || weight > kHeaviestOption) {
        return false;
      } else {
        options_[j].weight = static_cast<int>(std::rint(weight));
      }
    }
    form_.resources.push_back(resource);
    return true;
  }

  bool take_overflow(int j, double relief, Resource& resource) const {
    const Column& column = milp_.columns[j];
    const Price& price = options_[j].price;
    if (resource.overflow_column != kNone || relief <= 0 || price.guide <= 0 || price.cost < 0) return false;
    if (column.lower != 0 || column.upper < kInfinity) return false;
    if (column.integer && !is_integral(1 / relief, tolerance::kRoundoff)) return false;
    resource.overflow_column = j;
    resource.overflow_unit = 1 / relief;
    resource.penalty = {price.guide / relief, price.cost / relief};
    return true;
  }

  bool collect_options() {
    SparseVector guides;
    for (int j = 0; j < milp_.column_count(); ++j) {
      const Option& option = options_[j];
      if (is_option(milp_.columns[j])) {
        (item_of_[j] == kNone ? form_.items.emplace_back() : form_.items[item_of_[j]])
            .options.push_back(option);
        guides.push_back({j, option.price.guide});
      } else if (option.resource != kNone) {
        guides.push_back({j, form_.resources[option.resource].penalty.guide});
      } else {
        return false;
      }
    }
    std::erase_if(guides, [](const Entry& entry) { return entry.value == 0; });
    form_.step = common_step(guides);
    return true;
  }

  const Milp& milp_;
  Form form_;
  std::vector<Option> options_;  ///< By column.
  std::vector<int> item_of_;
  std::vector<std::size_t> sizes_;
};

}  // namespace

double capacity_of(const Resource& resource, const Milp& milp) {
  const Row& row = milp.rows[resource.row];
  return (resource.unit > 0 ? row.upper : row.lower) / resource.unit;
}

std::pair<double, double> amount_range(const Item& item, const Milp& milp) {
  std::pair range(0.0, static_cast<double>(item.options.size()));
  for (const auto& [i, coefficient] : item.rows) {
    const Row& row = milp.rows[i];
    range.first = std::max(range.first, (coefficient > 0 ? row.lower : row.upper) / coefficient);
    range.second = std::min(range.second, (coefficient > 0 ? row.upper : row.lower) / coefficient);
  }
  return range;
}

std::optional<Form> recognise(const Milp& milp) {
  if (milp.rows.empty()) return std::nullopt;
  if (std::optional<Form> form = Recogniser(milp, kNone).run()) return form;
  if (milp.rows.back().lower > -kInfinity) return std::nullopt;
  return Recogniser(milp, milp.row_count() - 1).run();
}

}  // namespace twostage::assignment
