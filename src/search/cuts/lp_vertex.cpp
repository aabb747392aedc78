#include "search/cuts/lp_vertex.h"

namespace twostage::cuts {

LpVertex::LpVertex(const Milp& model, Lp& solved, Bounds bounds)
    : lp(solved),
      columns(solved.columns()),
      model_rows(model.row_count()),
      lower(solved.lower().begin(), solved.lower().end()),
      upper(solved.upper().begin(), solved.upper().end()),
      value(solved.values().begin(), solved.values().end()),
      integer(solved.variables()) {
  for (int v = 0; bounds == Bounds::OfModel && v < columns + model_rows; ++v) {
    lower[v] = v < columns ? model.columns[v].lower : model.rows[v - columns].lower;
    upper[v] = v < columns ? model.columns[v].upper : model.rows[v - columns].upper;
  }
  const auto whole = [&](const Entry& entry) {
    return integer[entry.index] != 0 && entry.value == std::rint(entry.value);
  };
  for (int v = 0; v < lp.variables(); ++v) {
    const bool is_integer =
        v < columns ? model.columns[v].integer : std::ranges::all_of(lp.row_entries(v - columns), whole);
    if (!is_integer || round_up(lower[v]) > round_down(upper[v])) continue;
    integer[v] = 1;
    lower[v] = round_up(lower[v]);
    upper[v] = round_down(upper[v]);
  }
}

bool LpVertex::fractional(int variable) const {
  constexpr double kLeastFraction = tolerance::kSmallShare;
  return integer[variable] != 0 && !is_integral(value[variable], kLeastFraction);
}

double LpVertex::room(int row, double sign) const {
  double left = sign > 0 ? upper[columns + row] : -lower[columns + row];
  if (left == kInfinity) return left;
  for (const auto& [column, coefficient] : lp.row_entries(row)) {
    if (coefficient != 0)
      left -= sign * coefficient * (sign * coefficient > 0 ? lower[column] : upper[column]);
  }
  return left;
}

}  // namespace twostage::cuts
