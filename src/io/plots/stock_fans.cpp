#include "io/plots/stock_fans.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "model/scenario_tree.h"

namespace twostage::svg {
namespace {

/// One stock in consecutive periods.
using Fan = std::vector<const Stock*>;

std::vector<Stock> stocks_of_tree(const Report& report) {
  const Problem& problem = report.problem;
  const std::vector<ScenarioTree::Period>& periods = problem.scenario_tree->periods;
  std::vector<Stock> stocks;
  std::set<int> used_later;
  for (int t = static_cast<int>(periods.size()) - 1; t >= 0; --t) {
    std::vector<Stock> own;
    for (const int j : periods[t].columns) {
      if (used_later.contains(j)) own.push_back({j, t});
    }
    stocks.insert(stocks.begin(), own.begin(), own.end());
    for (const int i : periods[t].rows) {
      for (const Entry& entry : problem.core.rows[i].entries) used_later.insert(entry.index);
    }
  }
  for (int s = 0; s < problem.scenario_count(); ++s) {
    const std::vector<std::vector<double>> given = problem.scenario_tree->node_probabilities(s);
    const std::vector<double>& decisions = report.scenario_replies()[s].decisions;
    for (auto& [column, period, values] : stocks) {
      for (int k = 0; k < periods[period].nodes; ++k) {
        const double amount = period == 0 ? report.result.solution->leader[column]
                                          : decisions[column + k - problem.leader_columns];
        values.push_back({amount, problem.scenarios.probability(s) * given[period][k]});
      }
    }
  }
  return stocks;
}

/// Without the number that a tree gives to its copies.
std::string stock_name(const Problem& problem, const Stock& stock) {
  const std::string& name = problem.column_names[stock.column];
  return problem.scenario_tree && stock.period >= 2 ? name.substr(0, name.rfind('.')) : name;
}

/// For each number in `name`: the name with # in its place, and how far it lies from `period`.
std::vector<std::pair<std::string, double>> period_patterns(const std::string& name, int period) {
  constexpr const char* kDigits = "0123456789";
  std::vector<std::pair<std::string, double>> patterns;
  for (std::size_t end = 0, begin = name.find_first_of(kDigits); begin != std::string::npos;
       begin = name.find_first_of(kDigits, end)) {
    end = std::min(name.size(), name.find_first_not_of(kDigits, begin));
    const double number = std::strtod(name.substr(begin, end - begin).c_str(), nullptr);
    patterns.emplace_back(name.substr(0, begin) + '#' + name.substr(end), number - period);
  }
  return patterns;
}

/// Stocks belong together where their names differ in one number, which rises with the period. Where no names
/// do, they go by their places within their periods.
std::vector<std::pair<std::string, Fan>> find_fans(const Problem& problem, std::span<const Stock> stocks) {
  std::map<std::pair<std::string, double>, Fan> by_pattern;
  for (const Stock& stock : stocks) {
    for (const auto& pattern : period_patterns(stock_name(problem, stock), stock.period))
      by_pattern[pattern].push_back(&stock);
  }
  std::vector<std::pair<std::string, Fan>> fans;
  for (const auto& [pattern, fan] : by_pattern) {
    if (fan.size() > 1) fans.emplace_back(pattern.first, fan);
  }
  std::ranges::stable_sort(fans, {}, [](const auto& named) { return named.second.front(); });
  if (!fans.empty()) return fans;
  for (std::size_t k = 0, place = 0; k < stocks.size(); ++k) {
    place = k > 0 && stocks[k].period == stocks[k - 1].period ? place + 1 : 0;
    if (place == fans.size())
      fans.emplace_back(stock_name(problem, stocks[k]) + " and those after it", Fan());
    fans[place].second.push_back(&stocks[k]);
  }
  return fans;
}

/// By period: the least amount that is not exceeded with the probability `share`.
Piece quantiles(const Fan& fan, double share) {
  Piece line;
  for (const Stock* stock : fan) {
    std::vector<Stock::Value> values = stock->values;
    std::ranges::sort(values, {}, &Stock::Value::amount);
    double missing = 0;
    for (const Stock::Value& value : values) missing += share * value.weight;
    std::size_t place = 0;
    for (; place + 1 < values.size() && missing > values[place].weight; ++place)
      missing -= values[place].weight;
    line.push_back({stock->period + 1.0, values[place].amount});
  }
  return line;
}

Series band(const Fan& fan, int percent, const char* colour) {
  Piece outline = quantiles(fan, percent / 100.0);
  const Piece top = quantiles(fan, 1 - percent / 100.0);
  outline.insert(outline.end(), top.rbegin(), top.rend());
  return {fmt::format("{}% to {}%", percent, 100 - percent), Mark::Areas, colour, {outline}};
}

}  // namespace

std::vector<Chart> stock_fans(const Report& report) {
  constexpr std::size_t kMostFans = 8;
  const bool listed = report.problem.scenario_tree && !report.scenario_replies().empty();
  const std::vector<Stock> stocks = listed ? stocks_of_tree(report) : report.analysis().stocks;
  if (stocks.empty() || stocks.front().values.empty()) return {};
  const std::vector<std::pair<std::string, Fan>> fans = find_fans(report.problem, stocks);
  std::vector<Chart> charts;
  for (const auto& [name, fan] : std::span(fans).first(std::min(fans.size(), kMostFans))) {
    charts.push_back({.title = fmt::format("Stock {} of {}: {}", charts.size() + 1, fans.size(), name),
                      .x_label = "period",
                      .y_label = "amount",
                      .series = {band(fan, 5, kSky),
                                 band(fan, 25, kBlue),
                                 {"median", Mark::Line, kBlack, {quantiles(fan, 0.5)}}},
                      .x_counts = true});
  }
  return charts;
}

}  // namespace twostage::svg
