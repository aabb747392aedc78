// What the readers produce: a model in the order and the sense of its file, and its split into periods.
#pragma once

#include <optional>

#include "io/text/names.h"
#include "model/milp.h"

namespace twostage {

/// The limit on the rows of a model, and on its columns.
inline constexpr int kMostDimension = 20'000'000;

/// How a row's sides follow its right-hand side. An open side lies infinitely far from it.
struct RowForm {
  double rhs = 0;
  double below = kInfinity;
  double above = kInfinity;

  /// For 'L', 'G' or 'E'.
  static RowForm of(char sense, double rhs = 0) {
    return {rhs, sense == 'L' ? kInfinity : 0, sense == 'G' ? kInfinity : 0};
  }
  double lower() const { return std::isinf(below) ? -kInfinity : rhs - below; }
  double upper() const { return std::isinf(above) ? kInfinity : rhs + above; }
  /// Whether a side lies at the wrong infinity.
  bool impossible() const { return lower() == kInfinity || upper() == -kInfinity; }
};

struct FileModel {
  std::string name;
  Milp milp;  ///< Costs have the file's sense, and entries may be zero.
  bool maximise = false;
  double constant = 0;
  Names column_names;
  Names row_names;
  std::vector<RowForm> row_forms;
  std::string objective_name;
  Names spare_rows;  ///< The N rows that are not the objective.
  std::string rhs_name;
  std::string bounds_name;
  /// The rows of an LP file whose sums held a constant, which has moved to the right-hand side. They rise.
  std::vector<int> rows_with_constants;

  /// A name that is taken gets a number at its end.
  int add_column(std::string_view wish, const Column& column) {
    column_names.add_fresh(wish);
    return milp.add_column(column);
  }
  int add_row(std::string_view wish, SparseVector entries, const RowForm& form) {
    row_names.add_fresh(wish);
    row_forms.push_back(form);
    return milp.add_row({std::move(entries), form.lower(), form.upper()});
  }
};

/// Who decides what. Period 0 is the leader's and period 1 the follower's; only a time file has more.
struct Split {
  std::vector<int> column_periods;
  std::vector<int> row_periods;
  Names period_names;  ///< From the time file, if there is one.
  /// By column of the model. Absent in a recourse problem, where the follower shares the leader's objective.
  std::optional<std::vector<double>> follower_cost;
  bool follower_maximises = false;
  bool interdiction = false;  ///< Whether the model was built from IC and IB lines.

  /// Everything in period 0.
  explicit Split(const FileModel& model)
      : column_periods(model.milp.columns.size()), row_periods(model.milp.rows.size()) {}
  int periods() const { return std::max(2, period_names.size()); }
};

}  // namespace twostage
