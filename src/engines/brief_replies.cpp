#include "engines/brief_replies.h"

#include "search/milp_solver.h"

namespace twostage {

bool may_have_hard_replies(const Task& task) {
  constexpr long kManyIntegers = 100;
  const Problem& problem = task.problem;
  const auto follower = std::span(problem.core.columns).subspan(problem.leader_columns);
  return task.structure.recourse && std::ranges::count_if(follower, &Column::integer) >= kManyIntegers &&
         task.options.uses(kFloatingPointOracle) && !task.options.cbc_oracle;
}

std::vector<Reply> brief_replies(const Run& run, std::span<const double> decision,
                                 std::span<const double> hints) {
  constexpr long kMostNodes = 1000;
  constexpr long kMostNodesTimesColumns = 500'000;
  const long nodes = std::clamp(kMostNodesTimesColumns / run.problem.follower_columns(), 1L, kMostNodes);
  const std::size_t length = hints.empty() ? 0 : run.problem.follower_columns();
  std::vector<Reply> replies;
  Stage stage(run.problem);
  for (int s = 0; s < run.problem.scenario_count(); ++s) {
    stage.select(s);
    MilpSolver solver(stage.follower_problem(decision), run.stop);
    MilpResult result = solver.solve(
        {.nodes = nodes, .hint = hints.subspan(s * length, length), .workers = {.options = &run.options}});
    if (result.outcome != Outcome::Optimal) return {};
    replies.push_back({std::move(result.point)});
  }
  return replies;
}

void offer_if_easy(const Run& run, std::span<const double> decision) {
  if (!may_have_hard_replies(run)) {
    run.checker.offer(decision);
  } else if (std::vector<Reply> replies = brief_replies(run, decision); !replies.empty()) {
    run.checker.offer_with_replies(decision, std::move(replies));
  }
}

}  // namespace twostage
