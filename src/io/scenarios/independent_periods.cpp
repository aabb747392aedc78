#include "io/scenarios/independent_periods.h"

#include <set>

#include "io/scenarios/tree_model.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

/// The numbers that a solution of the whole tree may have.
constexpr double kMostTreeValues = 5e7;
/// A tree takes about 200 MB at either of these.
constexpr double kLargeTreeSize = 1.5e6;
constexpr double kManyTreeValues = 1e7;

/// Nothing where some random data belong to several periods, or are known before their own.
std::optional<std::vector<int>> own_periods(const Split& split, const StochFile& stoch) {
  if (!stoch.histories.empty()) return std::nullopt;
  std::vector<std::set<int>> touched;
  for (const RandomBlock& block : stoch.distribution.blocks) {
    touched.push_back({stoch.block_periods[touched.size()]});
    for (const Scenario& outcome : block.outcomes) {
      for (const Change& change : outcome.changes) touched.back().insert(period_of(change, split));
    }
  }
  for (std::size_t k = 0; k < stoch.distribution.laws.size(); ++k) {
    touched.push_back({stoch.law_periods[k]});
    for (const Law::Target& target : stoch.distribution.laws[k].targets)
      touched.back().insert(period_of(target.change, split));
  }
  std::vector<int> periods;
  for (std::set<int>& own : touched) {
    own.erase(StochFile::kUnstated);
    if (own.size() > 1 || own.contains(0)) return std::nullopt;
    periods.push_back(own.empty() ? 1 : *own.begin());
  }
  return periods;
}

bool is_too_large_for_a_tree(const FileModel& model, const Split& split, const StochFile& stoch,
                             std::span<const int> periods, PeriodsApart apart) {
  const std::vector<RandomBlock>& blocks = stoch.distribution.blocks;
  // A continuous law can be sampled in the second period alone.
  if (std::ranges::any_of(periods.subspan(blocks.size()), [](int period) { return period > 1; })) return true;
  std::vector<double> nodes(split.periods(), 1);
  for (std::size_t b = 0; b < blocks.size(); ++b)
    nodes[periods[b]] *= static_cast<double>(blocks[b].outcomes.size());
  // Too many to list are left to --samples.
  const double scenarios = nodes[1] > kMostScenarios ? 1 : nodes[1];
  nodes[1] = 1;
  for (int t = 2; t < split.periods(); ++t) nodes[t] *= nodes[t - 1];
  double columns = 0;
  for (const int period : split.column_periods) columns += period > 0 ? nodes[period] : 0;
  double size = nodes.back() + columns;
  for (int i = 0; i < model.milp.row_count(); ++i)
    size += nodes[split.row_periods[i]] * static_cast<double>(1 + model.milp.rows[i].entries.size());
  if (apart == PeriodsApart::WhereLarge)
    return size > kLargeTreeSize || scenarios * columns > kManyTreeValues;
  return size > kMostTreeSize || scenarios * columns > kMostTreeValues;
}

}  // namespace

std::optional<std::vector<int>> periods_to_keep(const FileModel& model, const Split& split,
                                                const StochFile& stoch, PeriodsApart apart) {
  const bool wanted = apart == PeriodsApart::Always;
  std::optional<std::vector<int>> periods = own_periods(split, stoch);
  if (!periods && wanted) {
    throw InputError(stoch.path, 0,
                     "the engine sddp and --policy need laws that are independent between periods, each "
                     "known in its own period; write them as INDEP or BLOCKS");
  }
  if (!periods || !(wanted || is_too_large_for_a_tree(model, split, stoch, *periods, apart)))
    return std::nullopt;
  log::info("{} periods with independent laws, which are kept apart and not as a tree.", split.periods());
  return periods;
}

std::vector<Distribution> laws_by_period(Distribution distribution, std::span<const int> periods, int count) {
  std::vector<Distribution> laws(count);
  auto period = periods.begin();
  for (RandomBlock& block : distribution.blocks) laws[*period++].blocks.push_back(std::move(block));
  for (Law& law : distribution.laws) laws[*period++].laws.push_back(std::move(law));
  return laws;
}

}  // namespace twostage
