#include "engines/value_function/witnesses.h"

namespace twostage::value_function {
namespace {

double cache_share(const Run& run) {
  constexpr double kShareOfAllScenarios = 0.2;
  return kShareOfAllScenarios / run.problem.scenario_count();
}

}  // namespace

std::vector<RowSide> find_tenders(const Task& task, const Stage& stage) {
  const int first_row = task.options.pessimistic ? task.problem.coupling_rows : 0;
  std::vector<RowSide> tenders = sides_of(stage.all_rows(), task.problem.core.columns);
  std::erase_if(tenders, [&](const RowSide& side) { return !side.links() || side.row < first_row; });
  return tenders;
}

WitnessFinder::WitnessFinder(Run& run, int scenario)
    : run_(run),
      stage_(run.problem, scenario),
      tenders_(find_tenders(run, stage_)),
      follower_(run.stop, &run.progress, cache_share(run), run.options.cbc_oracle) {
  for (int j = 0; j < std::ssize(stage_.columns()); ++j)
    leader_cost_.push_back({j, stage_.columns()[j].cost});
  follower_.load(0, program(stage_.follower_rows(), sparse(stage_.follower_cost()), 1));
  if (!run.options.pessimistic) {
    add_tie_break(stage_.all_rows(), leader_cost_, 1);
    return;
  }
  add_tie_break(stage_.follower_rows(), leader_cost_, -1);
  for (const StageRow& row : stage_.coupling_rows()) {
    if (row.lower > -kInfinity) add_tie_break(stage_.follower_rows(), row.follower, 1);
    if (row.upper < kInfinity) add_tie_break(stage_.follower_rows(), row.follower, -1);
  }
}

Milp WitnessFinder::program(std::span<const StageRow> rows, const SparseVector& cost, double sign) const {
  Milp milp{stage_.columns()};
  for (Column& column : milp.columns) column.cost = 0;
  for (const auto& [j, value] : cost) milp.columns[j].cost = sign * value;
  for (const StageRow& row : rows) {
    milp.add_row({row.follower, row.lower, row.upper});
    std::erase_if(milp.rows.back().entries, [](const Entry& entry) { return entry.value == 0; });
  }
  return milp;
}

void WitnessFinder::add_tie_break(std::span<const StageRow> rows, const SparseVector& cost, double sign) {
  Milp milp = program(rows, cost, sign);
  milp.add_row({sparse(stage_.follower_cost()), -kInfinity, 0});
  tie_breaks_.emplace_back(run_.stop, &run_.progress, cache_share(run_), run_.options.cbc_oracle)
      .load(0, std::move(milp));
}

/// Those of the coupling rows, then of the follower's.
std::vector<Interval> WitnessFinder::sides_at(std::span<const double> values) const {
  std::vector<Interval> sides;
  for (const StageRow& row : stage_.all_rows()) sides.push_back({row.lower, row.upper});
  for (std::size_t k = 0; k < tenders_.size(); ++k) {
    const RowSide& tender = tenders_[k];
    (tender.sign > 0 ? sides[tender.row].upper : sides[tender.row].lower) =
        tender.sign * (tender.limit - values[k]);
  }
  return sides;
}

double WitnessFinder::least_cost(std::span<const double> values) const {
  constexpr long kNodes = 2000;
  Milp milp = program(stage_.follower_rows(), leader_cost_, 1);
  const std::vector<Interval> sides = sides_at(values);
  for (int i = 0; i < milp.row_count(); ++i) {
    milp.rows[i].lower = sides[run_.problem.coupling_rows + i].lower;
    milp.rows[i].upper = sides[run_.problem.coupling_rows + i].upper;
  }
  return solve_milp(milp, run_.stop, {.nodes = kNodes}).bound;
}

Witnesses WitnessFinder::at(std::span<const double> values) {
  std::vector<Interval> sides = sides_at(values);
  const int coupling_rows = run_.problem.coupling_rows;
  const Workers& workers = run_.evaluator.workers();
  const MilpResult best = follower_.solve(std::span(sides).subspan(coupling_rows), {.workers = workers});
  if (best.outcome != Outcome::Optimal) return {best.outcome};
  sides.push_back({-kInfinity, best.value});
  const bool optimistic = !run_.options.pessimistic;
  Witnesses found{Outcome::Optimal};
  for (CachedMilp& tie_break : tie_breaks_) {
    MilpResult tie = tie_break.solve(std::span(sides).subspan(optimistic ? 0 : coupling_rows),
                                     {.hint = best.point, .workers = workers});
    if (tie.outcome == Outcome::Infeasible && optimistic && coupling_rows > 0)
      return {Outcome::Optimal, false, {best.point}};
    if (tie.outcome != Outcome::Optimal) return {};
    found.replies.push_back(std::move(tie.point));
  }
  return found;
}

}  // namespace twostage::value_function
