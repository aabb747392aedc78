#include "magnitudes.h"

#include "util/log.h"

namespace twostage::app {
namespace {

constexpr double kWidestRange = 1e8;

/// The least and the greatest magnitude of some nonzero coefficients, and where they stand.
class Magnitudes {
 public:
  void include(double value, int column, int row = -1) {
    const double size = std::abs(value);
    if (size > 0 && size < least_.size) least_ = {size, column, row};
    if (size > greatest_.size) greatest_ = {size, column, row};
  }

  void warn_if_extreme(const Problem& problem, const char* owner) const {
    if (greatest_.size <= kWidestRange * least_.size) return;
    const auto shown = [&](const Place& place) {
      return fmt::format("{:g} (column {}{})", place.size, problem.column_names[place.column],
                         place.row < 0 ? "" : ", row " + problem.row_names[place.row]);
    };
    log::warn(
        "the coefficients of {} range from {} to {}; rounding may spoil the result, so choose units that "
        "bring them closer",
        owner, shown(least_), shown(greatest_));
  }

 private:
  struct Place {
    double size = 0;
    int column = -1;
    int row = -1;
  };

  Place least_{kInfinity};
  Place greatest_;
};

}  // namespace

void warn_of_extreme_ranges(const Problem& problem) {
  Magnitudes rows;
  Magnitudes leader;
  Magnitudes follower;
  for (int i = 0; i < problem.core.row_count(); ++i) {
    for (const auto& [column, value] : problem.core.rows[i].entries) rows.include(value, column, i);
  }
  for (int j = 0; j < problem.core.column_count(); ++j) leader.include(problem.core.columns[j].cost, j);
  for (int j = 0; j < problem.follower_columns(); ++j)
    follower.include(problem.follower_cost[j], problem.leader_columns + j);
  problem.scenarios.for_each_change([&](const Change& change) {
    if (change.kind == Change::Kind::Coefficient) rows.include(change.value, change.column, change.row);
    if (change.kind == Change::Kind::Cost) leader.include(change.value, change.column);
    if (change.kind == Change::Kind::FollowerCost) follower.include(change.value, change.column);
  });
  rows.warn_if_extreme(problem, "the rows");
  leader.warn_if_extreme(problem, "the objective");
  follower.warn_if_extreme(problem, "the second stage's objective");
}

}  // namespace twostage::app
