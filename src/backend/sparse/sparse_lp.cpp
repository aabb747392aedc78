#include "backend/sparse/sparse_lp.h"

#include <utility>

#include "backend/clp_lp.h"
#include "backend/sparse/simplex.h"
#include "backend/work_count.h"

namespace twostage {
namespace sparse_lu {
namespace {

class SparseLp final : public StoredLp<ParametricLp> {
 public:
  SparseLp(const Milp& milp, const Stop& stop)
      : StoredLp(LpData(milp)), program_(data_), simplex_(program_, stop), stop_(stop) {
    start_from(Basis(columns(), Position::AtLower));
  }

  ~SparseLp() override { finished_lp_work += SparseLp::work(); }

  const Basis& basis() const override { return simplex_.vertex.basis; }
  long work() const override { return simplex_.work() + work_; }
  long pivots() const override { return simplex_.pivots; }

  void set_bounds(int variable, double lower, double upper) override {
    program_.set_bounds(variable, lower, upper);
    may_cross_ |= !(upper - lower >= 0);
  }

  void set_cost(int column, double cost) override {
    costs_changed_ |= std::exchange(data_.cost[column], cost) != cost;
  }

  void set_coefficient(int row, int column, double value) override {
    program_.set_coefficient(row, column, value);
    simplex_.vertex.priced = false;
    if (basis()[column] == Position::Basic) simplex_.vertex.factorised = false;
  }

  void add_row(const Row& row) override {
    program_.add_row(row);
    may_cross_ |= !(row.upper - row.lower >= 0);
    const double activity = dot(row.entries, answer_.values);
    resize();
    answer_.values.back() = activity;
    work_ += 200 + 20 * std::ssize(row.entries);
  }

  void remove_rows(std::span<const int> rows) override {
    if (rows.empty()) return;
    program_.remove_rows(rows);
    erase_places(simplex_.vertex.basis, rows, columns());
    for (auto* by_variable : {&simplex_.vertex.weights, &answer_.values, &answer_.reduced_costs})
      erase_places(*by_variable, rows, columns());
    resize();
    work_ += program_.nonzeros;
  }

  void set_basis(const Basis& basis) override {
    if (basis != simplex_.vertex.basis) start_from(basis);
  }

  LpStatus solve(const LpLimits& limits) override {
    if (bounds_cross()) {
      answer_.ray.assign(variables(), 0);
      return LpStatus::Infeasible;
    }
    if (stop_.reason() != StopReason::None) return LpStatus::Unknown;
    if (costs_changed_) {
      costs_changed_ = false;
      program_.scale_costs();
      simplex_.vertex.priced = false;
    }
    LpStatus status = simplex_.solve({limits.cutoff * program_.cost_scale, limits.iterations});
    if (status == LpStatus::Unknown && stop_.requested()) return status;
    if (status == LpStatus::Unknown || status == LpStatus::Unbounded) return solve_with_clp(limits);
    unscale(status);
    if (status == LpStatus::Optimal && answer_.objective >= limits.cutoff) status = LpStatus::Cutoff;
    return status;
  }

  Probe probe(int variable, double lower, double upper, const LpLimits& limits) override {
    saved_vertex_ = simplex_.vertex;
    const long factorisations = simplex_.factorisations;
    const int updates = simplex_.factor.updates();
    const Probe result = solve_within(variable, {lower, upper}, limits);
    std::swap(simplex_.vertex, saved_vertex_);
    simplex_.vertex.priced = false;
    simplex_.vertex.factorised &= factorisations == simplex_.factorisations;
    if (simplex_.vertex.factorised) simplex_.factor.keep_updates(updates);
    work_ += 2L * variables();
    return result;
  }

  bool express(const SparseVector& form, std::vector<double>& nonbasic_form) override {
    if (!has_factorisation()) return false;
    double largest = std::numeric_limits<double>::min();
    for (const auto& [v, value] : form) largest = std::max(largest, std::abs(value * program_.scale[v]));
    nonbasic_form.assign(variables(), 0);
    for (const auto& [v, value] : form) nonbasic_form[v] = value * program_.scale[v] / largest;
    const double residual = simplex_.reduce(nonbasic_form);
    for (int v = 0; v < variables(); ++v) nonbasic_form[v] *= largest / program_.scale[v];
    return residual <= tolerance::kRoundoff;
  }

  bool find_response(int variable, std::vector<Entry>& rates) override {
    if (!has_factorisation()) return false;
    rates.clear();
    simplex_.solve_column(variable).for_each([&](int step, double fall) {
      const int basic = simplex_.vertex.basic[step];
      rates.push_back({basic, -fall * program_.scale[basic] / program_.scale[variable]});
    });
    return true;
  }

 private:
  void start_from(const Basis& basis) {
    simplex_.vertex.basis = basis;
    simplex_.vertex.weights.clear();
    resize();
  }

  void resize() {
    Simplex::Vertex& vertex = simplex_.vertex;
    vertex.basis.resize(variables(), Position::Basic);
    vertex.weights.resize(variables(), 1);
    for (auto* by_variable : {&vertex.values, &answer_.values, &answer_.reduced_costs})
      by_variable->resize(variables());
    vertex.factorised = vertex.priced = false;
  }

  bool has_factorisation() {
    if (simplex_.vertex.factorised) return true;
    const Basis wanted = basis();
    simplex_.factorise();
    simplex_.vertex.priced = false;
    if (basis() == wanted) return true;
    start_from(wanted);
    return false;
  }

  bool bounds_cross() {
    if (!may_cross_) return false;
    may_cross_ = false;
    for (int v = 0; v < variables(); ++v) {
      const double lower = program_.lower[v];
      const double upper = program_.upper[v];
      may_cross_ |= lower > upper + program_.forgiven[v] / 4 || lower == kInfinity || upper == -kInfinity;
    }
    return may_cross_;
  }

  void unscale(LpStatus status) {
    const std::vector<double>& scale = program_.scale;
    const int count = program_.variables();
    answer_.objective = simplex_.objective / program_.cost_scale;
    if (status == LpStatus::Infeasible) {
      answer_.ray.resize(count);
      for (int v = 0; v < count; ++v) answer_.ray[v] = simplex_.ray[v] / scale[v];
      return;
    }
    for (int v = 0; v < count; ++v) answer_.values[v] = simplex_.vertex.values[v] * scale[v];
    for (int v = 0; v < count; ++v) {
      const double reduced_cost = simplex_.vertex.reduced_costs[v];
      const double side = reduced_cost > 0 ? program_.lower[v] : -program_.upper[v];
      answer_.reduced_costs[v] = side > -kInfinity ? reduced_cost / (scale[v] * program_.cost_scale) : 0;
    }
    work_ += count;
  }

  LpStatus solve_with_clp(const LpLimits& limits) {
    const std::unique_ptr<Lp> clp = make_clp_lp(data_, stop_);
    clp->set_basis(basis());
    const LpStatus status = clp->solve(limits);
    work_ += clp->work();
    start_from(clp->basis());
    const auto copy = [](std::span<const double> values) {
      return std::vector(values.begin(), values.end());
    };
    answer_ = {clp->objective(), copy(clp->values()), copy(clp->reduced_costs()), copy(clp->ray())};
    return status;
  }

  Program program_;
  Simplex simplex_;
  const Stop& stop_;
  long work_ = 0;
  bool may_cross_ = true;
  bool costs_changed_ = false;
  Simplex::Vertex saved_vertex_;
};

}  // namespace
}  // namespace sparse_lu

std::unique_ptr<ParametricLp> make_sparse_lp(const Milp& milp, const Stop& stop) {
  return std::make_unique<sparse_lu::SparseLp>(milp, stop);
}

}  // namespace twostage
