// Diving rounds one fractional column after another, and solves the LP again (Berthold 2006).
// RINS fixes the integer columns on which the LP's optimum and the incumbent agree, and searches the rest
// (Danna, Rothberg and Le Pape 2005). RENS searches all roundings of the LP's optimum (Berthold 2014).
// Both keep the node's tight cuts.
#include "search/heuristics/heuristics.h"

#include "search/milp_solver.h"
#include "util/hash.h"

namespace twostage {
namespace {

constexpr long kNeighbourhoodNodes = 100;
constexpr double kLeastFixedShare = 0.4;
constexpr double kNarrowing = 0.5;
constexpr double kWidening = 1.15;
/// Of the fractional columns, one in so many is rounded at each step of a dive.
constexpr std::size_t kFractionalPerRounding = 16;

/// The node's LP, with its cuts.
std::unique_ptr<Lp> copy_of(const Milp& milp, const Lp& lp, const Stop& stop) {
  Milp copy;
  for (int j = 0; j < lp.columns(); ++j)
    copy.add_column({lp.lower()[j], lp.upper()[j], milp.columns[j].cost});
  for (int v = lp.columns(); v < lp.variables(); ++v) {
    copy.add_row({lp.row_entries(v - lp.columns()), lp.lower()[v], lp.upper()[v]});
  }
  std::unique_ptr<Lp> result = make_lp(copy, stop);
  result->set_basis(lp.basis());
  return result;
}

/// The fractional columns with their values, those nearest to the next whole number first.
std::vector<Entry> nearest_to_rounding_up(const Milp& milp, const Lp& lp) {
  std::vector<Entry> fractional;
  for (int j = 0; j < milp.column_count(); ++j) {
    if (milp.columns[j].integer && !is_integral(lp.values()[j])) fractional.push_back({j, lp.values()[j]});
  }
  const auto rise = [](const Entry& entry) { return std::ceil(entry.value) - entry.value; };
  std::stable_sort(fractional.begin(), fractional.end(), [&](Entry a, Entry b) { return rise(a) < rise(b); });
  return fractional;
}

/// Rounds `columns` up or, if that fails, the first of them down.
bool round_and_solve(Lp& lp, std::span<const Entry> columns, double cutoff) {
  std::vector<double> lower;
  for (const auto& [j, value] : columns) {
    lower.push_back(lp.lower()[j]);
    lp.set_bounds(j, std::ceil(value), lp.upper()[j]);
  }
  if (lp.solve({cutoff}) == LpStatus::Optimal) return true;
  for (std::size_t k = 0; k < columns.size(); ++k)
    lp.set_bounds(columns[k].index, lower[k], lp.upper()[columns[k].index]);
  if (columns.size() > 1) return round_and_solve(lp, columns.first(1), cutoff);
  lp.set_bounds(columns.front().index, lower.front(), std::floor(columns.front().value));
  return lp.solve({cutoff}) == LpStatus::Optimal;
}

}  // namespace

std::vector<double> Heuristics::dive(Node& node, double cutoff) {
  const std::unique_ptr<Lp> lp = copy_of(milp_, node.lp(), stop_);
  std::vector<double> point;
  bool open = lp->solve({cutoff}) == LpStatus::Optimal;
  for (int step = 0; open && step < 2 * milp_.column_count() && !stop_.requested(); ++step) {
    const std::vector<Entry> fractional = nearest_to_rounding_up(milp_, *lp);
    if (fractional.empty()) {
      point.assign(lp->values().begin(), lp->values().begin() + lp->columns());
      break;
    }
    open = round_and_solve(*lp, std::span(fractional).first(1 + fractional.size() / kFractionalPerRounding),
                           cutoff);
  }
  work_ += lp->work();
  return point;
}

std::vector<double> Heuristics::search_near(Node& node, std::span<const double> incumbent, double cutoff) {
  const std::span<const double> point = node.point();
  const Lp& lp = node.lp();
  Milp near = milp_;
  for (int i = milp_.row_count(), v = lp.columns() + i; i < lp.rows(); ++i, ++v) {
    if (lp.basis()[v] != Position::Basic) near.add_row({lp.row_entries(i), lp.lower()[v], lp.upper()[v]});
  }
  int integers = 0;
  int fixed = 0;
  const auto stays_free = [&](int j) {
    return static_cast<double>(hash_combine(budget_.calls() + 1, j) >> 11) * 0x1p-53 < free_share_;
  };
  for (int j = 0; j < near.column_count(); ++j) {
    Column& column = near.columns[j];
    if (!column.integer) continue;
    ++integers;
    if (incumbent.empty()) {
      column.lower = round_down(point[j]);
      column.upper = round_up(point[j]);
    } else if (std::abs(point[j] - incumbent[j]) <= tolerance::kIntegrality || !stays_free(j)) {
      column.lower = column.upper = std::rint(incumbent[j]);
    } else {
      column.lower = round_down(std::min(point[j], incumbent[j]));
      column.upper = round_up(std::max(point[j], incumbent[j]));
    }
    fixed += column.lower == column.upper ? 1 : 0;
  }
  work_ += 100L * near.column_count();
  if (fixed < kLeastFixedShare * integers) return {};
  MilpSolver solver(std::move(near), stop_);
  MilpResult result = solver.solve({.cutoff = cutoff, .nodes = kNeighbourhoodNodes});
  work_ += solver.work();
  if (!incumbent.empty())
    free_share_ = std::min(1.0, free_share_ * (result.outcome == Outcome::Unknown ? kNarrowing : kWidening));
  return std::move(result.point);
}

std::vector<double> Heuristics::improve(Node& node, std::span<const double> incumbent, double cutoff) {
  constexpr int kTurns = 12;
  if (!budget_.due(node.lp().work())) return {};
  const long before = work_;
  // A dive, then RENS, then RINS for the other turns.
  const long turn = budget_.calls() % (incumbent.empty() ? 2 : kTurns);
  const bool dives = turn == 0;
  if (turn == 1) incumbent = {};
  std::vector<double> point = dives ? dive(node, cutoff) : search_near(node, incumbent, cutoff);
  budget_.record(!point.empty(), work_ - before);
  return point;
}

}  // namespace twostage
