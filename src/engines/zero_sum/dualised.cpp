#include "engines/zero_sum/dualised.h"

#include "engines/duality/dual.h"
#include "engines/high_point_relaxation.h"
#include "engines/replica.h"
#include "engines/zero_sum/dual_bounds.h"
#include "model/budget.h"
#include "search/sharing/shared_tree.h"

namespace twostage::zero_sum {
namespace {

/// Whether the link's attack holds its columns at 0. More of its dual then never hurts, and Λ·x can take its
/// place.
bool shuts_down(const RowSide& link, std::span<const Column> columns) {
  const auto nonnegative = [&](const Entry& entry) {
    return entry.value > 0 && columns[entry.index].lower == 0;
  };
  return link.leader.front().value > 0 && link.tightest_limit() == 0 &&
         std::ranges::all_of(link.follower, nonnegative);
}

/// The sides that have a multiplier whatever the attack. The dual of a bound at 0 costs nothing, so it is
/// left to the slack of its column's row. A bound that a link implies needs none.
std::vector<RowSide> lasting_sides(const Defence& defence) {
  std::vector<StageRow> rows;
  for (const Row& row : defence.own.rows) rows.push_back({{}, row.entries, row.lower, row.upper});
  std::vector<Column> bounds = defence.own.columns;
  for (const RowSide& link : defence.links) {
    rows.push_back({{}, link.follower, -kInfinity, link.loosest_limit()});
    if (link.follower.size() != 1) continue;
    const auto [j, value] = link.follower.front();
    if (value > 0 && link.loosest_limit() <= value * bounds[j].upper) bounds[j].upper = kInfinity;
  }
  for (Column& column : bounds) {
    if (column.lower == 0) column.lower = -kInfinity;
  }
  std::vector<RowSide> sides = sides_of(rows, {});
  std::ranges::move(sides_of_bounds(bounds), std::back_inserter(sides));
  return sides;
}

/// Adds one scenario's dual, and returns its objective. `bounds` are by link.
SparseVector add_scenario_dual(Milp& milp, const Defence& defence, std::span<const double> bounds) {
  const std::vector<Column>& columns = defence.own.columns;
  std::vector<RowSide> sides = lasting_sides(defence);
  std::vector<double> side_bounds(sides.size());
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    const RowSide& link = defence.links[k];
    if (bounds[k] == 0 || shuts_down(link, columns)) continue;
    sides.push_back({.leader = link.leader, .follower = link.follower, .limit = link.tightest_limit()});
    side_bounds.push_back(bounds[k]);
  }
  std::vector<double> costs;
  costs.reserve(columns.size());
  for (const Column& column : columns) costs.push_back(-column.cost);
  const Dual dual = add_dual(milp, sides, costs);
  for (int j = 0; j < std::ssize(columns); ++j) {
    if (columns[j].lower == 0) milp.rows[dual.first_row + j].upper = kInfinity;
  }
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    const RowSide& link = defence.links[k];
    if (!shuts_down(link, columns)) continue;
    for (const auto& [j, value] : link.follower)
      add_term(milp.rows[dual.first_row + j], {link.leader.front().index, bounds[k] * value});
  }
  SparseVector objective;
  for (const auto& [side, column, weight] : dual.multipliers) {
    if (sides[side].limit != 0) objective.push_back({column, weight * sides[side].limit});
    if (!sides[side].links()) continue;
    const auto [x, coefficient] = sides[side].leader.front();
    const double most = side_bounds[side] / weight;
    milp.columns[column].upper = most;
    milp.add_row(
        {{{x, coefficient > 0 ? -most : most}, {column, 1}}, -kInfinity, coefficient > 0 ? 0 : most});
  }
  return objective;
}

class DualisedHandler final : public Handler {
 public:
  explicit DualisedHandler(Run& run) : run_(run), leader_(run.problem.first_stage()) {}

  double cutoff() const override { return run_.checker.cutoff(); }

  Verdict separate(Node& node) override {
    const auto clock = [&] { return node.lp().work() + extra_work(); };
    rounding_.spend(clock, [&] { return round(node.point()); });
    return Verdict::Continue;
  }

  Verdict enforce(Node& node) override {
    run_.checker.offer(node.point().first(leader_.columns.size()));
    return node.bound() >= cutoff() ? Verdict::Close : Verdict::Continue;
  }

  long extra_work() const override { return run_.evaluator.oracle(0).work() * run_.problem.scenario_count(); }

 private:
  /// Attacks the columns with the largest values, as far as the rows allow.
  bool round(std::span<const double> relaxed) {
    std::vector<double> decision(relaxed.begin(), relaxed.begin() + leader_.column_count());
    std::vector<int> fractional;
    for (int j = 0; j < leader_.column_count(); ++j) {
      if (!leader_.columns[j].integer) continue;
      if (!is_integral(decision[j])) fractional.push_back(j);
      decision[j] = round_down(decision[j]);
    }
    std::ranges::stable_sort(fractional, std::greater(), [&](int j) { return relaxed[j]; });
    for (const int j : fractional) {
      ++decision[j];
      if (!leader_.admits(decision)) --decision[j];
    }
    const double before = run_.checker.value();
    return run_.checker.offer(decision).objective < before;
  }

  Run& run_;
  Milp leader_;
  Budget rounding_{Budget::Policy{0.05, 0.3, 3}};
};

/// With whole vertices, the follower's gain is a whole combination of its columns' gains.
double step_of_objective(const Milp& leader, const Defence& defence) {
  std::vector<Column> columns = leader.columns;
  for (const Column& column : defence.own.columns) columns.push_back({0, 0, column.cost, true});
  return objective_step(columns);
}

}  // namespace

std::optional<Dualised> dualise(const Task& task, const Stop& stop) {
  constexpr double kMostColumns = 1e5;
  const Problem& problem = task.problem;
  const int scenarios = problem.scenario_count();
  const bool too_large = scenarios > 1 && 1.0 * scenarios * problem.follower_columns() > kMostColumns;
  if (too_large) return std::nullopt;
  const Structure& structure = task.structure;
  if (structure.alignment != Alignment::Opposed || problem.coupling_rows > 0 || !structure.binary_linking)
    return std::nullopt;
  Dualised dualised{problem.first_stage()};
  std::vector<SparseVector> costs;
  Stage stage(problem);
  for (int s = 0; s < scenarios; ++s) {
    stage.select(s);
    Defence defence;
    defence.add(stage, problem.core.columns);
    const auto single = [](const RowSide& link) { return link.leader.size() == 1; };
    if (!std::ranges::all_of(defence.links, single)) return std::nullopt;
    const auto bounds = find_dual_bounds(defence, stop);
    const bool whole = has_whole_vertices(defence);
    if (!bounds || !(structure.lp_follower || whole)) return std::nullopt;
    if (scenarios == 1 && whole) dualised.objective_step = step_of_objective(dualised.milp, defence);
    const double probability = problem.scenarios.probability(s);
    for (std::size_t k = 0; k < defence.links.size(); ++k)
      dualised.mean_effect += probability * (*bounds)[k] * std::abs(defence.links[k].leader[0].value) /
                              static_cast<double>(defence.links.size());
    costs.push_back(add_scenario_dual(dualised.milp, defence, *bounds));
  }
  add_scenario_costs(dualised.milp, problem.scenarios, task.options.risk, costs);
  return dualised;
}

SearchResult search_dualised(Run& run, const Dualised& dualised) {
  kDualisedFollower.record();
  DualisedHandler handler(run);
  const TreeOptions options{.node_limit = run.options.node_limit,
                            .objective_step = dualised.objective_step,
                            .root_cut_rounds = 10,
                            .progress = &run.progress};
  Tree tree(dualised.milp, options, run.stop);
  return sharing::SharedTree(sharing::replica_of(run), tree, handler).solve();
}

}  // namespace twostage::zero_sum
