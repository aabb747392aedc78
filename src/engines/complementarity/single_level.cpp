#include "engines/complementarity/single_level.h"

namespace twostage::complementarity {

SingleLevel::SingleLevel(const Problem& problem)
    : milp(problem.first_stage()),
      places(problem.scenario_count(), SparseVector(problem.follower_columns(), {-1, 0})),
      rows(problem.scenario_count(),
           std::vector(problem.core.row_count() - problem.first_follower_row(), -1)),
      leaders_(problem.leader_columns) {}

Entry SingleLevel::product(int left, int right, bool needed) {
  for (const auto& [one, other] : {std::pair(left, right), std::pair(right, left)}) {
    const Column& column = milp.columns[one];
    if (column.lower == column.upper) return {other, column.lower};
  }
  const auto [number, is_new] =
      product_numbers_.try_emplace(std::minmax(left, right), static_cast<int>(products.size()));
  if (is_new) products.push_back({milp.add_column({.lower = -kInfinity}), left, right});
  ProductColumn& found = products[number->second];
  found.needed |= needed;
  return {found.column, 1};
}

ProductColumn* SingleLevel::find_product(int left, int right) {
  const auto number = product_numbers_.find(std::minmax(left, right));
  return number == product_numbers_.end() ? nullptr : &products[number->second];
}

void SingleLevel::derive_bounds(std::vector<int> columns, const Stop& stop) {
  constexpr long kMostWork = 2'000'000'000;
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  std::unique_ptr<Lp> lp;
  for (const int j : columns) {
    for (const double sign : {1.0, -1.0}) {
      double& bound = sign > 0 ? milp.columns[j].lower : milp.columns[j].upper;
      if (std::isfinite(bound) || (lp && lp->work() > kMostWork)) continue;
      if (!lp) {
        lp = make_lp(milp, stop);
        for (int k = 0; k < milp.column_count(); ++k) lp->set_cost(k, 0);
      }
      lp->set_cost(j, sign);
      const LpStatus status = lp->solve();
      // With no point at all, any bound is valid.
      if (status == LpStatus::Infeasible)
        bound = sign > 0 ? std::min(0.0, milp.columns[j].upper) : milp.columns[j].lower;
      if (status == LpStatus::Optimal)
        bound = sign * (lp->objective() - slack(lp->objective(), tolerance::kSmallShare));
      lp->set_cost(j, 0);
    }
  }
}

SparseVector collected(SparseVector terms) {
  std::ranges::stable_sort(terms, {}, &Entry::index);
  SparseVector sum;
  for (const Entry& term : terms) {
    if (sum.empty() || sum.back().index != term.index) sum.push_back({term.index, 0});
    double& value = sum.back().value;
    value =
        std::abs(value + term.value) <= tolerance::kCancellation * std::abs(value) ? 0 : value + term.value;
  }
  std::erase_if(sum, [](const Entry& term) { return term.value == 0; });
  return sum;
}

}  // namespace twostage::complementarity
