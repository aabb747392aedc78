#include "engines/interdiction/slack_rows.h"

namespace twostage::interdiction {
namespace {

/// The LP bound on the row's activity among replies that cost at most `cost`. A best reply needs no column
/// without a profit.
double heaviest_reply(SparseVector weights, std::span<const Column> columns, double cost) {
  std::erase_if(weights, [&](const Entry& entry) { return columns[entry.index].cost <= 0; });
  const auto density = [&](const Entry& entry) { return entry.value / columns[entry.index].cost; };
  std::sort(weights.begin(), weights.end(),
            [&](const Entry& a, const Entry& b) { return density(a) > density(b); });
  double activity = 0;
  for (const auto& [j, weight] : weights) {
    const double amount = std::clamp(cost / columns[j].cost, 0.0, columns[j].upper);
    activity += amount * weight;
    cost -= amount * columns[j].cost;
  }
  return activity;
}

}  // namespace

std::vector<Row> rows_that_bind_below(const Game& game, double theta) {
  double dearest = 0;
  for (const Column& column : game.follower.columns) dearest = std::max(dearest, column.cost);
  std::vector<Row> rows;
  for (const Row& row : game.follower.rows) {
    const double heaviest =
        heaviest_reply(row.entries, game.follower.columns, std::max(0.0, theta) + dearest);
    if (heaviest > row.upper - slack(row.upper)) rows.push_back(row);
  }
  return rows;
}

}  // namespace twostage::interdiction
