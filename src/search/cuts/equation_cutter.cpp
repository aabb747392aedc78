#include "search/cuts/equation_cutter.h"

namespace twostage::cuts {
namespace {

/// A larger term would leave too few digits in the right side's fractional part.
constexpr double kLargestTerm = 1e9;
constexpr double kMidway = 0.5;

}  // namespace

EquationCutter::EquationCutter(const LpVertex& vertex, const VariableBounds& bounds, Candidates& candidates,
                               Mixer& mixer)
    : vertex_(vertex),
      candidates_(candidates),
      mixer_(mixer),
      nearest_(vertex.columns),
      sum_(vertex.lp.variables()) {
  for (int j = 0; j < vertex.columns; ++j) {
    if (vertex.integer[j] == 0 && !vertex.fixed(j)) nearest_[j] = bounds.nearest(vertex, j);
  }
}

double EquationCutter::clearance(int column) const {
  return nearest_[column] != nullptr ? nearest_[column]->at(vertex_) : vertex_.clearance(column);
}

double EquationCutter::range(const Distance& distance) const {
  return vertex_.upper[distance.variable] - vertex_.lower[distance.variable];
}

/// Takes the upper bound once a term with a positive coefficient has passed the share `threshold` of its
/// range.
WeightedDistance EquationCutter::from_simple_bound(int variable, double coefficient, double threshold) {
  const double above = vertex_.value[variable] - vertex_.lower[variable];
  const double below = vertex_.upper[variable] - vertex_.value[variable];
  const double share = coefficient > 0 ? threshold : 1 - threshold;
  const double sign = above * (1 - share) > below * share ? 1 : -1;
  const WeightedDistance term{Distance::from_bound(vertex_, variable, sign), -sign * coefficient};
  const double shift = term.weight * term.distance.constant;
  constant_ += std::abs(shift) < kLargestTerm ? shift : std::numeric_limits<double>::quiet_NaN();
  return term;
}

/// False where the equation has no fractional term, or a free or huge one.
bool EquationCutter::measure(std::span<const Entry> form, double threshold) {
  integers_.clear();
  reals_.clear();
  sum_.clear();
  constant_ = 0;
  effort_ += std::ssize(form);
  for (const auto& [variable, coefficient] : form) {
    if (coefficient == 0) continue;
    const Distance* bound = variable < vertex_.columns ? nearest_[variable] : nullptr;
    if (vertex_.fixed(variable)) {
      constant_ -= coefficient * vertex_.lower[variable];
    } else if (vertex_.integer[variable] != 0 && (source_ == Source::Tableau || variable < vertex_.columns)) {
      sum_.add(variable, coefficient);
    } else if (bound == nullptr) {
      reals_.push_back(from_simple_bound(variable, coefficient, threshold));
    } else {
      reals_.push_back({*bound, -bound->sign * coefficient});
      constant_ -= bound->sign * coefficient * bound->constant;
      sum_.add(bound->binary, bound->sign * coefficient * bound->slope);
    }
  }
  bool fractional = false;
  for (const auto& [variable, coefficient] : sum_.entries()) {
    if (coefficient == 0) continue;
    integers_.push_back(from_simple_bound(variable, coefficient, kMidway));
    fractional = fractional || vertex_.fractional(variable);
  }
  return fractional && std::abs(constant_) < kLargestTerm;
}

/// In Σ xⱼ ≤ M·z + s with xⱼ ≤ uⱼ, the flow cover Σ (xⱼ − uⱼ·z) ≤ s should hold just the flows with xⱼ >
/// uⱼ·z. So a flow is measured from its upper bound once it passes the share z of its range, rather than half
/// of it.
std::optional<double> EquationCutter::flow_threshold() const {
  Entry heaviest{-1, 0};
  for (const auto& [distance, weight] : integers_) {
    if (vertex_.fractional(distance.variable) && std::abs(weight) > std::abs(heaviest.value)) {
      heaviest = {distance.variable, -distance.sign * weight};
    }
  }
  const double value = vertex_.value[heaviest.index];
  const double threshold = heaviest.value < 0 ? value - std::floor(value) : std::ceil(value) - value;
  const auto changes_side = [&](const WeightedDistance& term) {
    return term.distance.simple() &&
           term.distance.at(vertex_) / range(term.distance) > (term.weight > 0 ? threshold : 1 - threshold);
  };
  return std::any_of(reals_.begin(), reals_.end(), changes_side) ? std::optional(threshold) : std::nullopt;
}

void EquationCutter::fill_knapsack(double direction) {
  knapsack_.items.clear();
  knapsack_ = {std::move(knapsack_.items), direction * constant_};
  for (const auto& [distance, weight] : reals_) {
    if (direction * weight >= 0) continue;
    knapsack_.has_overflow = true;
    knapsack_.overflow += std::abs(weight) * distance.at(vertex_);
    knapsack_.overflow_square_norm += weight * weight;
  }
  for (const auto& [distance, weight] : integers_) {
    knapsack_.items.push_back({direction * weight, distance.at(vertex_), range(distance)});
  }
}

/// Hands the cut to the mixer as a covering. An item that would weigh negatively is complemented or dropped.
void EquationCutter::remember(const KnapsackCut& cut, double direction) {
  std::vector<WeightedDistance> terms;
  double demand = -cut.upper;
  for (const auto& [distance, weight] : reals_) {
    if (direction * weight < 0) terms.push_back({distance, cut.overflow_factor * std::abs(weight)});
  }
  for (std::size_t k = 0; k < integers_.size(); ++k) {
    const Distance& distance = integers_[k].distance;
    const double coefficient = cut.coefficients[k];
    if (coefficient < 0) {
      terms.push_back({distance, -coefficient});
    } else if (coefficient > 0 && knapsack_.items[k].value > tolerance::kFeasibility &&
               range(distance) < kLargestTerm) {
      terms.push_back({Distance::from_bound(vertex_, distance.variable, -distance.sign), coefficient});
      demand += coefficient * range(distance);
    }
  }
  mixer_.remember(vertex_, terms, demand);
}

bool EquationCutter::cut_direction(double direction) {
  fill_knapsack(direction);
  std::optional<KnapsackCut> cut = rounding_cut(knapsack_);
  if (std::optional<KnapsackCut> cover = cover_cut(knapsack_);
      cover && depth(knapsack_, *cover) > (cut ? depth(knapsack_, *cut) : tolerance::kCutViolation)) {
    cut = std::move(cover);
  }
  if (!cut) return false;

  sum_.clear();
  double upper = cut->upper;
  for (std::size_t k = 0; k < integers_.size(); ++k)
    integers_[k].distance.add_to(vertex_, cut->coefficients[k], sum_, upper);
  for (const auto& [distance, weight] : reals_) {
    distance.add_to(vertex_, cut->overflow_factor * std::min(0.0, direction * weight), sum_, upper);
  }
  effort_ += 4 * std::ssize(sum_.entries());
  const bool kept = candidates_.offer(vertex_, sum_.entries(), upper);
  if (!kept) return false;
  if (source_ == Source::Path && knapsack_.has_overflow && reals_.size() > 1) remember(*cut, direction);
  return true;
}

bool EquationCutter::cut_both_directions() {
  effort_ += 10 * std::ssize(integers_);
  const bool forward = cut_direction(1);
  const bool backward = cut_direction(-1);
  return forward || backward;
}

bool EquationCutter::separate(std::span<const Entry> form, Source source) {
  source_ = source;
  const bool measured = measure(form, kMidway);
  if (!measured) return false;
  bool found = cut_both_directions();
  const std::optional<double> threshold = flow_threshold();
  if (!threshold) return found;
  const bool measured_again = measure(form, *threshold);
  if (measured_again) found |= cut_both_directions();
  return found;
}

}  // namespace twostage::cuts
