#include "solve/horizon/coarse_passes.h"

#include <numeric>

#include "model/random_numbers.h"

namespace twostage::horizon {
namespace {

constexpr std::size_t kLargestGroup = 12;
/// What a round costs.
constexpr double kTruePassesOfARound = 4;

using Realisations = std::vector<std::vector<double>>;

int widest_coordinate(const Realisations& realisations, std::span<const int> group) {
  Entry widest{0, 0};
  for (int c = 0; c < std::ssize(realisations.front()); ++c) {
    double mean = 0;
    double spread = 0;
    for (const int k : group) mean += realisations[k][c] / static_cast<double>(group.size());
    for (const int k : group) spread += std::abs(realisations[k][c] - mean);
    if (spread > widest.value) widest = {c, spread};
  }
  return widest.index;
}

/// Halves `group` across its widest coordinate, until the parts are small.
void add_means(const RandomNumbers& numbers, const Realisations& realisations, std::span<int> group,
               std::vector<Scenario>& means) {
  if (group.size() <= kLargestGroup) return means.push_back(numbers.mean_of(group));
  const int widest = widest_coordinate(realisations, group);
  std::ranges::stable_sort(group, {}, [&](int k) { return realisations[k][widest]; });
  add_means(numbers, realisations, group.first(group.size() / 2), means);
  add_means(numbers, realisations, group.subspan(group.size() / 2), means);
}

/// In LPs of a true pass.
double work_of_a_pass(std::span<const PeriodModel> models, double work_of_an_outcome) {
  constexpr double kWorkGoingForward = 4;
  double work = 0;
  for (const PeriodModel& model : models)
    work += kWorkGoingForward + work_of_an_outcome * model.problem.scenario_count();
  return work;
}

}  // namespace

PeriodModel with_coarse_outcomes(PeriodModel model) {
  const RandomNumbers numbers(model.problem);
  const auto bends = [](const Change& number) {
    return number.kind == Change::Kind::Cost || number.kind == Change::Kind::Coefficient;
  };
  const auto is_open = [](const Interval& range) { return !std::isfinite(range.upper - range.lower); };
  const std::vector<double> probabilities = model.problem.scenarios.probabilities();
  if (numbers.size() == 0 || std::ranges::any_of(numbers.core(), bends) ||
      std::ranges::any_of(numbers.ranges(), is_open) || std::ranges::count(probabilities, 0) > 0)
    return model;
  std::vector<int> all(probabilities.size());
  std::iota(all.begin(), all.end(), 0);
  Realisations realisations;
  for (const int k : all) realisations.push_back(numbers.realisation(k));
  std::vector<Scenario> means;
  add_means(numbers, realisations, all, means);
  model.problem.scenarios = std::move(means);
  return model;
}

CoarsePasses::CoarsePasses(std::span<const PeriodModel> models, std::span<const benders::CostModel> futures,
                           const Options& options, const Stop& stop) {
  constexpr double kLeastSaving = 1.5;
  constexpr double kWorkOfAGroup = 2.5;  // groups lie further apart than outcomes, and take more pivots
  if (options.risk.tails().empty() || !options.uses(kCoarsePasses)) return;
  std::vector<PeriodModel> coarse;
  std::ranges::transform(models, std::back_inserter(coarse), with_coarse_outcomes);
  const double saving = work_of_a_pass(models, 1) / work_of_a_pass(coarse, kWorkOfAGroup);
  round_ = std::lround(kTruePassesOfARound * saving);
  if (saving >= kLeastSaving) periods_.emplace(coarse, futures, options, stop);
}

void CoarsePasses::record(double rise) {
  if (next() != nullptr) {
    kCoarsePasses.record(rise > 0);
    ++passes_;
    // The first half of a round would flatter it.
    if (2 * passes_ > round_) late_rise_ += rise;
    return;
  }
  if (2 * late_rise_ <= kTruePassesOfARound * rise) periods_.reset();
  passes_ = 0;
  late_rise_ = 0;
}

}  // namespace twostage::horizon
