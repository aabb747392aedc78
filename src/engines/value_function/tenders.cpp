#include "engines/value_function/tenders.h"

namespace twostage::value_function {

std::vector<Tender> find_tenders(const Problem& problem, const Stage& stage, bool pessimistic) {
  std::vector<Tender> tenders;
  for (int i = pessimistic ? problem.coupling_rows : 0; i < std::ssize(stage.all_rows()); ++i) {
    const StageRow& row = stage.all_rows()[i];
    for (const double sign : {1.0, -1.0}) {
      Tender tender{i, sign, i<problem.coupling_rows, row.leader, sign> 0 ? row.upper : -row.lower};
      std::erase_if(tender.leader, [](const Entry& entry) { return entry.value == 0; });
      if (tender.leader.empty() || tender.limit == kInfinity) continue;
      tender.step = activity_step(tender.leader, problem.core.columns);
      tender.range = {0, 0};
      for (auto& [j, value] : tender.leader) {
        value *= sign;
        const double low = value * round_up(problem.core.columns[j].lower);
        const double high = value * round_down(problem.core.columns[j].upper);
        tender.range = {tender.range.lower + std::min(low, high), tender.range.upper + std::max(low, high)};
      }
      tenders.push_back(std::move(tender));
    }
  }
  return tenders;
}

}  // namespace twostage::value_function
