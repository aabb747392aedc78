#include "engines/branch_and_cut/relaxation.h"

#include <unordered_map>

#include "engines/high_point_relaxation.h"
#include "model/follower_fixing.h"
#include "model/penalties.h"
#include "model/stage.h"
#include "search/clique_merging.h"
#include "search/domain.h"
#include "util/hash.h"

namespace twostage::branch_and_cut {
namespace {

/// Gives each distinct linear form one variable.
class FormTable {
 public:
  explicit FormTable(Milp& milp) : milp_(milp) {}

  std::span<const Column> columns() const { return milp_.columns; }

  LinearForm form_of(SparseVector entries) {
    Row row{std::move(entries)};
    const double constant = drop_fixed_columns(row, milp_.columns);
    SparseVector& open = row.entries;
    if (open.empty()) return {.constant = constant};
    const double step = activity_step(open, milp_.columns);
    if (open.size() == 1) return {open.front().index, open.front().value, constant, step};
    const double factor = open.front().value > 0 ? 1 : -1;
    std::uint64_t hash = 0;
    for (auto& [j, value] : open) {
      value *= factor;
      hash = hash_combine(hash + j, std::bit_cast<std::uint64_t>(value));
    }
    int& known = rows_.try_emplace(hash, -1).first->second;
    if (known < 0 || milp_.rows[known].entries != open) known = milp_.add_row(std::move(row));
    return {milp_.column_count() + known, factor, constant, step};
  }

 private:
  Milp& milp_;
  std::unordered_map<std::uint64_t, int> rows_;
};

/// Takes over the integer bounds that the rows imply. False where there is no point.
bool tighten_bounds(Milp& milp) {
  Domain domain(milp);
  domain.reset(milp);
  if (!domain.propagate()) return false;
  for (int j = 0; j < milp.column_count(); ++j) {
    milp.columns[j].lower = domain.lower()[j];
    milp.columns[j].upper = domain.upper()[j];
  }
  return true;
}

/// The problem with its follower's pairwise conflicts merged into cliques, where that changes anything.
std::optional<Problem> with_merged_cliques(const Problem& problem) {
  const auto among_followers = [&](const Row& row) {
    return forbids_a_pair(problem.core.columns, row) && row.entries.front().index >= problem.leader_columns;
  };
  const auto first = problem.core.rows.begin() + problem.first_follower_row();
  if (problem.stochastic() || std::none_of(first, problem.core.rows.end(), among_followers))
    return std::nullopt;
  Problem merged = problem;
  std::vector<Row>& rows = merged.core.rows;
  const auto pairs = std::stable_partition(rows.begin() + problem.first_follower_row(), rows.end(),
                                           std::not_fn(among_followers));
  const bool changed = merge_cliques(problem.core.columns, {pairs, rows.end()});
  kCliqueMerging.record(changed);
  if (!changed) return std::nullopt;
  rows.erase(std::remove(pairs, rows.end(), Row{}), rows.end());
  return merged;
}

/// The follower's problem at x = 0, without the columns that are fixed in every best reply.
Milp reduced_follower(const Stage& stage, const Task& task) {
  Milp milp = stage.follower_problem(std::vector<double>(task.problem.leader_columns));
  if (!task.options.uses(kFollowerFixing)) return milp;
  const std::vector<Column> before = milp.columns;
  fix_follower_columns(milp);
  kFollowerFixing.record(milp.columns != before);
  return milp;
}

/// `activities` has one for each of the stage's follower rows.
void describe(FollowerBlock& follower, const Stage& stage, std::span<const LinearForm> activities,
              FormTable& forms) {
  const Milp& own = follower.block.milp;
  SparseVector costs;
  for (int j = 0; j < own.column_count(); ++j) costs.push_back({follower.column(j), own.columns[j].cost});
  follower.capped = cap_penalties(costs, forms.columns());
  follower.objective = forms.form_of(std::move(costs));
  if (follower.objective.variable < 0) return;
  for (RowSide& side : follower.block.sides) {
    const int index = follower.block.rows[side.row];
    const StageRow& row = stage.follower_rows()[index];
    // The block's limit has lost the share of the follower's fixed columns, and so must the activity.
    LinearForm activity = activities[index].times(side.sign);
    activity.constant -= (side.sign > 0 ? row.upper : -row.lower) - side.limit;
    Limit limit{std::move(side)};
    limit.forgiven = row_tolerance(limit.follower) / 2;
    limit.tender = forms.form_of(limit.leader);
    limit.activity = activity;
    std::erase_if(limit.leader, [&](const Entry& entry) {
      return forms.columns()[entry.index].lower >= forms.columns()[entry.index].upper;
    });
    for (const Entry& entry : limit.leader) limit.unit = std::max(limit.unit, std::abs(entry.value));
    follower.limits.push_back(std::move(limit));
  }
  follower.block.sides.clear();
}

}  // namespace

double FollowerBlock::safe_cost(std::span<const double> reply) const {
  double error = 0;
  for (int j = 0; j < block.milp.column_count(); ++j) {
    const Column& own = block.milp.columns[j];
    const bool exact = own.integer || reply[j] == own.lower || reply[j] == own.upper;
    if (!exact) error += std::abs(own.cost) * slack(reply[j], tolerance::kRoundoff);
  }
  return block.milp.objective(reply) + error;
}

Relaxation::Relaxation(const Task& task) {
  const std::optional<Problem> merged =
      task.options.uses(kCliqueMerging) ? with_merged_cliques(task.problem) : std::nullopt;
  const Problem& problem = merged ? *merged : task.problem;
  milp = high_point_relaxation(problem, task.options.risk);
  if (task.structure.recourse) return;

  Stage stage(problem);
  std::vector<FollowerBlock> blocks;
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    const int offset = problem.leader_columns + s * problem.follower_columns();
    Milp own = reduced_follower(stage, task);
    for (int j = 0; j < own.column_count(); ++j) {
      milp.columns[offset + j].lower = own.columns[j].lower;
      milp.columns[offset + j].upper = own.columns[j].upper;
    }
    for (LinkedBlock& block : linked_blocks(stage, std::move(own), problem.core.columns))
      blocks.push_back({std::move(block), offset});
  }
  infeasible = !tighten_bounds(milp);
  if (infeasible) return;

  std::vector<LinearForm> activities;
  for (Row& row : milp.rows) {
    const int variable = milp.column_count() + static_cast<int>(activities.size());
    const double constant = drop_fixed_columns(row, milp.columns);
    activities.push_back({variable, 1, constant, activity_step(row.entries, milp.columns)});
  }
  FormTable forms(milp);
  for (FollowerBlock& follower : blocks) {
    stage.select(follower.block.scenario);
    const std::size_t first_row =
        problem.first_follower_row() + follower.block.scenario * stage.all_rows().size();
    describe(follower, stage, std::span(activities).subspan(first_row), forms);
    if (follower.objective.variable >= 0) followers.push_back(std::move(follower));
  }
}

}  // namespace twostage::branch_and_cut
