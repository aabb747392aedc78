#include "engines/complementarity/toll_annealing.h"

namespace twostage::complementarity {

TollAnnealing::TollAnnealing(std::span<const RouteBlock> routes, std::span<const Column> box,
                             std::span<const double> costs, std::uint64_t seed)
    : prices_(box.size()), random_(seed) {
  for (int j = 0; j < std::ssize(box); ++j) prices_[j] = {j, {box[j].lower, box[j].lower}, -costs[j]};
  for (const RouteBlock& block : routes) {
    const int trip = static_cast<int>(trips_.size());
    std::vector<Path>& paths = trips_.emplace_back();
    for (const Route& route : block.routes()) {
      const int number = static_cast<int>(paths.size());
      Path& path = paths.emplace_back(Path{route.least_cost, route.least_cost});
      for (const int a : route.marked) path.gain -= costs[block.arc(a).used];
      for (const int a : route.priced) {
        const RouteBlock::Arc& arc = block.arc(a);
        const double gain = -costs[arc.product.index];
        path.gain += gain * arc.lowest;
        std::vector<Payer>& payers = prices_[arc.price].payers;
        if (payers.empty() || payers.back().trip != trip) payers.push_back({trip, arc.rate, gain});
        payers.back().paths.push_back(number);
      }
    }
    for (const auto& [j, cap] : block.price_caps())
      prices_[j].range.upper = std::clamp(cap, prices_[j].range.upper, box[j].upper);
  }
  std::erase_if(prices_,
                [](const Price& price) { return price.payers.empty() || std::isinf(price.range.upper); });
}

void TollAnnealing::move(Price& price, double rise) {
  const double change = rise - price.rise;
  price.rise = rise;
  for (const Payer& payer : price.payers) {
    for (const int p : payer.paths) {
      trips_[payer.trip][p].cost += change * payer.cost;
      trips_[payer.trip][p].gain += change * payer.gain;
    }
    work_ += 2 * std::ssize(payer.paths);
  }
}

void TollAnnealing::find_thresholds(const Price& price) {
  thresholds_.clear();
  ++step_;
  for (const Payer& payer : price.payers) {
    std::vector<Path>& paths = trips_[payer.trip];
    const Path* paying = &paths[payer.paths.front()];
    for (const int p : payer.paths) {
      paths[p].holder = step_;
      if (paths[p].cost < paying->cost) paying = &paths[p];
    }
    Path other{.cost = kInfinity};
    for (const Path& path : paths) {
      if (path.least_cost >= other.cost) break;
      if (path.cost < other.cost && path.holder != step_) other = path;
    }
    work_ += 20 + 2 * std::ssize(payer.paths) + std::ssize(paths);
    const double rise = price.rise + (other.cost - paying->cost) / payer.cost;
    if (rise > 0)
      thresholds_.push_back({rise, paying->gain - price.rise * payer.gain - other.gain, payer.gain});
  }
  thresholds_.push_back({price.range.upper - price.range.lower, 0, price.gain});
  std::ranges::sort(thresholds_, {}, &Threshold::rise);
}

/// Takes the piece whose log-mass is greatest under Gumbel noise, which draws each by its mass.
double TollAnnealing::draw_rise(const Price& price, double temperature) {
  const auto chance = [&] { return std::ldexp(static_cast<double>(random_() >> 11) + 0.5, -53); };
  const double most = price.range.upper - price.range.lower;
  double level = 0;
  double slope = 0;
  for (const Threshold& threshold : thresholds_) slope += threshold.slope;
  double best_merit = -kInfinity;
  double best_rise = price.rise;
  double from = 0;
  for (const Threshold& threshold : thresholds_) {
    const double to = std::min(threshold.rise, most);
    if (to > from) {
      // The density falls by this exponent from the piece's better end to its worse.
      const double fall = std::max(tolerance::kTinyShare, std::abs(slope) * (to - from) / temperature);
      const double mass = -std::expm1(-fall);
      const double top = (level + slope * (slope > 0 ? to : from)) / temperature;
      const double merit = top + std::log((to - from) * mass / fall / -std::log(chance()));
      if (merit > best_merit) {
        const double distance = -std::log1p(-chance() * mass) / fall * (to - from);
        best_merit = merit;
        best_rise = slope > 0 ? to - distance : from + distance;
      }
    }
    from = to;
    level -= threshold.level;
    slope -= threshold.slope;
  }
  work_ += 80 * std::ssize(thresholds_);
  return best_rise;
}

double TollAnnealing::mean_gain() const {
  double sum = 0;
  for (const std::vector<Path>& paths : trips_)
    sum += std::abs(std::ranges::min(paths, {}, &Path::cost).gain);
  return sum / static_cast<double>(trips_.size());
}

void TollAnnealing::anneal(std::span<double> decision, double heat, int sweeps) {
  constexpr double kLastHeat = 0.004;
  for (Price& price : prices_)
    move(price, std::clamp(decision[price.column], price.range.lower, price.range.upper) - price.range.lower);
  const double scale = std::max(mean_gain(), tolerance::kFeasibility);
  for (int sweep = 1; sweep <= sweeps; ++sweep) {
    const double temperature = scale * heat * std::pow(kLastHeat / heat, 1.0 * sweep / sweeps);
    for (Price& price : prices_) {
      find_thresholds(price);
      move(price, draw_rise(price, temperature));
    }
  }
  for (const Price& price : prices_) decision[price.column] = price.range.lower + price.rise;
}

}  // namespace twostage::complementarity
