#include "engines/capacity/envelope.h"

namespace twostage::capacity {
namespace {

/// The sum over the blocks of the dearest option's cost above the cheapest.
double cost_spread(const Group& group) {
  double spread = 0;
  for (std::size_t o = 1; o < group.options.size(); ++o) {
    if (group.options[o].block == group.options[o - 1].block)
      spread += group.options[o].cost - group.options[o - 1].cost;
  }
  return spread;
}

Milp price_program(const Group& group) {
  constexpr double kSteepest = 100;  // times the mean slope; branching deals with what is steeper
  // Of the levels' range: among equal prices the lowest are best.
  constexpr double kReluctance = tolerance::kLpError;
  const double spread = cost_spread(group);
  Milp program;
  for (const std::vector<double>& levels : group.levels) {
    const double range = levels.back() - levels.front();
    program.add_column(
        {0, range > 0 ? kSteepest * spread / std::max(range, 1 / kSteepest) : 0, kReluctance * range});
  }
  program.add_column({-kInfinity, kInfinity, -1});
  return program;
}

}  // namespace

Envelope::Envelope(Group group) : program_(price_program(group)), map_(std::move(group)) {}

std::vector<Point> Envelope::known_points(const Box& box, const Levels& at) const {
  constexpr std::size_t kMostPoints = 40;
  std::vector<Point> points;
  for (const Levels& levels : {box.upper, at}) {
    const double cost = map_.cost(levels);
    if (cost < kInfinity) points.push_back({levels, cost});
  }
  for (auto point = points_.rbegin(); point != points_.rend() && points.size() < kMostPoints; ++point) {
    bool inside = true;
    for (int k = 0; k < kMostTenders; ++k)
      inside &= point->levels[k] >= box.lower[k] && point->levels[k] <= box.upper[k];
    if (inside) points.push_back(*point);
  }
  return points;
}

/// height − prices·(point − amounts) ≤ Q(point).
Row Envelope::point_row(const Point& point, const Amounts& amounts) const {
  const Group& group = map_.group();
  Row row{{}, -kInfinity, point.cost};
  for (int k = 0; k < group.size(); ++k) {
    const double distance = amounts[k] - group.levels[k][point.levels[k]];
    if (std::abs(distance) > level_tolerance(amounts[k])) row.entries.push_back({k, distance});
  }
  row.entries.push_back({group.size(), 1});
  return row;
}

/// The LP's duals are the shares of the points that span the envelope.
Amounts Envelope::borrowed(const Lp& lp, std::span<const Point> points, const Place& place) const {
  Amounts excess{};
  for (int k = 0; k < map_.group().size(); ++k) {
    const std::vector<double>& levels = map_.group().levels[k];
    for (int p = 0; p < std::ssize(points); ++p) {
      if (points[p].levels[k] <= place.at[k]) continue;
      const double share = -lp.reduced_costs()[lp.columns() + p];
      excess[k] +=
          share * (levels[points[p].levels[k]] - place.amounts[k]) / (levels.back() - levels.front());
    }
  }
  return excess;
}

Envelope::Support Envelope::support(const Place& place, double accuracy, const Stop& stop) {
  constexpr int kMostRounds = 40;
  constexpr double kForgone = 0.5;  // of the way; precision far from the optimum would only cost cells
  const int size = map_.group().size();
  Support best{{}, map_.cost(place.box.upper)};
  if (best.bound == kInfinity) return best;
  double best_height = best.bound;
  std::vector<Point> points = known_points(place.box, place.at);
  program_.rows.clear();
  for (const Point& point : points) program_.add_row(point_row(point, place.amounts));
  const auto lp = make_lp(program_, stop);
  for (int round = 0; round < kMostRounds && lp->solve() == LpStatus::Optimal; ++round) {
    best.borrowed = borrowed(*lp, points, place);
    const double ceiling = lp->values()[size];
    const double enough = ceiling - std::max(accuracy, kForgone * (ceiling - place.theta));
    if (std::max(best_height, place.theta) >= enough) break;
    Prices prices{};
    for (int k = 0; k < size; ++k)
      prices[k] = lp->values()[k] > slack(program_.columns[k].upper) ? lp->values()[k] : 0;
    const CostMap::Minimum minimum = map_.minimise(prices, place.box, (ceiling - enough) / 2, stop);
    const double height = minimum.bound - dot(prices, place.amounts);
    if (height > best_height) {
      best = {prices, minimum.bound, best.borrowed};
      best_height = height;
    }
    if (minimum.point.cost == kInfinity) break;
    points_.push_back(minimum.point);
    if (best_height >= enough) break;
    points.push_back(minimum.point);
    lp->add_row(point_row(minimum.point, place.amounts));
  }
  lp_work_ += lp->work();
  return best;
}

}  // namespace twostage::capacity
