// A linear program that is changed a little and solved again, many times.
#pragma once

#include <cstdint>
#include <memory>

#include "model/milp.h"
#include "util/stop.h"

namespace twostage {

enum class LpStatus {
  Optimal,
  Infeasible,      ///< With a ray that has been checked.
  Unbounded,       ///< Feasible, with no floor.
  Cutoff,          ///< The optimum, if there is one, is at least objective() ≥ the cutoff.
  IterationLimit,  ///< objective() is an estimate, not a bound.
  Unknown,         ///< Stopped, or failed after every retry.
};

struct LpLimits {
  double cutoff = kInfinity;
  int iterations = std::numeric_limits<int>::max();
};

enum class Position : std::uint8_t { Basic, AtLower, AtUpper, Free };

/// A position for each variable. For a row, AtLower means that its activity is at the row's lower side.
using Basis = std::vector<Position>;

/// A *variable* is a column j, or the activity of row i, numbered columns() + i.
/// Objects share no state, so each thread may use its own.
class Lp {
 public:
  struct Probe {
    LpStatus status = LpStatus::Unknown;
    double objective = -kInfinity;
  };

  virtual ~Lp() = default;

  virtual int columns() const = 0;
  virtual int rows() const = 0;
  int variables() const { return columns() + rows(); }
  virtual const SparseVector& row_entries(int row) const = 0;
  virtual std::span<const double> lower() const = 0;  ///< By variable.
  virtual std::span<const double> upper() const = 0;  ///< By variable.

  /// Crossed bounds are allowed, and make the program infeasible with a ray of zeros.
  virtual void set_bounds(int variable, double lower, double upper) = 0;
  virtual void set_cost(int column, double cost) = 0;
  /// The new row is basic.
  virtual void add_row(const Row& row) = 0;
  /// `rows` rise; the others keep their order. Cheapest where all are basic.
  virtual void remove_rows(std::span<const int> rows) = 0;

  /// Starts from the current basis.
  virtual LpStatus solve(const LpLimits& limits = {}) = 0;
  /// Solves with other bounds on one variable, then puts everything back, the solution too.
  virtual Probe probe(int variable, double lower, double upper, const LpLimits& limits) = 0;

  virtual double objective() const = 0;
  virtual std::span<const double> values() const = 0;  ///< By variable.
  /// By variable, a row's being its dual value: cost·x = Σ reduced_cost·variable for every x.
  /// Positive at a lower bound, negative at an upper one. Valid after Optimal and Cutoff.
  virtual std::span<const double> reduced_costs() const = 0;
  /// After Infeasible, by variable: Σ ray·variable = 0 for every x, yet its least value over the bounds is
  /// positive. So reduced_costs + t·ray proves a bound that grows with t ≥ 0.
  virtual std::span<const double> ray() const = 0;

  virtual const Basis& basis() const = 0;
  /// A singular or ill-sized basis is repaired.
  virtual void set_basis(const Basis& basis) = 0;
  /// After Optimal: rewrites a linear form over variables as one over the nonbasic variables alone,
  /// dense, by variable. False where the factorisation is not to be had.
  virtual bool express(const SparseVector& form, std::vector<double>& nonbasic_form) = 0;

  /// A measure of the effort so far that is the same on every run; one unit is roughly a nanosecond.
  virtual long work() const = 0;
};

enum class LpKind {
  Automatic,  ///< Compact or sparse, by the shape at the start.
  Compact,    ///< Our dual simplex, for few tight rows; it turns to Clp where it fails.
  Sparse,     ///< Our simplex on a sparse factorisation; it too turns to Clp where it fails.
  Clp,
};

/// The linear relaxation of `milp`.
std::unique_ptr<Lp> make_lp(const Milp& milp, const Stop& stop, LpKind kind = LpKind::Automatic);

}  // namespace twostage
