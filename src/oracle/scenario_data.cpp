#include "oracle/scenario_data.h"

#include <unordered_map>

#include "util/hash.h"

namespace twostage {
namespace {

std::vector<int> number_variants(const Problem& problem) {
  std::unordered_map<std::vector<double>, int, PointHash> known;
  std::vector<int> variants;
  for (const Scenario& scenario : problem.scenarios) {
    std::vector<double> key;
    for (const Change& change : scenario.changes) {
      using enum Change::Kind;
      if (change.kind == Coefficient && change.column < problem.leader_columns) continue;
      if (change.kind == RowLower || change.kind == RowUpper) {
        const Row& row = problem.core.rows[change.row];
        if (std::isfinite(change.value) && std::isfinite(change.kind == RowLower ? row.lower : row.upper))
          continue;
      }
      key.insert(key.end(),
                 {static_cast<double>(change.kind), 1.0 * change.row, 1.0 * change.column, change.value});
    }
    variants.push_back(known.try_emplace(std::move(key), static_cast<int>(known.size())).first->second);
  }
  return variants;
}

}  // namespace

const Stage& ScenarioData::stage() const {
  return stage_.get([&] { return Stage(problem_); });
}

std::span<const int> ScenarioData::variants() const {
  return variants_.get([&] { return number_variants(problem_); });
}

std::span<const Fixing> ScenarioData::fixings() const {
  return fixings_.get([&] {
    return structure_.recourse ? std::vector(problem_.follower_columns(), Fixing::None)
                               : find_follower_fixings(problem_);
  });
}

}  // namespace twostage
