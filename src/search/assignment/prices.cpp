#include "search/assignment/prices.h"

#include "search/assignment/ascent.h"

namespace twostage::assignment {
namespace {

constexpr int kEvaluationsPerResource = 80;
constexpr double kFirstStep = 0.3;  ///< Of the typical price for a unit of weight.

using Vector = std::vector<double>;

/// The dual function over the tight resources, mirrored at zero so that it has no constraint.
class PriceFunction {
 public:
  explicit PriceFunction(const Instance& instance)
      : instance_(instance),
        prices_(instance.tight().back() + 1),
        demands_(prices_.size() + 1),
        best_(prices_) {}

  void supergradient(const Vector& point, Vector& slope) {
    const auto tight = instance_.tight();
    double value = 0;
    for (std::size_t k = 0; k < tight.size(); ++k) {
      prices_[tight[k]] = std::min(std::abs(point[k]), instance_.penalty(tight[k]).guide);
      demands_[tight[k] + 1] = 0;
      value -= prices_[tight[k]] * instance_.room(tight[k]);
    }
    for (int item = 0; item < instance_.item_count(); ++item) value += take_cheapest(item);
    for (std::size_t k = 0; k < tight.size(); ++k) {
      const double excess = demands_[tight[k] + 1] - instance_.room(tight[k]);
      const bool too_high = std::abs(point[k]) > prices_[tight[k]];
      slope[k] = (point[k] < 0 ? -1 : 1) * (too_high ? -std::abs(excess) : excess);
      if (point[k] == 0 && excess < 0) slope[k] = 0;
    }
    if (value <= best_value_) return;
    best_value_ = value;
    best_ = prices_;
  }

  const Vector& best() const { return best_; }

 private:
  double take_cheapest(int item) {
    const auto options = instance_.options(item);
    const Option* chosen = options.data();
    double least = kInfinity;
    for (const Option& option : options) {
      const double price = priced(option, prices_);
      chosen = price < least ? &option : chosen;
      least = std::min(least, price);
    }
    demands_[chosen->resource + 1] += instance_.amount(item) * chosen->weight;
    return instance_.amount(item) * least;
  }

  const Instance& instance_;
  Vector prices_;
  Vector demands_;  ///< By resource, after one for the options that have none.
  Vector best_;
  double best_value_ = -kInfinity;
};

/// The mean size of the price, and the mean weight, of the options that draw on a resource.
std::pair<double, double> typical_option(const Instance& instance) {
  double price = 0;
  double weight = 0;
  double count = 0;
  for (int item = 0; item < instance.item_count(); ++item) {
    for (const Option& option : instance.options(item)) {
      if (option.resource == kNone) continue;
      price += std::abs(option.price.guide);
      weight += option.weight;
      ++count;
    }
  }
  return {price / count, weight / count};
}

}  // namespace

Prices resource_prices(const Instance& instance, double accuracy, long& work) {
  const std::size_t size = instance.tight().size();
  if (size == 0) return {};
  const auto [price, weight] = typical_option(instance);
  PriceFunction function(instance);
  int evaluations = 0;
  const auto evaluate = [&](const Vector& point, Vector& slope) {
    function.supergradient(point, slope);
    ++evaluations;
    return evaluations < kEvaluationsPerResource * size;
  };
  Ascent ascent(Vector(size), kFirstStep * price / weight);
  const bool converged = ascent.run(evaluate, accuracy * price / weight);
  work += 2L * evaluations * static_cast<long>((instance.item_count() + size) * (size + 1));
  return {function.best(), converged};
}

}  // namespace twostage::assignment
