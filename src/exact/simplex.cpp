#include "exact/simplex.h"

#include "exact/sparse_lu.h"

namespace twostage::exact {
namespace {

/// The bounded primal simplex. While basic variables lie outside their bounds it minimises the sum of the
/// violations. It expects few pivots, so it factorises anew after each: the tight rows by the basic columns.
class PrimalSimplex {
 public:
  PrimalSimplex(const Program& program, Basis basis, Effort& effort)
      : p_(program), basis_(std::move(basis)), effort_(effort) {
    basis_.resize(p_.variables(), Position::Basic);
  }

  Optimum solve() {
    constexpr int kPivotsBeforeBland = 100;  // whose rule ends cycling
    for (int v = 0; v < p_.variables(); ++v) {
      if (p_.lower[v] && p_.upper[v] && *p_.lower[v] > *p_.upper[v]) return {Outcome::Infeasible};
    }
    for (int pivots = 0; !effort_.exhausted() && factorise(); ++pivots) {
      values_ = complete(resting_values());
      Point form(p_.variables());
      for (int v = 0; v < p_.variables(); ++v) form[v] = violation(v);
      const bool feasible =
          std::all_of(form.begin(), form.end(), [](const Rational& r) { return sgn(r) == 0; });
      for (int j = 0; feasible && j < p_.columns(); ++j) form[j] = decimal(p_.milp.columns[j].cost);
      const Point prices = reduced_costs(std::move(form));
      const int entering = choose_entering(prices, pivots >= kPivotsBeforeBland);
      if (entering < 0) return feasible ? optimum(prices) : Optimum{Outcome::Infeasible};
      if (!pivot(entering, -sgn(prices[entering]))) return {Outcome::Unbounded};
    }
    return {};
  }

 private:
  bool basic(int v) const { return basis_[v] == Position::Basic; }
  const SparseVector& row(int v) const { return p_.milp.rows[v - p_.columns()].entries; }

  /// −1 below the lower bound, 1 above the upper one, and else 0.
  int violation(int v) const {
    if (p_.lower[v] && values_[v] < *p_.lower[v]) return -1;
    return p_.upper[v] && values_[v] > *p_.upper[v] ? 1 : 0;
  }

  /// Leaves out of the basis what makes it singular.
  bool factorise() {
    std::vector<SparseLu::SparseRow> kernel(p_.milp.rows.size());
    for (int v = p_.columns(); v < p_.variables(); ++v) {
      if (basic(v)) continue;
      for (const auto& [j, value] : row(v)) {
        if (basic(j)) kernel[v - p_.columns()].emplace(j, decimal(value));
      }
    }
    if (!lu_.factorise(std::move(kernel), p_.columns(), effort_)) return false;
    std::vector<bool> pivotal(p_.variables());
    for (const SparseLu::Pivot& pivot : lu_.pivots())
      pivotal[pivot.column] = pivotal[p_.columns() + pivot.row] = true;
    for (int v = 0; v < p_.variables(); ++v) {
      if (!pivotal[v] && basic(v) == (v < p_.columns()))
        basis_[v] = basic(v) ? Position::AtLower : Position::Basic;
    }
    return true;
  }

  Point resting_values() {
    Point values(p_.variables());
    for (int v = 0; v < p_.variables(); ++v) {
      if (basic(v)) continue;
      const bool at_upper = p_.upper[v] && (basis_[v] == Position::AtUpper || !p_.lower[v]);
      basis_[v] = at_upper ? Position::AtUpper : p_.lower[v] ? Position::AtLower : Position::Free;
      if (basis_[v] != Position::Free) values[v] = at_upper ? *p_.upper[v] : *p_.lower[v];
    }
    return values;
  }

  Rational activity(int v, const Point& values) {
    constexpr long kEntriesPerOperation = 16;  // most values are zero
    Rational sum = dot(row(v), values);
    effort_.count(1 + std::ssize(row(v)) / kEntriesPerOperation, sum);
    return sum;
  }

  /// Gives the basic variables, which are zero in `values`, what the nonbasic ones imply.
  Point complete(Point values) {
    Point sides(p_.milp.rows.size());
    for (const SparseLu::Pivot& pivot : lu_.pivots()) {
      const int v = p_.columns() + pivot.row;
      sides[pivot.row] = values[v] - activity(v, values);
    }
    Point solution = lu_.solve(std::move(sides), effort_);
    for (const SparseLu::Pivot& pivot : lu_.pivots())
      values[pivot.column] = std::move(solution[pivot.column]);
    for (int v = p_.columns(); v < p_.variables(); ++v) {
      if (basic(v)) values[v] = activity(v, values);
    }
    constexpr long kWorkPerVariable = 400;
    effort_.count(kWorkPerVariable * p_.variables());
    return values;
  }

  /// Rewrites a form over all variables as one over the nonbasic ones.
  Point reduced_costs(Point form) {
    const auto move_to_columns = [&](int v, const Rational& weight) {
      if (sgn(weight) == 0) return;
      for (const auto& [j, value] : row(v)) add_product(form[j], value, weight);
      effort_.count(std::ssize(row(v)), weight);
      form[v] -= weight;
    };
    for (int v = p_.columns(); v < p_.variables(); ++v) move_to_columns(v, Rational(form[v]));
    const Point duals = lu_.solve_transposed({form.begin(), form.begin() + p_.columns()}, effort_);
    for (int v = p_.columns(); v < p_.variables(); ++v) move_to_columns(v, -duals[v - p_.columns()]);
    return form;
  }

  int choose_entering(const Point& prices, bool first) const {
    int best = -1;
    for (int v = 0; v < p_.variables() && !(first && best >= 0); ++v) {
      if (sgn(prices[v]) == 0) continue;
      const Bound& ahead = sgn(prices[v]) < 0 ? p_.upper[v] : p_.lower[v];
      if (ahead && *ahead == values_[v]) continue;
      if (best < 0 || abs(prices[v]) > abs(prices[best])) best = v;
    }
    return best;
  }

  /// Moves `entering` until the first variable meets a bound. False where none does.
  bool pivot(int entering, int direction) {
    Point rates(p_.variables());
    rates[entering] = direction;
    rates = complete(std::move(rates));
    int leaving = -1;
    bool leaves_at_upper = false;
    Rational shortest;
    for (int v = 0; v < p_.variables(); ++v) {
      const int way = sgn(rates[v]);
      if (way == 0 || violation(v) == way) continue;
      const bool at_upper = violation(v) != 0 ? way < 0 : way > 0;
      const Bound& bound = at_upper ? p_.upper[v] : p_.lower[v];
      if (!bound) continue;
      Rational step = (*bound - values_[v]) / rates[v];
      if (leaving >= 0 && step >= shortest) continue;
      leaving = v;
      leaves_at_upper = at_upper;
      shortest = std::move(step);
    }
    if (leaving < 0) return false;
    basis_[entering] = Position::Basic;
    basis_[leaving] = leaves_at_upper ? Position::AtUpper : Position::AtLower;
    return true;
  }

  Optimum optimum(const Point& prices) {
    Optimum result{Outcome::Optimal, p_.objective(values_)};
    for (int v = 0; v < p_.variables(); ++v) {
      if (sgn(prices[v]) != 0) result.face.emplace_back(v, values_[v]);
    }
    values_.resize(p_.columns());
    result.point = std::move(values_);
    return result;
  }

  const Program& p_;
  Basis basis_;
  Effort& effort_;
  SparseLu lu_;
  Point values_;
};

}  // namespace

Optimum solve_lp(const Program& program, Basis basis, Effort& effort) {
  return PrimalSimplex(program, std::move(basis), effort).solve();
}

Optimum solve_lp(const Program& program, Effort& effort) {
  const std::unique_ptr<Lp> lp = make_lp(program.milp, effort.stop());
  lp->solve();
  effort.count(lp->work());
  return solve_lp(program, lp->basis(), effort);
}

}  // namespace twostage::exact
