#include "engines/benders/master.h"

#include "engines/benders/benders.h"
#include "engines/benders/scenario_rows.h"
#include "engines/benders/techniques.h"
#include "oracle/relaxation/scenario_lp.h"

namespace twostage::benders {
namespace {

/// More θs save rounds of cuts and slow every LP, so a tree gets fewer of them.
constexpr int kMostConvexGroups = 64;
constexpr int kMostTreeGroups = 40;

/// Up to this many integer linking columns, searching through their values beats strengthening the master.
constexpr std::size_t kFewLinkingColumns = 24;

/// The middle of a column's range, or its edge where it has only one.
double middle_of(const Column& column) {
  const double centre = (column.lower + column.upper) / 2;
  return std::isfinite(centre) ? centre : std::min(std::max(0.0, column.lower), column.upper);
}

double largest_coefficient(const Row& row) {
  double largest = 0;
  for (const Entry& entry : row.entries) largest = std::max(largest, std::abs(entry.value));
  return largest;
}

/// Moves the columns that the node has fixed into the side of `row`.
Row without_fixed_columns(const Node& node, Row row) {
  std::erase_if(row.entries, [&](const Entry& entry) {
    if (node.lower()[entry.index] < node.upper()[entry.index]) return false;
    row.upper -= entry.value * node.lower()[entry.index];
    return true;
  });
  return row;
}

bool one_leader_column_a_row(const Problem& problem) {
  return std::all_of(problem.core.rows.begin() + problem.leader_rows, problem.core.rows.end(),
                     [&](const Row& row) {
                       return row.entries.size() < 2 || row.entries[1].index >= problem.leader_columns;
                     });
}

/// What no scenario's cost lies below, by the follower's bounds alone.
double cost_floor(const Task& task) {
  Stage stage(task.problem);
  const bool differ = task.structure.random_costs || task.structure.random_bounds;
  double floor = kInfinity;
  for (int s = 0; s < (differ ? task.problem.scenario_count() : 1); ++s) {
    stage.select(s);
    Affine cost{0};
    for (const Column& column : stage.columns()) cost.slope.push_back(column.cost);
    floor = std::min(floor, cost.least(box_of(stage.columns())));
  }
  return floor - slack(floor);
}

/// A scenario that answers for itself has its cuts lifted over binary columns, and its LP presolved. A batch
/// takes far less for each scenario.
bool suits_batches(const Task& task, std::span<const int> linking) {
  constexpr int kFewScenarios = 32;
  constexpr int kTooManyToAskEach = 20'000;
  if (!has_lp_recourse(task) || !excess_form(task.options.risk)) return false;
  const auto column = [&](int j) { return task.problem.core.columns[j]; };
  const bool discrete = std::ranges::any_of(linking, &Column::binary, column) ||
                        std::ranges::all_of(linking, &Column::integer, column);
  return task.problem.scenario_count() > (discrete ? kTooManyToAskEach : kFewScenarios);
}

}  // namespace

std::vector<int> unfixed_linking_columns(const Task& task) {
  std::vector<int> columns;
  std::ranges::set_union(task.structure.linking_columns, task.structure.coupled_columns,
                         std::back_inserter(columns));
  std::erase_if(columns, [&](int j) {
    return task.problem.core.columns[j].lower == task.problem.core.columns[j].upper;
  });
  return columns;
}

bool first_stage_dominates(const Problem& problem) {
  constexpr std::size_t kTimesLarger = 4;
  std::array<std::size_t, 2> entries{};
  for (int i = 0; i < problem.core.row_count(); ++i)
    entries[i < problem.leader_rows ? 0 : 1] += problem.core.rows[i].entries.size();
  return entries[0] > kTimesLarger * entries[1];
}

Master::Master(const Task& task)
    : decision_columns_(task.problem.leader_columns),
      model_(task.problem.first_stage()),
      linking_(unfixed_linking_columns(task)),
      batches_(suits_batches(task, linking_) ? plan_batches(task) : BatchPlan{}),
      floor_(batches_.excess.mean_share > 0 ? batches_.excess.mean_share * cost_floor(task) : 0) {
  if (task.options.uses(kScenarioRows) && batches_.count == 0) {
    add_scenario_rows(task.problem, task.structure, model_);
    kScenarioRows.record(model_.row_count() > task.problem.leader_rows);
  }
  if (batches_.excess.has_threshold()) {
    linking_.push_back(model_.add_column({-kInfinity, kInfinity, batches_.excess.threshold_cost()}));
    ++decision_columns_;
  }
  for (const int j : linking_) {
    const Column& column = j < task.problem.leader_columns ? task.problem.core.columns[j] : model_.columns[j];
    integer_linking_ = integer_linking_ && column.integer;
    binary_linking_ = binary_linking_ && column.binary();
  }
  switched_ = binary_linking_ && one_leader_column_a_row(task.problem);
  linear_ = std::ranges::none_of(model_.columns, &Column::integer);
  if (task.structure.recourse && !linear_) {
    const bool few_linking = linking_.size() <= kFewLinkingColumns || first_stage_dominates(task.problem);
    const bool light = few_linking && task.options.uses(kLightMaster);
    strong_ = integer_linking_ && batches_.count == 0
                  ? !light && !has_assignment_form(task.problem, task.structure)
                  : task.structure.lp_follower || decomposes_in_part(task);
    if (light && !strong_) kLightMaster.record();
  }

  const std::vector<double> probabilities = block_probabilities(task.problem, batches_);
  const int blocks = static_cast<int>(probabilities.size());
  shares_.resize(group_count(task, blocks));
  for (int g = 0; g < groups(); ++g) {
    for (int b = first_block(g, blocks); b < first_block(g + 1, blocks); ++b) shares_[g] += probabilities[b];
    if (groups() == 1) shares_[g] = 1;
    model_.add_column({floor_, kInfinity, shares_[g]});
  }
}

int Master::group_count(const Task& task, int blocks) const {
  if (batches_.count > 0) return blocks;
  if (!task.options.risk.is_expectation()) return 1;
  if (strong_) return std::min(blocks, kMostTreeGroups);
  if (integer_linking_) return 1;
  return has_lp_recourse(task) || decomposes_in_part(task) ? std::min(blocks, kMostConvexGroups) : blocks;
}

Milp Master::first_stage() const {
  Milp milp = model_;
  milp.columns.resize(decision_columns_);
  return milp;
}

BendersCut Master::group_cut(const BlockBounds& bounds, int group) const {
  return bounds.combine(first_block(group, bounds.size()), first_block(group + 1, bounds.size()));
}

bool Master::holds_theta(const Row& row) const {
  return std::any_of(row.entries.begin(), row.entries.end(), [&](const Entry& entry) {
    return entry.index >= theta(0) && entry.index < theta(groups());
  });
}

double Master::first_stage_cost(std::span<const double> point) const {
  double cost = 0;
  for (int j = 0; j < decision_columns_; ++j) cost += model_.columns[j].cost * point[j];
  return cost;
}

double Master::second_stage_cost(std::span<const double> point) const {
  return dot(shares_, point.subspan(decision_columns_));
}

Box Master::box(const Node& node) const {
  const auto lower = node.lower().first(decision_columns_);
  const auto upper = node.upper().first(decision_columns_);
  return {{lower.begin(), lower.end()}, {upper.begin(), upper.end()}};
}

Row Master::within(const Affine& limit) const {
  // Beside a big M, a coefficient of ordinary size is no speck.
  constexpr double kLargestNoisyScale = 1e3;
  double largest = 0;
  for (const double value : limit.slope) largest = std::max(largest, std::abs(value));
  Row row{{}, -kInfinity, -limit.constant};
  for (int j = 0; j < std::ssize(limit.slope); ++j) {
    const double value = limit.slope[j];
    if (value == 0) continue;
    // A speck of round-off would spoil the LP's scaling; its least effect goes into the side.
    const double bound = value > 0 ? model_.columns[j].lower : model_.columns[j].upper;
    if (std::abs(value) > tolerance::kRoundoff * std::min(largest, kLargestNoisyScale)) {
      row.entries.push_back({j, value});
    } else if (std::isfinite(bound)) {
      row.upper -= value * bound;
    }
  }
  return row;
}

Row Master::above(const Affine& cut, int group) const {
  Affine scaled{0};
  scaled.add(group == kAllGroups ? 1 : 1 / shares_[group], cut);
  Row row = within(scaled);
  if (group != kAllGroups) row.entries.push_back({theta(group), -1});
  for (int g = 0; group == kAllGroups && g < groups(); ++g) row.entries.push_back({theta(g), -shares_[g]});
  return row;
}

bool Master::violates(std::span<const double> point, const Row& row) {
  double size = 0;
  for (const auto& [j, value] : row.entries) size += std::abs(value * point[j]);
  return dot(row.entries, point) - row.upper > tolerance::kFeasibility / 4 + tolerance::kEquality * size;
}

bool Master::add_if_violated(Node& node, Row row, bool local) {
  constexpr double kMuchSmaller = 100;
  // The LP's own point counts, not the rounded one: a cut that leaves it in place would be added for ever.
  const std::span<const double> point = node.lp().values();
  const double violation = dot(row.entries, point) - row.upper;
  if (violation <= 0) return false;
  // A violation that is small beside a big M would be lost in the LP's tolerance, until the M is fixed.
  if (violation < tolerance::kFeasibility * largest_coefficient(row)) {
    Row smaller = without_fixed_columns(node, row);
    if (kMuchSmaller * largest_coefficient(smaller) < largest_coefficient(row)) {
      row = std::move(smaller);
      local = true;
    }
  }
  if (!violates(point, row)) return false;
  node.add_cut(std::move(row), local ? Scope::Local : Scope::Global);
  return true;
}

std::vector<std::pair<Row, bool>> Master::rows_from(const BlockBounds& bounds) const {
  std::vector<std::pair<Row, bool>> rows;
  for (const BendersCut& limit : bounds.feasibility_cuts()) rows.emplace_back(within(limit.cut), limit.local);
  if (bounds.total() == kInfinity) return rows;
  for (int g = 0; g < groups(); ++g) {
    const BendersCut sum = group_cut(bounds, g);
    if (sum.cut.finite()) rows.emplace_back(above(sum.cut, g), sum.local);
  }
  return rows;
}

bool Master::add_cuts(Node& node, const BlockBounds& bounds) const {
  bool added = false;
  for (auto& [row, local] : rows_from(bounds)) added = add_if_violated(node, std::move(row), local) || added;
  return added;
}

std::vector<double> Master::middle() const {
  std::vector<double> centre(decision_columns_);
  for (int j = 0; j < decision_columns_; ++j) centre[j] = middle_of(model_.columns[j]);
  return centre;
}

bool Master::seed(Node& node, const BlockBounds& bounds) const {
  auto rows = rows_from(bounds);
  for (auto& [row, local] : rows) node.add_cut(std::move(row), local ? Scope::Local : Scope::Global);
  return !rows.empty();
}

std::vector<double> Master::debug_point(const Task& task) const {
  const std::span<const double> solution = task.options.debug_solution;
  if (solution.empty() || batches_.excess.has_threshold()) return {};
  const int scenarios = task.problem.scenario_count();
  const int blocks = batches_.count > 0 ? batches_.count : scenarios;
  const auto first_scenario = [&](int group) {
    return batches_.first_scenario(first_block(group, blocks), scenarios);
  };
  Stage stage(task.problem);
  std::vector<double> costs;
  for (int s = 0; s < scenarios; ++s) {
    stage.select(s);
    costs.push_back(
        Milp{stage.columns()}.objective(solution.subspan(decision_columns_ + s * stage.columns().size())));
  }
  const std::vector<double> weights = task.options.risk.weights(task.problem.scenarios, costs);
  std::vector<double> point(solution.begin(), solution.begin() + decision_columns_);
  for (int g = 0; g < groups(); ++g) {
    point.push_back(0);
    for (int s = first_scenario(g); s < first_scenario(g + 1); ++s)
      point.back() += weights[s] * costs[s] / shares_[g];
  }
  return point;
}

}  // namespace twostage::benders
