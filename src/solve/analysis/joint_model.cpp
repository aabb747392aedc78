#include "solve/analysis/joint_model.h"

#include "model/claim.h"

namespace twostage::analysis {

JointModel::JointModel(const Problem& problem, std::span<const double> leader)
    : problem_(&problem), milp_(problem.first_stage()) {
  for (std::size_t j = 0; j < leader.size(); ++j) {
    Column& column = milp_.columns[j];
    column.lower = column.upper = column.integer ? std::rint(leader[j]) : leader[j];
  }
}

void JointModel::add(const Stage& stage, double weight) {
  const int offset = milp_.column_count();
  for (Column column : stage.columns()) {
    column.cost *= weight;
    milp_.add_column(column);
  }
  for (const StageRow& row : stage.all_rows()) {
    Row joined = row.joined(offset);
    std::erase_if(joined.entries, [](const Entry& entry) { return entry.value == 0; });
    milp_.add_row(std::move(joined));
  }
  scenarios_.push_back(stage.scenario());
}

std::string JointModel::name(const std::vector<std::string>& names, int first_stage_count, int index) const {
  if (index < first_stage_count || scenarios_.size() == 1) return names[index];
  const auto [place, rest] =
      std::div(index - first_stage_count, static_cast<int>(names.size()) - first_stage_count);
  return names[first_stage_count + rest] + kScenarioMark + problem_->scenarios.name(scenarios_[place]);
}

}  // namespace twostage::analysis
