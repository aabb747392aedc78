#include "backend/compact/compact_lp.h"

#include <utility>

#include "backend/clp_lp.h"
#include "backend/compact/dual_simplex.h"
#include "backend/work_count.h"

namespace twostage {
namespace compact {
namespace {

class CompactLp final : public ParametricLp {
 public:
  CompactLp(const Milp& milp, const Stop& stop) : t_(milp), simplex_(t_, stop), stop_(stop) {}

  ~CompactLp() override { finished_lp_work += CompactLp::work(); }

  int columns() const override { return t_.columns(); }
  int rows() const override { return t_.matrix.rows(); }
  const SparseVector& row_entries(int row) const override { return t_.matrix.row(row); }
  std::span<const double> lower() const override { return t_.lower; }
  std::span<const double> upper() const override { return t_.upper; }
  double objective() const override { return t_.vertex.objective; }
  std::span<const double> values() const override { return t_.vertex.values; }
  std::span<const double> reduced_costs() const override { return t_.vertex.reduced_costs; }
  std::span<const double> ray() const override { return simplex_.ray; }
  const Basis& basis() const override { return t_.vertex.basis; }
  long work() const override { return t_.work; }
  long pivots() const override { return t_.pivots; }

  void set_bounds(int variable, double lower, double upper) override {
    t_.lower[variable] = lower;
    t_.upper[variable] = upper;
    may_cross_ |= lower > upper;
  }

  void set_cost(int column, double cost) override {
    if (t_.cost[column] == cost) return;
    t_.cost[column] = cost;
    t_.vertex.priced = costs_measured_ = false;
    saved_is_current_ = false;
  }

  void set_coefficient(int row, int column, double value) override {
    t_.set_coefficient(row, column, value);
    saved_is_current_ = false;
  }

  void add_row(const Row& row) override {
    t_.add_row(row);
    may_cross_ |= row.lower > row.upper;
    saved_is_current_ = false;
  }

  void remove_rows(std::span<const int> rows) override {
    t_.remove_rows(rows);
    saved_is_current_ = false;
  }

  void set_basis(const Basis& basis) override {
    if (basis == t_.vertex.basis) return;
    t_.vertex.basis = basis;
    t_.vertex.basis.resize(t_.variables(), Position::Basic);
    t_.vertex.factorised = saved_is_current_ = false;
  }

  void store_inverse(StoredInverse& inverse) override {
    if (t_.vertex.factorised) {
      t_.kernel.store(inverse);
      inverse.updates = t_.vertex.pivots;
    } else {
      inverse = {};
    }
  }

  void restore_basis(const Basis& basis, const StoredInverse& inverse) override {
    set_basis(basis);
    if (t_.vertex.factorised || inverse.entries.empty()) return;
    t_.kernel.load(inverse, t_.matrix);
    t_.vertex.factorised = true;
    t_.vertex.priced = false;
    t_.vertex.pivots = inverse.updates;
    t_.work += std::ssize(inverse.entries) / 2;
  }

  LpStatus solve(const LpLimits& limits) override {
    saved_is_current_ = false;
    if (bounds_cross()) {
      simplex_.ray.assign(t_.variables(), 0);
      return LpStatus::Infeasible;
    }
    if (!costs_measured_) simplex_.measure_costs();
    costs_measured_ = true;
    const LpStatus status = simplex_.solve(limits);
    return status != LpStatus::Unknown || stop_.requested() ? status : solve_with_clp(limits);
  }

  Probe probe(int variable, double lower, double upper, const LpLimits& limits) override {
    if (!saved_is_current_) {
      saved_vertex_ = t_.vertex;
      if (t_.vertex.factorised) saved_kernel_.copy_from(t_.kernel);
    }
    const double old_lower = t_.lower[variable];
    const double old_upper = t_.upper[variable];
    set_bounds(variable, lower, upper);
    const Probe result{solve(limits), objective()};
    set_bounds(variable, old_lower, old_upper);
    t_.vertex = saved_vertex_;
    if (t_.vertex.factorised) t_.kernel.copy_from(saved_kernel_);
    t_.work += t_.variables() + t_.kernel.size() * t_.kernel.size() / 4;
    saved_is_current_ = true;
    return result;
  }

  bool express(const SparseVector& form, std::vector<double>& nonbasic_form) override {
    if (!t_.vertex.factorised) {
      Basis basis = t_.vertex.basis;
      if (!t_.kernel.factorise(t_.matrix, t_.scale, basis)) return false;
      t_.vertex.factorised = true;
      t_.vertex.priced = saved_is_current_ = false;
    }
    t_.find_rates(form);
    t_.expand(form, nonbasic_form);
    double size = 0;
    double residual = 0;
    for (const auto& [variable, weight] : form) size = std::max(size, std::abs(weight) * t_.scale[variable]);
    for (const int j : t_.kernel.basic_columns())
      residual = std::max(residual, std::abs(std::exchange(nonbasic_form[j], 0)));
    return residual <= tolerance::kEquality * size;
  }

  bool find_response(int variable, std::vector<Entry>& rates) override {
    if (t_.vertex.factorised) t_.find_response(variable, rates);
    return t_.vertex.factorised;
  }

 private:
  bool bounds_cross() {
    if (!may_cross_) return false;
    may_cross_ = false;
    for (int v = 0; v < t_.variables(); ++v) may_cross_ |= t_.lower[v] > t_.upper[v] + t_.forgiven[v];
    return may_cross_;
  }

  LpStatus solve_with_clp(const LpLimits& limits) {
    Milp milp;
    for (int j = 0; j < columns(); ++j) milp.add_column({t_.lower[j], t_.upper[j], t_.cost[j]});
    for (int i = 0; i < rows(); ++i)
      milp.add_row({row_entries(i), t_.lower[columns() + i], t_.upper[columns() + i]});
    const std::unique_ptr<Lp> clp = make_clp_lp(milp, stop_);
    const LpStatus status = clp->solve(limits);
    t_.work += clp->work();
    Tableau::Vertex& vertex = t_.vertex;
    vertex.factorised = false;
    vertex.basis = clp->basis();
    vertex.objective = clp->objective();
    std::fill(vertex.values.begin(), vertex.values.end(), 0.0);
    if (status == LpStatus::Infeasible) simplex_.ray.assign(clp->ray().begin(), clp->ray().end());
    if (status == LpStatus::Optimal || status == LpStatus::Cutoff) {
      vertex.values.assign(clp->values().begin(), clp->values().end());
      vertex.reduced_costs.assign(clp->reduced_costs().begin(), clp->reduced_costs().end());
    }
    return status;
  }

  Tableau t_;
  DualSimplex simplex_;
  const Stop& stop_;
  bool may_cross_ = true;
  bool costs_measured_ = false;
  Tableau::Vertex saved_vertex_;
  Kernel saved_kernel_;
  bool saved_is_current_ = false;
};

}  // namespace
}  // namespace compact

std::unique_ptr<ParametricLp> make_compact_lp(const Milp& milp, const Stop& stop) {
  return std::make_unique<compact::CompactLp>(milp, stop);
}

}  // namespace twostage
