#include "model/distribution.h"

#include <fmt/core.h>

#include <map>
#include <numbers>
#include <numeric>
#include <random>

#include "util/error.h"

namespace twostage {
namespace {

/// The standard fixes this engine's output, but not that of its distributions, so those are spelled out.
class Draws {
 public:
  Draws(std::uint64_t seed, std::uint64_t stream) {
    std::seed_seq words{seed, seed >> 32, stream, stream >> 32};
    engine_.seed(words);
  }

  /// In [0, 1).
  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }

  double from(const Law& law) {
    if (law.kind == Law::Kind::Normal) {  // Box and Muller
      const double radius = std::sqrt(-2 * law.second * std::log(1 - uniform()));
      return law.first + radius * std::cos(2 * std::numbers::pi * uniform());
    }
    const double width = law.second - law.first;
    if (law.step == 0) return law.first + width * uniform();
    return law.first + law.step * std::floor(uniform() * (round_down(width / law.step) + 1));
  }

  /// An index, given the running sums of the probabilities.
  int from(const std::vector<double>& sums) {
    return static_cast<int>(std::upper_bound(sums.begin(), sums.end() - 1, uniform()) - sums.begin());
  }

 private:
  std::mt19937_64 engine_;
};

std::vector<double> running_sums(const RandomBlock& block) {
  std::vector<double> sums;
  double sum = 0;
  for (const Scenario& outcome : block.outcomes) sums.push_back(sum += outcome.probability);
  return sums;
}

/// The number of changes in a scenario, on average over the outcomes.
double mean_changes(const Distribution& distribution) {
  double mean = 0;
  for (const RandomBlock& block : distribution.blocks) {
    double sum = 0;
    for (const Scenario& outcome : block.outcomes) sum += static_cast<double>(outcome.changes.size());
    mean += sum / static_cast<double>(block.outcomes.size());
  }
  for (const Law& law : distribution.laws) mean += static_cast<double>(law.targets.size());
  return mean;
}

void require_room(const Distribution& distribution, double scenarios, const char* advice) {
  if (scenarios > kMostScenarios) {
    throw InputError(
        fmt::format("{:.7g} scenarios are over the limit of {}; {}", scenarios, kMostScenarios, advice));
  }
  const double changes = scenarios * mean_changes(distribution);
  if (changes > kMostChanges) {
    throw InputError(
        fmt::format("{} scenarios with {:.3g} random numbers in all are over the limit of {}; {}", scenarios,
                    changes, kMostChanges, advice));
  }
}

bool lists_scenarios(const Distribution& distribution) {
  return distribution.laws.empty() && distribution.blocks.size() == 1 &&
         !distribution.blocks.front().outcomes.front().name.empty();
}

/// The scenario in which each block has the outcome that `picks` gives it.
Scenario combination(const Distribution& distribution, const std::vector<int>& picks, std::size_t number) {
  if (lists_scenarios(distribution)) return distribution.blocks.front().outcomes[picks.front()];
  Scenario scenario{fmt::format("s{}", number)};
  for (std::size_t b = 0; b < picks.size(); ++b) {
    const Scenario& outcome = distribution.blocks[b].outcomes[picks[b]];
    scenario.probability =
        std::max(scenario.probability * outcome.probability, std::numeric_limits<double>::min());
    scenario.changes.insert(scenario.changes.end(), outcome.changes.begin(), outcome.changes.end());
  }
  return scenario;
}

Law grid_law(const Grid& grid) {
  if (!(grid.step > 0 && grid.from <= grid.to && std::isfinite((grid.to - grid.from) / grid.step))) {
    throw InputError(fmt::format("the sampling grid from {} to {} in steps of {} has no points", grid.from,
                                 grid.to, grid.step));
  }
  return {Law::Kind::Uniform, grid.from, grid.to, grid.step};
}

}  // namespace

double Distribution::count() const {
  double count = laws.empty() ? 1 : kInfinity;
  for (const RandomBlock& block : blocks) count *= static_cast<double>(block.outcomes.size());
  return count;
}

ScenarioSet Distribution::enumerate() && {
  if (!laws.empty()) {
    throw InputError(
        "a continuous distribution has no list of scenarios; solve a sample of it with --samples N");
  }
  if (lists_scenarios(*this) && count() <= kMostScenarios) return std::move(blocks.front().outcomes);
  require_room(*this, count(), "solve a sample of them with --samples N");
  return ScenarioSet::combinations(std::move(blocks));
}

std::vector<Scenario> Distribution::sample(int size, std::uint64_t seed, std::uint64_t stream) const {
  require_room(*this, std::min<double>(size, count()), "ask for fewer samples");
  Draws draws(seed, stream);
  std::vector<std::vector<double>> sums(blocks.size());
  std::transform(blocks.begin(), blocks.end(), sums.begin(), running_sums);
  std::vector<Scenario> scenarios;
  std::map<std::vector<int>, std::size_t> drawn;
  std::vector<int> picks(blocks.size());
  for (int k = 0; k < size; ++k) {
    for (std::size_t b = 0; b < blocks.size(); ++b) picks[b] = draws.from(sums[b]);
    const std::size_t place = laws.empty() ? drawn.try_emplace(picks, scenarios.size()).first->second : k;
    if (place == scenarios.size()) {
      scenarios.push_back(combination(*this, picks, place + 1));
      scenarios.back().probability = 0;
    }
    scenarios[place].probability += 1;
    for (const Law& law : laws) {
      const double value = draws.from(law);
      for (const auto& [change, factor] : law.targets) {
        scenarios[place].changes.emplace_back(change).value += factor * value;
      }
    }
  }
  for (Scenario& scenario : scenarios) scenario.probability /= size;
  return scenarios;
}

Distribution grid_distribution(const Problem& problem, const std::optional<Grid>& right_hand_sides,
                               const std::optional<Grid>& leader_coefficients) {
  Distribution distribution;
  for (int i = problem.first_follower_row(); i < problem.core.row_count(); ++i) {
    const Row& row = problem.core.rows[i];
    if (right_hand_sides) {
      auto& targets = distribution.laws.emplace_back(grid_law(*right_hand_sides)).targets;
      const bool capped = row.upper < kInfinity;
      if (capped) targets.push_back({{Change::Kind::RowUpper, i}});
      if (row.lower > -kInfinity)
        targets.push_back({{Change::Kind::RowLower, i, -1, capped ? row.lower - row.upper : 0}});
    }
    for (int j = 0; leader_coefficients && j < problem.leader_columns; ++j) {
      distribution.laws.emplace_back(grid_law(*leader_coefficients)).targets = {
          {{Change::Kind::Coefficient, i, j}}};
    }
    if (std::ssize(distribution.laws) > kMostScenarios) {
      throw InputError(fmt::format("the sampling keys make more than {} numbers random", kMostScenarios));
    }
  }
  return distribution;
}

}  // namespace twostage
