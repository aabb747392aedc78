// Where the expected second stage is a sum of tables, the problem is to pick one entry of each:
//
//     min c·x + Σ cost_e·λ_e,   with  Σ_e λ_e = 1  and  Σ_e values_e·λ_e = x  on the links of each part,  λ ≥
//     0.
//
// Its LP has the convex envelope of each table, which no cut on a single scenario reaches (Dantzig and Wolfe
// 1960). A solution with the entry e costs at least that LP's value plus the reduced cost of e. So MILPs over
// the entries of least reduced cost give decisions and a global bound (Baldacci, Christofides and Mingozzi
// 2008). It needs a recourse problem, the expectation and binary linking columns.
#include <numeric>

#include "engines/benders/part_tables.h"
#include "engines/benders/plugins/plugins.h"
#include "search/milp_solver.h"
#include "util/log.h"

namespace twostage::benders {
namespace {

void add_table(Milp& milp, const Part& part, std::span<const TableEntry> entries) {
  const int one = milp.add_row({{}, 1, 1});
  for (const int j : part.links) milp.add_row({{{j, -1}}, 0, 0});
  for (const auto& [values, cost] : entries) {
    const int share = milp.add_column({0, kInfinity, cost});
    milp.rows[one].entries.push_back({share, 1});
    for (std::size_t k = 0; k < part.links.size(); ++k) {
      if ((values >> k & 1) != 0) milp.rows[one + 1 + k].entries.push_back({share, 1});
    }
  }
}

/// With `columns` alone, which rise.
Milp restricted(const Milp& milp, std::span<const int> columns) {
  Milp part;
  std::vector<int> places(milp.columns.size(), -1);
  for (const int j : columns) places[j] = part.add_column(milp.columns[j]);
  for (const Row& row : milp.rows) {
    Row own{{}, row.lower, row.upper};
    for (const auto& [j, value] : row.entries) {
      if (places[j] >= 0) own.entries.push_back({places[j], value});
    }
    part.add_row(std::move(own));
  }
  return part;
}

/// Offers the decisions that it finds, and returns a bound on those below the checker's cutoff.
double search_entries(const Run& run, const Milp& milp) {
  constexpr std::size_t kFirstEntries = 500;
  constexpr std::size_t kGrowth = 3;
  constexpr long kMostNodes = 20'000;
  const std::unique_ptr<Lp> lp = make_lp(milp, run.stop, LpKind::Sparse);
  if (lp->solve() != LpStatus::Optimal) return -kInfinity;
  const int leader_columns = run.problem.leader_columns;
  const auto bound_with = [&](int entry) {
    return lp->objective() + std::max(0.0, lp->reduced_costs()[entry]);
  };
  std::vector<int> order(milp.columns.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(std::span(order).subspan(leader_columns), {}, bound_with);
  double bound = lp->objective();
  for (std::size_t count = kFirstEntries; bound < run.checker.cutoff(); count *= kGrowth) {
    std::size_t end = leader_columns;
    while (end < std::min(order.size(), leader_columns + count) &&
           bound_with(order[end]) < run.checker.cutoff())
      ++end;
    std::vector<int> columns(order.begin(), order.begin() + static_cast<long>(end));
    std::ranges::sort(columns);
    const MilpResult best = solve_milp(restricted(milp, columns), run.stop,
                                       {.cutoff = run.checker.cutoff(), .nodes = kMostNodes});
    if (!best.point.empty()) run.checker.offer(best.point);
    const double bound_of_the_rest = end < order.size() ? bound_with(order[end]) : kInfinity;
    bound = std::max(bound, std::min(best.bound, bound_of_the_rest));
    log::detail("Tables: {} of {} entries give the bound {:.9g}, in {} nodes.", end - leader_columns,
                order.size() - leader_columns, run.progress.user_value(bound), best.nodes);
    if (best.outcome == Outcome::Unknown || best.bound <= bound_of_the_rest) break;
  }
  return bound;
}

class TabulatedParts final : public Plugin {
 public:
  TabulatedParts(Search& search, std::vector<Part> parts)
      : search_(search), parts_(std::move(parts)), expected_work_(table_work(search.run.problem, parts_)) {}

  bool separate(Node& node) override {
    std::optional<double>& bound = search_.decomposition.table_bound;
    // The search has its own chance first.
    if (!bound && kShareOfExpectedWork * expected_work_ <= static_cast<double>(search_.total_work(node)))
      bound = solve();
    if (bound) node.raise_bound(*bound);
    return node.bound() >= search_.cutoff();
  }

 private:
  static constexpr double kShareOfExpectedWork = 0.1;

  double solve() const {
    constexpr double kMostOverrun = 3;
    constexpr double kFreeWork = 50e6;
    const Run& run = search_.run;
    Milp milp = run.problem.first_stage();
    long work = 0;
    for (const Part& part : parts_) {
      const auto entries = tabulate(run, part, std::lround(kFreeWork + kMostOverrun * expected_work_), work);
      if (!entries) {
        kTabulatedParts.record(false, work);
        return -kInfinity;
      }
      add_table(milp, part, *entries);
    }
    const double bound = search_entries(run, milp);
    kTabulatedParts.record(bound >= run.checker.cutoff(), work);
    return bound;
  }

  Search& search_;
  std::vector<Part> parts_;
  double expected_work_;
};

}  // namespace

std::unique_ptr<Plugin> tabulated_parts(Search& search) {
  const Run& run = search.run;
  if (!run.structure.recourse || !run.options.risk.is_neutral(run.problem.scenarios) ||
      !kTabulatedParts.applies(run))
    return nullptr;
  std::vector<Part> parts = find_small_parts(run);
  return parts.empty() ? nullptr : std::make_unique<TabulatedParts>(search, std::move(parts));
}

}  // namespace twostage::benders
