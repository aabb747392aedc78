// What one evaluated decision proves about others.
//
// A threat is a set of binary columns, of one level and those above, and a cost: wherever those columns keep
// their values, the levels below cost this level at least as much. It rests on one of three facts, each of
// which needs the problem of the levels below the follower to stay as it is.
//
//   Opposed objectives: the reply stays feasible, so the follower does at least as well.
//   Any objectives: a best reply stays feasible and no row is relaxed, so the best replies only grow fewer
//   (Scaparra and Church 2008).
//   No reply: no row is relaxed, so there still is none.
#pragma once

#include "engines/multilevel/moves.h"

namespace twostage::multilevel {

/// The columns that must keep their values, by the reason why.
class ThreatRules {
 public:
  ThreatRules(const Hierarchy& hierarchy, int level);

  /// Adds enough columns that the reply in `point` stays within the follower's rows.
  void keep_reply_feasible(const Point& point, ColumnSet& kept) const;
  /// Adds the columns whose change would relax one of the follower's rows.
  void relax_nothing(const Point& point, ColumnSet& kept) const;
  /// Adds the columns in this level's coupling rows.
  void keep_coupling_rows(ColumnSet& kept) const;
  /// Adds the columns that bear on the levels below the follower, given its decision in `point`.
  void keep_lower_problem(const Point& point, ColumnSet& kept) const;
  /// Adds every column in the rows of the follower and below.
  void keep_linking(ColumnSet& kept) const;
  /// The same for the rows below the follower.
  void keep_deep_linking(ColumnSet& kept) const;

 private:
  /// A row, with those of its entries that a threat can hold.
  struct Link {
    const Row* row;
    SparseVector switches;
  };

  std::vector<Link> links_of(const std::vector<Row>& rows) const;
  bool is_switch(int column) const { return column < end_column_ && columns_[column].binary(); }
  bool always_holds(const Row& row, const Point& point) const;

  const std::vector<Column>& columns_;
  int end_column_;
  const Level& follower_;
  std::vector<Link> follower_links_;
  std::vector<Link> deep_links_;
  std::vector<Link> coupling_links_;
};

class ThreatPool {
 public:
  explicit ThreatPool(int columns) : words_(no_columns(columns).size()) {}

  int size() const { return static_cast<int>(costs_.size()); }
  double cost(int threat) const { return costs_[threat]; }
  /// The columns that are at rest in the threat. To move one of them escapes it.
  ColumnView escapes(int threat) const { return {&sets_[2 * threat * words_], words_}; }
  /// The columns that are moved in the threat.
  ColumnView premises(int threat) const { return {&sets_[(2 * threat + 1) * words_], words_}; }

  void add(const ColumnSet& kept, const ColumnSet& moved, double cost);
  void drop_last();
  void keep_latest(int count);

 private:
  std::size_t words_;
  std::vector<std::uint64_t> sets_;
  std::vector<double> costs_;
};

}  // namespace twostage::multilevel
