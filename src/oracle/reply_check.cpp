#include "oracle/reply_check.h"

#include "model/precision.h"
#include "oracle/priced_follower.h"
#include "util/parallel.h"

namespace twostage {
namespace {

bool exactly_within(std::span<const Column> columns, std::span<const double> values) {
  return std::equal(columns.begin(), columns.end(), values.begin(), [](const Column& column, double value) {
    return value >= column.lower && value <= column.upper && (!column.integer || value == std::rint(value));
  });
}

bool rows_hold(const Problem& problem, const Stage& stage, std::span<const double> leader,
               std::span<const double> reply, Violations& violations) {
  std::vector<double> point;
  for (const StageRow& row : stage.all_rows()) {
    const double activity = dot(row.leader, leader) + dot(row.follower, reply);
    if (activity >= row.lower && activity <= row.upper) continue;
    if (point.empty()) {
      point.assign(leader.begin(), leader.end());
      point.insert(point.end(), reply.begin(), reply.end());
    }
    const Row whole = row.joined(problem.leader_columns);
    if (!holds(whole, point, is_integer_row(whole.entries, problem.core.columns) ? 0 : 1)) return false;
    violations.add_row(row.lower, activity, row.upper);
  }
  return true;
}

/// Whether `value` is no more than an LP's error above the column's bound, and yet costs real money.
bool is_penalised_noise(const Column& column, double value) {
  const double excess = value - column.lower;
  return excess < tolerance::kFeasibility / 2 && excess * column.cost > tolerance::kFeasibility;
}

/// A decision that an LP has computed may lie just on the wrong side of a kink. Whether the reply then pays a
/// penalty or misses a row by as little is chance, so it is always the latter.
void waive_penalised_noise(const Problem& problem, const Stage& stage, std::span<const double> leader,
                           Reply& reply) {
  std::vector<double> waived;
  for (std::size_t j = 0; j < reply.decisions.size(); ++j) {
    if (!is_penalised_noise(stage.columns()[j], reply.decisions[j])) continue;
    if (waived.empty()) waived = reply.decisions;
    waived[j] = stage.columns()[j].lower;
  }
  Violations ignored;
  if (waived.empty() || !rows_hold(problem, stage, leader, waived, ignored)) return;
  reply.decisions = std::move(waived);
  price(stage, reply);
}

bool settle_reply(const Problem& problem, const Stage& stage, std::span<const double> leader,
                  bool computed_leader, Reply& reply, Violations& violations) {
  if (reply.decisions.size() != stage.columns().size()) return false;
  if (!exactly_within(stage.columns(), reply.decisions)) {
    if (!columns_admit(stage.columns(), reply.decisions)) return false;
    move_within(stage.columns(), reply.decisions);
    price(stage, reply);
    add_products(problem, leader, reply);
  }
  if (computed_leader && !problem.prices) waive_penalised_noise(problem, stage, leader, reply);
  return rows_hold(problem, stage, leader, reply.decisions, violations);
}

std::optional<Violations> test_range(const Problem& problem, Stage& stage, Solution& solution, long first,
                                     long last) {
  const bool computed_leader =
      std::ranges::any_of(solution.leader, [](double value) { return doubt_of(value) > 0; });
  Violations violations;
  for (int s = static_cast<int>(first); s < last; ++s) {
    stage.select(s);
    const bool settled =
        settle_reply(problem, stage, solution.leader, computed_leader, solution.replies[s], violations);
    if (!settled) return std::nullopt;
  }
  return violations;
}

}  // namespace

ReplyCheck::ReplyCheck(const Problem& problem, int threads) : problem_(problem), threads_(threads) {
  const Stage& stage = stages_.emplace_back(problem);
  work_ = 2 * std::ssize(stage.columns());
  for (const StageRow& row : stage.all_rows()) work_ += std::ssize(row.leader) + std::ssize(row.follower);
  work_ *= problem.scenario_count();
}

bool ReplyCheck::settle(Solution& solution) {
  const long count = problem_.scenario_count();
  const int parts = std::min(problem_.scenario_count(), threads_for(work_, threads_));
  while (std::ssize(stages_) < parts) stages_.push_back(stages_.front());
  std::vector<std::optional<Violations>> found(parts);
  parallel_for(parts, parts, [&](int part) {
    found[part] =
        test_range(problem_, stages_[part], solution, part * count / parts, (part + 1) * count / parts);
  });
  solution.reply_violations = {};
  for (const std::optional<Violations>& violations : found) {
    if (!violations) return false;
    solution.reply_violations.add(*violations);
  }
  return true;
}

void price(const Stage& stage, Reply& reply) {
  reply.follower_cost = dot(stage.follower_cost(), reply.decisions);
  reply.leader_cost = 0;
  for (std::size_t j = 0; j < reply.decisions.size(); ++j)
    reply.leader_cost += stage.columns()[j].cost * reply.decisions[j];
}

double objective_of(const Problem& problem, const Risk& risk, const Solution& solution) {
  std::vector<double> costs;
  costs.reserve(solution.replies.size());
  for (const Reply& reply : solution.replies) costs.push_back(reply.leader_cost);
  double objective = risk.measure(problem.scenarios, costs) + first_stage_products(problem, solution.leader);
  for (int j = 0; j < problem.leader_columns; ++j)
    objective += problem.core.columns[j].cost * solution.leader[j];
  return objective;
}

Violations row_violations(const Problem& problem, const Solution& solution) {
  Violations violations;
  Stage stage(problem);
  for (int s = 0; s < std::ssize(solution.replies); ++s) {
    stage.select(s);
    for (const StageRow& row : stage.all_rows()) {
      const double activity =
          dot(row.leader, solution.leader) + dot(row.follower, solution.replies[s].decisions);
      violations.add_row(row.lower, activity, row.upper);
    }
  }
  return violations;
}

}  // namespace twostage
