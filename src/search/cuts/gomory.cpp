// Gomory's mixed integer cuts (1960). A row of the simplex tableau, xᵢ + Σ āⱼ·vⱼ = 0 over the nonbasic
// variables, is an equation in which one integer variable is fractional and all others rest at a bound.
// Rounding it gives a cut that is always violated; other divisors and variable bounds often give a deeper
// one. Global.
#include "search/cuts/equation_cutter.h"

namespace twostage::cuts {
namespace {

constexpr std::size_t kMostTableauRows = 200;
constexpr double kLeastTableauFraction = 0.01;
/// The widest ratio between the multipliers of the rows in one equation.
constexpr double kWidestMultipliers = 1e9;

std::vector<int> most_fractional(const LpVertex& vertex) {
  const auto fraction = [&](int j) { return std::abs(vertex.value[j] - std::rint(vertex.value[j])); };
  std::vector<int> columns;
  for (int j = 0; j < vertex.columns; ++j) {
    if (vertex.integer[j] != 0 && fraction(j) > kLeastTableauFraction) columns.push_back(j);
  }
  std::stable_sort(columns.begin(), columns.end(), [&](int a, int b) { return fraction(a) > fraction(b); });
  columns.resize(std::min(columns.size(), kMostTableauRows));
  return columns;
}

/// Sums the rows again with the tableau's multipliers, so that the equation holds whatever their error.
void combine_rows(const LpVertex& vertex, std::span<const double> multipliers, SparseSum& equation) {
  double largest = 0;
  for (const double multiplier : multipliers) largest = std::max(largest, std::abs(multiplier));
  equation.clear();
  for (int i = 0; i < std::ssize(multipliers); ++i) {
    if (std::abs(multipliers[i]) * kWidestMultipliers <= largest) continue;
    equation.add(vertex.lp.row_entries(i), multipliers[i]);
    equation.add(vertex.columns + i, -multipliers[i]);
  }
  for (const auto& [variable, value] : equation.entries()) {
    if (variable < vertex.columns && std::abs(value) < tolerance::kRoundoff / 10 &&
        vertex.lp.basis()[variable] == Position::Basic) {
      equation.erase(variable);
    }
  }
}

}  // namespace

void separate_gomory(const LpVertex& vertex, EquationCutter& cutter, const Stop& stop) {
  const long last_effort = cutter.effort() + 200'000 + 200L * vertex.lp.variables();
  std::vector<double> tableau_row;
  SparseSum equation(vertex.lp.variables());
  for (const int column : most_fractional(vertex)) {
    if (cutter.effort() > last_effort || stop.requested()) return;
    if (!vertex.lp.express({{column, 1}}, tableau_row)) return;
    combine_rows(vertex, std::span(tableau_row).subspan(vertex.columns), equation);
    cutter.separate(equation.entries(), EquationCutter::Source::Tableau);
  }
}

}  // namespace twostage::cuts
