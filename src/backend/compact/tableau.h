#pragma once

#include "backend/compact/kernel.h"

namespace twostage::compact {

/// A linear program and one basic solution of it: the linear algebra under the dual simplex.
/// Vectors are by variable, as in Lp. Nothing is scaled; `scale` only weighs pivots and tolerances.
struct Tableau {
  /// What a pivot changes.
  struct Vertex {
    Basis basis;
    std::vector<double> values;
    std::vector<double> reduced_costs;
    std::vector<double> weights;  ///< The last known steepest-edge weights.
    double objective = 0;
    bool factorised = false;
    bool priced = false;  ///< Whether reduced_costs belong to this basis and these costs.
    int pivots = 0;       ///< Since the last factorisation.
  };

  explicit Tableau(const Milp& milp);

  int columns() const { return matrix.columns(); }
  int variables() const { return static_cast<int>(lower.size()); }
  bool basic(int variable) const { return vertex.basis[variable] == Position::Basic; }

  void set_coefficient(int row, int column, double value);
  void add_row(const Row& row);
  void remove_rows(std::span<const int> rows);
  /// True if the basis needed no repair.
  bool factorise();

  /// Sets `rates`: how a form over the variables moves with each tight row.
  void find_rates(std::span<const Entry> form);
  /// Sets `out` to the form over the nonbasic variables, from `rates`. Basic columns keep their round-off.
  void expand(std::span<const Entry> form, std::vector<double>& out);
  /// As ParametricLp::find_response().
  void find_response(int entering, std::vector<Entry>& response);

  /// Moves a nonbasic variable. The basic ones follow in settle().
  void shift(int variable, double value);
  /// Moves the basic variables so that the tight rows are where they should be.
  void settle();
  /// Moves `entering` by `step`, and exchanges it for `leaving`, whose `rates` are set.
  /// False, with nothing changed, where row and column disagree about `pivot`.
  bool exchange(int leaving, int entering, double pivot, double step);

  /// Recomputes the activities from the matrix and settles. False where the inverse has decayed.
  bool refresh_values();
  /// Recomputes the reduced costs from the matrix. False where the inverse has decayed.
  bool refresh_prices();
  /// Zeroes each reduced cost above `least` that is noise beside the terms that make it.
  void drop_price_noise(double least);

  Matrix matrix;
  std::vector<double> cost;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> scale;     ///< 1 for a column; a row's largest coefficient.
  std::vector<double> forgiven;  ///< The bound violation that counts as feasible.
  Kernel kernel;
  Vertex vertex;
  std::vector<double> rates;
  long work = 0;
  long pivots = 0;

 private:
  void add_variable_for(const Row& row);
  void guard_big_ms(const Row& row);
  void find_moves(int entering);
  void move_column(int column, double step);
  void move_basic_columns(double factor);
  double price_columns();

  std::vector<char> integer_;
  std::vector<double> moves_;
  std::vector<double> targets_;  ///< By row: where a tight row's activity belongs.
};

}  // namespace twostage::compact
