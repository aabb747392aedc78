#include "io/assemble.h"

#include <utility>

#include "io/assemble_prices.h"
#include "io/bilevel/shadow_prices.h"
#include "io/scenarios/independent_periods.h"
#include "io/scenarios/scenario_tree.h"
#include "io/uncertainty/uncertain_columns.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

/// The latest period of which each row holds a column or, as period 1, random data.
std::vector<int> periods_reached(const FileModel& model, const Split& split,
                                 const std::optional<StochFile>& stoch) {
  std::vector<int> reached = split.row_periods;
  for (int i = 0; i < model.milp.row_count(); ++i) {
    if (reached[i] == split.periods() - 1) continue;
    for (const auto& [column, value] : model.milp.rows[i].entries) {
      if (value != 0) reached[i] = std::max(reached[i], split.column_periods[column]);
    }
  }
  if (!stoch) return reached;
  const auto reach = [&](const Change& change) {
    if (change.row < 0) return;
    reached[change.row] =
        std::max({reached[change.row], 1, change.column < 0 ? 1 : split.column_periods[change.column]});
  };
  for (const RandomBlock& block : stoch->distribution.blocks) {
    for (const Scenario& outcome : block.outcomes)
      std::for_each(outcome.changes.begin(), outcome.changes.end(), reach);
  }
  for (const Law& law : stoch->distribution.laws) {
    for (const Law::Target& target : law.targets) reach(target.change);
  }
  return reached;
}

void postpone_rows(const FileModel& model, Split& split, const std::vector<int>& reached) {
  const auto moved = std::mismatch(reached.begin(), reached.end(), split.row_periods.begin()).first;
  if (moved == reached.end()) return;
  log::warn("rows that hold later columns or random data, such as '{}', are moved to that later period",
            model.row_names[static_cast<int>(moved - reached.begin())]);
  split.row_periods = reached;
}

/// Puts items in order of their group, keeping the order within each. Those of no group are left out.
struct Ordering {
  std::vector<int> items;   ///< By new place.
  std::vector<int> places;  ///< By item.
  std::vector<int> sizes;   ///< By group.

  Ordering(const std::vector<int>& groups, int group_count) : places(groups.size()), sizes(group_count) {
    for (int group = 0; group < group_count; ++group) {
      for (int item = 0; item < std::ssize(groups); ++item) {
        if (groups[item] != group) continue;
        places[item] = static_cast<int>(items.size());
        items.push_back(item);
        ++sizes[group];
      }
    }
  }
};

double minimised(double cost, bool maximise) {
  return (maximise ? -cost : cost) + 0.0;
}

void enter_columns(Problem& problem, const FileModel& model, const Split& split, const Ordering& columns) {
  problem.leader_columns = columns.sizes.front();
  for (const int j : columns.items) {
    Column& column = problem.core.columns.emplace_back(model.milp.columns[j]);
    column.cost = minimised(column.cost, model.maximise);
    problem.column_names.push_back(model.column_names[j]);
    if (split.column_periods[j] == 0) continue;
    problem.follower_cost.push_back(
        split.follower_cost ? minimised((*split.follower_cost)[j], split.follower_maximises) : column.cost);
  }
}

void enter_rows(Problem& problem, FileModel& model, const Ordering& rows, const Ordering& columns) {
  problem.leader_rows = rows.sizes[0];
  problem.coupling_rows = rows.sizes[1];
  const bool reordered = columns.items.size() < columns.places.size() ||
                         !std::is_sorted(columns.items.begin(), columns.items.end());
  for (const int i : rows.items) {
    SparseVector& entries = problem.core.rows.emplace_back(std::move(model.milp.rows[i])).entries;
    std::erase_if(entries, [](const Entry& entry) { return entry.value == 0; });
    problem.row_names.push_back(model.row_names[i]);
    if (!reordered) continue;
    for (Entry& entry : entries) entry.index = columns.places[entry.index];
    std::stable_partition(entries.begin(), entries.end(),
                          [&](const Entry& entry) { return entry.index < problem.leader_columns; });
  }
}

void enter_chance_constraints(Problem& problem, const FileModel& model, const Split& split,
                              const Ordering& rows) {
  if (!model.products.empty())
    model.products.front().place.fail("products of two decisions do not go with chance constraints");
  ChanceConstraints constraints{split.chance_groups};
  for (ChanceGroup& group : constraints.groups) {
    for (int& row : group.rows) row = rows.places[row];
  }
  problem.chance_constraints = std::make_shared<const ChanceConstraints>(std::move(constraints));
}

/// In a recourse problem each random cost gains a twin for the follower.
void translate(Distribution& distribution, const Ordering& rows, const Ordering& columns,
               const Problem& problem) {
  const bool maximise = problem.leader_maximises;
  const bool recourse = problem.common_objective;
  const auto place = [&](Change& change) {
    if (change.row >= 0) change.row = rows.places[change.row];
    if (change.column >= 0) change.column = columns.places[change.column];
    if (change.kind == Change::Kind::Cost) change.value = minimised(change.value, maximise);
    if (change.kind == Change::Kind::FollowerCost)
      change.value = minimised(change.value, problem.follower_maximises);
    return change.kind == Change::Kind::Cost;
  };
  for (RandomBlock& block : distribution.blocks) {
    for (Scenario& outcome : block.outcomes) {
      std::vector<Change>& changes = outcome.changes;
      for (std::size_t k = 0, stated = changes.size(); k < stated; ++k) {
        const bool cost = place(changes[k]);
        if (cost && recourse)
          changes.push_back({Change::Kind::FollowerCost, -1, changes[k].column, changes[k].value});
      }
    }
  }
  for (Law& law : distribution.laws) {
    for (Law::Target target : std::exchange(law.targets, {})) {
      const bool cost = place(target.change);
      if (cost) target.factor = minimised(target.factor, maximise);
      if (target.change.kind == Change::Kind::FollowerCost)
        target.factor = minimised(target.factor, problem.follower_maximises);
      law.targets.push_back(target);
      if (cost && recourse) law.targets.emplace_back(target).change.kind = Change::Kind::FollowerCost;
    }
  }
}

}  // namespace

Instance assemble(FileModel model, Split split, std::optional<StochFile> stoch,
                  std::vector<Origin::Switches> switches, PeriodsApart apart) {
  const bool recourse = !split.follower_cost;
  check_shadow_prices(model, split);
  sum_follower_costs(model, split);
  std::vector<int> row_groups = periods_reached(model, split, stoch);
  if (recourse) postpone_rows(model, split, row_groups);
  Instance instance;
  const Split stated = split;
  std::optional<std::vector<int>> law_periods;
  if (apart == PeriodsApart::Always && !(split.periods() > 2 && stoch))
    throw InputError("the engine sddp and --policy need random data over more than two periods");
  if (split.periods() > 2 && stoch) {
    if (!model.products.empty())
      model.products.front().place.fail("products are not supported with more than two periods");
    // Each node gets its own copy of the later columns, and a table has no place for the nodes.
    switches.clear();
    stoch->stated.reset();
    law_periods = periods_to_keep(model, split, *stoch, apart);
    if (law_periods) {
      for (int& period : split.column_periods) period = std::min(period, 1);
      for (int& period : split.row_periods) period = std::min(period, 1);
    } else {
      instance.problem.scenario_tree = fold_later_periods(model, split, *stoch);
    }
    row_groups = split.row_periods;
  }
  // 0 for the leader's own rows, 1 for coupling rows, 2 for the follower's.
  for (std::size_t i = 0; i < row_groups.size(); ++i) row_groups[i] += split.row_periods[i];
  const Ordering columns(split.column_periods, 2);
  const Ordering rows(row_groups, 3);

  Problem& problem = instance.problem;
  problem.name = model.name;
  problem.objective_constant = minimised(model.constant, model.maximise);
  problem.leader_maximises = model.maximise;
  problem.follower_maximises = recourse ? model.maximise : split.follower_maximises;
  problem.common_objective = recourse;
  enter_columns(problem, model, split, columns);
  enter_rows(problem, model, rows, columns);
  if (!split.uncertain.empty()) enter_uncertainty_set(problem, model, split, {columns.places, rows.places});
  if (!split.chance_groups.empty()) enter_chance_constraints(problem, model, split, rows);
  enter_prices_and_origin(problem, model, split, {columns.places, rows.places}, std::move(switches));
  if (stoch) {
    instance.stated = std::move(stoch->stated);
    translate(stoch->distribution, rows, columns, problem);
    instance.distribution = std::move(stoch->distribution);
  }
  if (law_periods) {
    instance.horizon = {
        .laws = laws_by_period(*std::exchange(instance.distribution, {}), *law_periods, stated.periods())};
    for (const int j : columns.items) instance.horizon->column_periods.push_back(stated.column_periods[j]);
    for (const int i : rows.items) instance.horizon->row_periods.push_back(stated.row_periods[i]);
  }
  return instance;
}

}  // namespace twostage
