// A problem of any depth as one MILP, with its columns and rows in the order of the levels.
#pragma once

#include "model/claim.h"
#include "model/lower_levels.h"
#include "model/result.h"

namespace twostage::multilevel {

/// A value for every column of a Hierarchy.
using Point = std::vector<double>;

struct Level {
  int first_column = 0;
  int end_column = 0;
  std::vector<Row> rows;
  SparseVector objective;  ///< Minimised, over the columns of this level and those below.
  double step = 0;         ///< The spacing of the objective's values, or 0.
  /// The columns of higher levels in the rows of this level or of those below, rising.
  std::vector<int> linking;

  bool owns(int column) const { return column >= first_column && column < end_column; }
};

/// The last level holds a copy of its columns for each scenario, and a row that depends on the scenario is
/// copied likewise. The copies are independent, so a reply is best for their sum just if it is best for each.
class Hierarchy {
 public:
  explicit Hierarchy(const Problem& problem);

  int depth() const { return static_cast<int>(levels_.size()); }
  const Level& level(int k) const { return levels_[k]; }
  /// Without costs.
  const std::vector<Column>& columns() const { return columns_; }
  /// Where a column of the core lies in a scenario.
  int place(int column, int scenario) const;

  /// By scenario, with their decisions alone.
  std::vector<Reply> replies(const Point& point) const;
  /// `claim` has replies. Integer columns are rounded.
  Point point(const Claim& claim) const;

 private:
  void place_columns();
  void add_scenarios();
  void weigh_last_level();
  void find_linking();

  const Problem& problem_;
  std::vector<Level> levels_;
  std::vector<Column> columns_;
  std::vector<int> places_;  ///< By column of the core, in the first scenario.
  int copy_width_ = 0;       ///< The last level's columns in one scenario.
};

inline Claim claim_of(const Solution& solution) {
  Claim claim{solution.leader};
  for (const Reply& reply : solution.replies) claim.replies.push_back(reply.decisions);
  return claim;
}

/// The factor by which `objective` is a multiple of `follower`'s on the columns of that level and below.
std::optional<double> cost_ratio(const SparseVector& objective, const Level& follower);

/// Whether `row` holds a column from `first_column` on.
inline bool reaches(const Row& row, int first_column) {
  return !row.entries.empty() && row.entries.back().index >= first_column;
}
inline bool any_reaches(std::span<const Row> rows, int first_column) {
  return std::ranges::any_of(rows, [&](const Row& row) { return reaches(row, first_column); });
}

}  // namespace twostage::multilevel
