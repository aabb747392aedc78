#include "engines/branch_and_cut/cuts/intersection.h"

namespace twostage::branch_and_cut {

std::optional<Row> cut_in_columns(std::span<const double> weights, Node& node) {
  const Lp& lp = node.lp();
  const Basis& basis = lp.basis();
  const int n = lp.columns();
  std::vector<double> dense(n);
  double side = 1;
  double size = 1;
  for (int v = 0; v < std::ssize(weights); ++v) {
    if (weights[v] == 0) continue;
    const double weight = basis[v] == Position::AtUpper ? -weights[v] : weights[v];
    const double share = weight * (basis[v] == Position::AtUpper ? lp.upper()[v] : lp.lower()[v]);
    side += share;
    size += std::abs(share);
    if (v < n) {
      dense[v] += weight;
    } else {
      for (const auto& [j, value] : lp.row_entries(v - n)) dense[j] += weight * value;
    }
  }
  const std::span<const double> lower = lp.lower();
  const std::span<const double> upper = lp.upper();
  double largest = 0;
  for (int j = 0; j < n; ++j) largest = std::max(largest, lower[j] < upper[j] ? std::abs(dense[j]) : 0);
  if (largest == 0) largest = 1;
  Row cut;
  for (int j = 0; j < n; ++j) {
    if (dense[j] == 0) continue;
    if (lower[j] < upper[j] && std::abs(dense[j]) * tolerance::kCutRange >= largest) {
      cut.entries.push_back({j, dense[j] / largest});
    } else {
      side -= dense[j] * (dense[j] > 0 ? upper[j] : lower[j]);
    }
  }
  cut.lower = (side - tolerance::kEquality * size) / largest;
  const double violation = cut.lower - dot(cut.entries, lp.values());
  if (!(violation > 10 * tolerance::kCutViolation) || !std::isfinite(cut.lower)) return std::nullopt;
  return cut;
}

std::optional<Row> intersection_cut(const Disjunction& disjunction, Node& node) {
  if (disjunction.empty() || !cuts_off(disjunction, node)) return std::nullopt;
  Lp& lp = node.lp();
  const Basis& basis = lp.basis();
  std::vector<Entry> movable;  // with the direction in which each leaves its bound
  for (int v = 0; v < std::ssize(basis); ++v) {
    if (basis[v] == Position::Free) return std::nullopt;
    if (basis[v] != Position::Basic && lp.lower()[v] < lp.upper()[v])
      movable.push_back({v, basis[v] == Position::AtUpper ? -1.0 : 1.0});
  }
  std::vector<double> weights(basis.size());
  for (const Entry& entry : movable) weights[entry.index] = -kInfinity;
  std::vector<double> rates;
  SparseVector form(1);
  for (const Term& term : disjunction) {
    // A distance that is too short only weakens the cut.
    const double distance =
        term.threshold - term.form.at(lp.values()) - slack(term.threshold, tolerance::kRoundoff);
    form.front() = {term.form.variable, term.form.factor / distance};
    if (!lp.express(form, rates)) return std::nullopt;
    for (const auto& [v, direction] : movable) weights[v] = std::max(weights[v], direction * rates[v]);
  }
  return cut_in_columns(weights, node);
}

}  // namespace twostage::branch_and_cut
