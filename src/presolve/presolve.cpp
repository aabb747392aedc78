#include "presolve/presolve.h"

#include <fmt/core.h>

#include "presolve/pessimism.h"
#include "presolve/reductions.h"

namespace twostage::reduction {
namespace {

void reduce_to_fixed_point(Workspace& work, const Stop& stop) {
  constexpr int kMostRounds = 20;
  for (int round = 0; round < kMostRounds; ++round) {
    const long before = work.reductions();
    for (const auto pass : {reduce_columns, reduce_rows, eliminate_columns, merge_parallel_rows}) {
      if (work.contradictory || work.exhausted() || stop.requested()) return;
      pass(work);
    }
    if (work.reductions() == before) return;
  }
}

/// A reduced problem needs its own copy of the scenarios, and every solution has to be restored.
bool repays_copying(const Problem& problem, const Workspace& work) {
  constexpr double kSmallSolution = 2e6;
  constexpr double kWorthwhileShare = 0.2;
  if (work.owns_outcomes() && 1.0 * problem.scenario_count() * problem.follower_columns() <= kSmallSolution)
    return true;
  const auto count = std::ranges::count_if(work.columns, &Variable::removed) +
                     std::ranges::count_if(work.rows, &Constraint::removed);
  return count >= kWorthwhileShare * (work.columns.size() + work.rows.size());
}

}  // namespace

std::optional<Reduced> reduce(const Problem& problem, const Options& options, const Stop& stop) {
  // A margin is measured in the rows as they are written, and a lone MILP has a presolve of its own.
  const bool two_levels = problem.follower_columns() > 0 && !problem.lower_levels && !problem.scenario_tree;
  if (!two_levels || problem.prices || options.margin > 0 || !options.uses(kPresolve)) return std::nullopt;
  Workspace work(problem, options.pessimistic);
  reduce_to_fixed_point(work, stop);
  if (work.contradictory || stop.requested()) return std::nullopt;
  drop_dominated_rows(work);
  const bool complemented = orient_columns(work);
  if (complemented) reduce_rows(work);
  const bool worthwhile = work.reductions() > 0 && repays_copying(problem, work);
  const bool may_break_ties = options.pessimistic && options.uses(kTieBreakingCosts);
  if (work.contradictory || !(worthwhile || may_break_ties)) return std::nullopt;
  Reduced reduced = std::move(work).finish();
  const bool breaks_ties = may_break_ties && make_optimistic(reduced);
  if (breaks_ties || worthwhile) return reduced;
  return std::nullopt;
}

std::string summary(const Problem& original, const Reduced& reduced) {
  const Milp& before = original.core;
  std::string kinds;
  for (const auto& [name, count] : reduced.tally)
    kinds += fmt::format("{}{}: {}", kinds.empty() ? "" : ", ", name, count);
  return fmt::format("removed {} of {} columns and {} of {} rows ({})",
                     before.columns.size() - reduced.postsolve.kept_columns.size(), before.column_count(),
                     reduced.removed_rows, before.row_count(), kinds);
}

}  // namespace twostage::reduction
