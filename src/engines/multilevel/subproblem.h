#pragma once

#include "engines/multilevel/hierarchy.h"

namespace twostage::multilevel {

/// One decision maker's problem over all the columns of a hierarchy: the best point that meets its own bounds
/// and rows, and in which each level from `follower` on gives a best reply.
struct Subproblem {
  const Hierarchy* hierarchy = nullptr;
  std::vector<Column> columns;  ///< Without costs.
  SparseVector objective;
  std::vector<Row> rows;
  int follower = 0;  ///< The depth of the hierarchy where there is none.

  /// The problem of `level`, with the columns of higher levels fixed as in `point`.
  static Subproblem of_level(const Hierarchy& hierarchy, int level, std::span<const double> point);

  void fix(int column, double value) { columns[column].lower = columns[column].upper = value; }
  bool fixed(int column) const { return columns[column].lower == columns[column].upper; }
  /// Whether its own rows hold columns of its followers.
  bool has_coupling_rows() const { return any_reaches(rows, hierarchy->level(follower).first_column); }
  /// Takes over the follower's columns and rows, and holds that level's objective to `value`. Where `value`
  /// is the follower's optimum and its linking columns are fixed, the problem stays the same.
  void absorb_follower(double value);

  /// The high-point relaxation: its own rows, then those of its followers.
  Milp relaxation() const;
};

/// A subproblem whose follower is the last level, as a two-level problem without the leader's fixed columns.
class TwoLevelForm {
 public:
  explicit TwoLevelForm(const Subproblem& subproblem);

  /// False where the fixed columns alone break a row.
  bool consistent() const { return consistent_; }
  const Problem& problem() const { return problem_; }
  Point point(const Solution& solution) const;

 private:
  void add_row(const Row& row);

  Problem problem_;
  int first_follower_column_;
  std::vector<int> places_;  ///< By column of the hierarchy; −1 for those left out.
  Point fixed_;              ///< The values of those left out, and 0 for the rest.
  bool consistent_ = true;
};

}  // namespace twostage::multilevel
