#include "oracle/reply_check.h"

#include "util/parallel.h"

namespace twostage {
namespace {

bool exactly_within(std::span<const Column> columns, std::span<const double> values) {
  return std::equal(columns.begin(), columns.end(), values.begin(), [](const Column& column, double value) {
    return value >= column.lower && value <= column.upper && (!column.integer || value == std::rint(value));
  });
}

bool reply_holds(const Problem& problem, const Stage& stage, std::span<const double> leader,
                 std::span<const double> reply, Violations& violations) {
  if (reply.size() != stage.columns().size()) return false;
  if (!exactly_within(stage.columns(), reply)) {
    if (!columns_admit(stage.columns(), reply)) return false;
    violations.add_columns(stage.columns(), reply);
  }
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

std::optional<Violations> test_range(const Problem& problem, Stage& stage, const Solution& solution,
                                     long first, long last) {
  Violations violations;
  for (int s = static_cast<int>(first); s < last; ++s) {
    stage.select(s);
    if (!reply_holds(problem, stage, solution.leader, solution.replies[s].decisions, violations))
      return std::nullopt;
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

std::optional<Violations> ReplyCheck::run(const Solution& solution) {
  const long count = problem_.scenario_count();
  const int parts = std::min(problem_.scenario_count(), threads_for(work_, threads_));
  while (std::ssize(stages_) < parts) stages_.push_back(stages_.front());
  std::vector<std::optional<Violations>> found(parts);
  parallel_for(parts, parts, [&](int part) {
    found[part] =
        test_range(problem_, stages_[part], solution, part * count / parts, (part + 1) * count / parts);
  });
  Violations worst;
  for (const std::optional<Violations>& violations : found) {
    if (!violations) return std::nullopt;
    worst.add(*violations);
  }
  return worst;
}

}  // namespace twostage
