#include "engines/benders/techniques.h"

#include "engines/benders/master.h"

namespace twostage::benders {

Obstacle needs_binary_linking(const Task& task) {
  for (const int j : unfixed_linking_columns(task)) {
    if (!task.problem.core.columns[j].binary()) return "a linking column is not binary";
  }
  return std::nullopt;
}

Obstacle needs_recourse(const Task& task) {
  if (!task.structure.recourse) return "it is no recourse problem";
  return std::nullopt;
}

Obstacle needs_integer_decisions(const Task& task) {
  const auto leader = std::span(task.problem.core.columns).first(task.problem.leader_columns);
  if (std::ranges::none_of(leader, &Column::integer)) return "the first stage is continuous";
  return std::nullopt;
}

}  // namespace twostage::benders
