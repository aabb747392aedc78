#include "games.h"

#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

/// A game in which every level has `width` columns.
struct Draft {
  int width;
  std::vector<Column> columns;
  std::vector<Point> costs;            ///< By level and column.
  std::vector<std::vector<Row>> rows;  ///< By level.

  Draft(int depth, int level_width)
      : width(level_width),
        columns(depth * width, {0, 1, 0, true}),
        costs(depth, Point(columns.size())),
        rows(depth) {}

  Problem problem() const {
    Problem game{.core = {columns, rows[0]}, .leader_columns = width};
    const auto coupling =
        std::stable_partition(game.core.rows.begin(), game.core.rows.end(),
                              [&](const Row& row) { return row.entries.back().index < width; });
    game.leader_rows = static_cast<int>(coupling - game.core.rows.begin());
    game.coupling_rows = game.core.row_count() - game.leader_rows;
    for (std::size_t j = 0; j < columns.size(); ++j) game.core.columns[j].cost = costs[0][j];
    LowerLevels lower;
    for (int k = 1; k < std::ssize(rows); ++k) {
      for (const Row& row : rows[k]) game.core.add_row(row);
      lower.row_levels.insert(lower.row_levels.end(), rows[k].size(), k);
      lower.column_levels.insert(lower.column_levels.end(), width, k);
      lower.objectives.push_back({{costs[k].begin() + width, costs[k].end()}});
    }
    game.follower_cost = lower.objectives.front().cost;
    game.lower_levels = std::make_shared<const LowerLevels>(std::move(lower));
    name_everything(game);
    return game;
  }
};

Row random_row(Dice& dice, const Draft& draft, int level, bool coupling, const Point& inside) {
  Point dense(inside.size());
  for (int j = 0; j < std::ssize(dense); ++j) {
    if (j < 2 * level + 2 || (coupling && draft.columns[j].integer)) dense[j] = dice.between(-4, 4);
  }
  dense[2 * level] = dice.chance(50) ? dice.between(1, 3) : dice.between(-3, -1);
  const double activity = dot(dense, inside);
  return {sparse(dense), dice.chance(15) ? activity - dice.between(0, 2) : -kInfinity,
          activity + dice.between(0, 4)};
}

void add_scenarios(Problem& game, int count, Dice& dice) {
  const int row = game.core.row_count() - 1;
  game.scenarios.clear();
  for (int s = 0; s < count; ++s) {
    game.scenarios.push_back(
        {"s" + std::to_string(s),
         2.0 * (s + 1) / (count * (count + 1)),
         {{Change::Kind::RowUpper, row, -1, game.core.rows[row].upper + dice.between(0, 3)},
          {Change::Kind::Coefficient, row, 2, 1.0 * dice.between(-2, 2)}}});
  }
}

Row random_budget(Dice& dice, int first, int items, bool exact) {
  Row budget{{}, -kInfinity, 1.0 * dice.between(1, exact ? 2 : 6)};
  for (int j = 0; j < items; ++j) budget.entries.push_back({first + j, exact ? 1.0 : dice.between(1, 4)});
  if (exact) budget.lower = budget.upper;
  return budget;
}

/// Replaces a column by its complement.
void complement(Draft& draft, int column) {
  for (Point& costs : draft.costs) costs[column] = -costs[column];
  for (std::vector<Row>& rows : draft.rows) {
    for (Row& row : rows) {
      for (auto& [j, value] : row.entries) {
        if (j != column) continue;
        row.lower -= value;
        row.upper -= value;
        value = -value;
      }
    }
  }
}

class Enumerator {
 public:
  /// All the core's columns, for each scenario.
  using Plan = std::vector<Point>;

  explicit Enumerator(const Problem& problem) : problem_(problem), last_(level_count(problem) - 1) {
    for (int s = 0; s < problem.scenario_count(); ++s) {
      Milp& milp = scenarios_.emplace_back(problem.first_stage());
      const Stage stage(problem, s);
      for (const StageRow& row : stage.all_rows()) milp.add_row(row.joined(problem.leader_columns));
    }
  }

  double cost(int level, const Plan& plan) const {
    double sum = 0;
    for (int s = 0; s < std::ssize(plan); ++s) {
      const auto reply = std::span(plan[s]).subspan(problem_.leader_columns);
      sum += problem_.scenarios.probability(s) *
             (level == 0 ? problem_.core.objective(plan[s])
                         : dot(problem_.lower_levels->objectives[level - 1].cost, reply));
    }
    return sum;
  }

  /// Every optimal completion of `decided`, which holds the columns above `level`.
  std::vector<Plan> best_plans(int level, const Point& decided) const {
    std::vector<Plan> plans = level == last_ ? last_level_plans(decided) : upper_level_plans(level, decided);
    double best = kInfinity;
    for (const Plan& plan : plans) best = std::min(best, cost(level, plan));
    std::erase_if(plans, [&](const Plan& plan) { return cost(level, plan) > best + slack(best); });
    return plans;
  }

 private:
  Milp own_columns(int level) const {
    Milp milp;
    for (int j = 0; j < problem_.core.column_count(); ++j) {
      if (column_level(problem_, j) == level) milp.add_column(problem_.core.columns[j]);
    }
    return milp;
  }

  static Point extended(Point decided, const Point& own) {
    decided.insert(decided.end(), own.begin(), own.end());
    return decided;
  }

  bool meets_rows(int level, const Plan& plan) const {
    for (int i = 0; i < problem_.core.row_count(); ++i) {
      for (std::size_t s = 0; s < plan.size() && row_level(problem_, i) == level; ++s) {
        if (!holds(scenarios_[s].rows[i], plan[s])) return false;
      }
    }
    return true;
  }

  std::vector<Plan> upper_level_plans(int level, const Point& decided) const {
    std::vector<Plan> plans;
    for (const Point& own : corners(own_columns(level))) {
      for (Plan& plan : best_plans(level + 1, extended(decided, own))) {
        if (meets_rows(level, plan)) plans.push_back(std::move(plan));
      }
    }
    return plans;
  }

  Milp last_level_problem(const Milp& scenario, const Point& decided) const {
    Milp milp = own_columns(last_);
    const int first = static_cast<int>(decided.size());
    for (int i = 0; i < problem_.core.row_count(); ++i) {
      if (row_level(problem_, i) != last_) continue;
      StageRow row{{}, {}, scenario.rows[i].lower, scenario.rows[i].upper};
      for (const auto& [j, value] : scenario.rows[i].entries)
        j < first ? row.leader.push_back({j, value}) : row.follower.push_back({j - first, value});
      milp.add_row(row.given(decided));
    }
    return milp;
  }

  std::vector<Plan> last_level_plans(const Point& decided) const {
    std::vector<Plan> plans{{}};
    for (const Milp& scenario : scenarios_) {
      std::vector<Plan> longer;
      for (const Point& own : corners(last_level_problem(scenario, decided))) {
        for (const Plan& plan : plans) longer.emplace_back(plan).push_back(extended(decided, own));
      }
      plans = std::move(longer);
    }
    return plans;
  }

  const Problem& problem_;
  int last_;
  std::vector<Milp> scenarios_;
};

}  // namespace

Problem random_game(const GameShape& shape, std::uint64_t seed) {
  Dice dice(seed);
  Draft draft(shape.depth, 2);
  const int count = 2 * shape.depth;
  Point inside;
  for (int j = 0; j < count; ++j) {
    const int upper = dice.between(1, shape.largest_value);
    draft.columns[j] = {0, 1.0 * upper, 0, j < count - shape.continuous_columns};
    inside.push_back(dice.between(0, upper));
  }
  for (int k = shape.depth - 1; k >= 0; --k) {
    for (int j = 2 * k; j < count; ++j)
      draft.costs[k][j] = shape.zero_sum && j >= 2 * k + 2 ? -draft.costs[k + 1][j] : dice.between(-3, 3);
    for (int rows = dice.between(1, 2); rows > 0; --rows)
      draft.rows[k].push_back(random_row(dice, draft, k, shape.coupled && dice.chance(40), inside));
  }
  Problem game = draft.problem();
  if (shape.scenarios > 1) add_scenarios(game, shape.scenarios, dice);
  return game;
}

Problem random_fortification(int items, std::uint64_t seed) {
  Dice dice(seed);
  Draft draft(3, items);
  const bool shields_restore = dice.chance(40);
  const bool zero_sum = dice.chance(70);
  const int dearest_move = dice.chance(30) ? 2 : 0;
  const bool divisible = dice.chance(30);
  for (int k = 0; k < 3; ++k) draft.rows[k].push_back(random_budget(dice, k * items, items, dice.chance(20)));
  for (int shield = 0; shield < items; ++shield) {
    const int attack = items + shield;
    const int item = 2 * items + shield;
    draft.columns[item].integer = !divisible;
    draft.costs[0][item] = draft.costs[2][item] = -dice.between(1, 9);
    draft.costs[1][item] = zero_sum ? -draft.costs[2][item] : dice.between(0, 3);
    draft.costs[0][shield] = dice.between(0, dearest_move);
    draft.costs[1][attack] = dice.between(0, dearest_move);
    draft.costs[0][attack] = zero_sum ? -draft.costs[1][attack] : 0;
    Row link{{{attack, 1}, {item, 1}}, -kInfinity, 1};
    if (shields_restore) link.entries.insert(link.entries.begin(), {shield, -1});
    if (!shields_restore) draft.rows[1].push_back({{{shield, 1}, {attack, 1}}, -kInfinity, 1});
    draft.rows[2].push_back(link);
  }
  for (int j = 0; j < 2 * items; ++j) {
    if (dice.chance(10)) complement(draft, j);
  }
  return draft.problem();
}

double enumerate_levels(const Problem& problem) {
  const Enumerator enumerator(problem);
  const auto plans = enumerator.best_plans(0, {});
  return plans.empty() ? kInfinity : enumerator.cost(0, plans.front());
}

}  // namespace twostage::testing
