#include "exact/simplex.h"

#include "exact/sparse_lu.h"

namespace twostage::exact {
namespace {

double largest_of(const Point& values) {
  double largest = 0;
  for (const Rational& value : values) largest = std::max(largest, std::abs(value.get_d()));
  return largest;
}

/// The bounded primal simplex. While basic variables lie outside their bounds it minimises the sum of the
/// violations. It expects few pivots, so it factorises anew after each: the tight rows by the basic columns.
///
/// Where the data are in doubt, so is each violation, reduced cost and rate. Its doubt is, to first order,
/// that of each row times the row's multiplier in it, and what lies within its doubt counts as zero.
class PrimalSimplex {
 public:
  PrimalSimplex(const Program& program, Basis basis, Effort& effort)
      : p_(program), basis_(std::move(basis)), effort_(effort), rounded_(program.has_rounded_data()) {
    basis_.resize(p_.variables(), Position::Basic);
  }

  Optimum solve() {
    constexpr int kPivotsBeforeBland = 100;  // whose rule ends cycling
    for (int v = 0; v < p_.variables(); ++v) {
      if (p_.lower[v] && p_.upper[v] && *p_.lower[v] - *p_.upper[v] > p_.doubt[v])
        return {Outcome::Infeasible};
    }
    // Bland's rule proves nothing once violations are forgiven.
    const long most_pivots =
        rounded_ ? kPivotsBeforeBland + 50L * p_.variables() : std::numeric_limits<long>::max();
    for (long pivots = 0; pivots < most_pivots && !effort_.exhausted(); ++pivots) {
      const bool factorised = factorise();
      if (!factorised) break;
      values_ = complete(resting_values());
      find_violations();
      const bool feasible = std::ranges::all_of(violations_, [](int side) { return side == 0; });
      Point form(violations_.begin(), violations_.end());
      for (int j = 0; feasible && j < p_.columns(); ++j) form[j] = decimal(p_.milp.columns[j].cost);
      Point prices = reduced_costs(form);
      if (rounded_) drop_doubtful_prices(prices, form, feasible);
      const int entering = choose_entering(prices, pivots >= kPivotsBeforeBland);
      if (entering < 0) return feasible ? optimum(prices) : Optimum{Outcome::Infeasible};
      const bool blocked = pivot(entering, -sgn(prices[entering]));
      if (!blocked) return {feasible ? Outcome::Unbounded : Outcome::Unknown};
    }
    return {};
  }

 private:
  bool basic(int v) const { return basis_[v] == Position::Basic; }
  const SparseVector& row(int v) const { return p_.milp.rows[v - p_.columns()].entries; }

  /// The doubt that the rows' coefficients give a `form` at `point`. `reduced` is that form over the nonbasic
  /// variables.
  double doubt_from_rows(const Point& form, const Point& reduced, const Point& point) const {
    double sum = 0;
    for (int v = p_.columns(); v < p_.variables(); ++v) {
      const double multiplier = std::abs(reduced[v].get_d()) + std::abs(form[v].get_d());
      if (multiplier > 0) sum += multiplier * doubt_of(row(v), point, p_.doubt[v] > 0);
    }
    return sum;
  }

  /// The doubt that the bounds give a form over the nonbasic variables.
  double doubt_from_bounds(const Point& reduced) const {
    double sum = 0;
    for (int v = 0; v < p_.variables(); ++v) sum += std::abs(reduced[v].get_d()) * p_.doubt[v];
    return sum;
  }

  Point unit_form(int v) const {
    Point form(p_.variables());
    form[v] = 1;
    return form;
  }

  void find_violations() {
    // Beyond this, no solve is spent on finding a violation's doubt.
    const double small = tolerance::kEquality * largest_of(values_) +
                         (p_.doubt.empty() ? 0 : std::ranges::max(p_.doubt)) / tolerance::kTinyShare;
    violations_.assign(p_.variables(), 0);
    for (int v = 0; v < p_.variables(); ++v) {
      const bool below = p_.lower[v] && values_[v] < *p_.lower[v];
      if (!basic(v) || (!below && !(p_.upper[v] && values_[v] > *p_.upper[v]))) continue;
      violations_[v] = below ? -1 : 1;
      const Rational excess = abs(values_[v] - (below ? *p_.lower[v] : *p_.upper[v]));
      if (!rounded_ || excess > small) continue;
      const Point form = unit_form(v);
      const Point reduced = reduced_costs(form);
      if (excess <= p_.doubt[v] + doubt_from_bounds(reduced) + doubt_from_rows(form, reduced, values_))
        violations_[v] = 0;
    }
  }

  /// `prices` are the reduced costs of `form`, which is the objective if `of_objective`.
  void drop_doubtful_prices(Point& prices, const Point& form, bool of_objective) {
    const double small = tolerance::kRoundoff * std::max(largest_of(prices), largest_of(form));
    const Point reduced = prices;
    for (int v = 0; v < p_.variables(); ++v) {
      const bool fixed = p_.lower[v] && p_.lower[v] == p_.upper[v];
      if (fixed || sgn(prices[v]) == 0 || abs(prices[v]) > small) continue;
      const Point rates = complete(unit_form(v));
      const double doubt =
          doubt_from_rows(form, reduced, rates) + (of_objective ? p_.objective_doubt(rates) : 0);
      if (abs(prices[v]) <= doubt) prices[v] = 0;
    }
  }

  /// Whether the basic variable `v` may not move at all along `rates`.
  bool rate_is_doubtful(int v, const Point& rates) {
    if (!rounded_ || !basic(v) || abs(rates[v]) > tolerance::kRoundoff * largest_of(rates)) return false;
    const Point form = unit_form(v);
    return abs(rates[v]) <= doubt_from_rows(form, reduced_costs(form), rates);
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
    const bool finished = lu_.factorise(std::move(kernel), p_.columns(), effort_);
    if (!finished) return false;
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
      if (way == 0 || violations_[v] == way) continue;
      const bool at_upper = violations_[v] != 0 ? way < 0 : way > 0;
      const Bound& bound = at_upper ? p_.upper[v] : p_.lower[v];
      if (!bound) continue;
      Rational step = (*bound - values_[v]) / rates[v];
      if (sgn(step) < 0) step = 0;  // its violation was forgiven
      if ((leaving >= 0 && step >= shortest) || rate_is_doubtful(v, rates)) continue;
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
    // A column that was forgiven a violation is reported, and priced, at its bound.
    const Rational vertex_value = p_.objective(values_);
    for (int j = 0; rounded_ && j < p_.columns(); ++j) {
      if (p_.lower[j] && values_[j] < *p_.lower[j]) values_[j] = *p_.lower[j];
      if (p_.upper[j] && values_[j] > *p_.upper[j]) values_[j] = *p_.upper[j];
    }
    Optimum result{Outcome::Optimal, p_.objective(values_)};
    if (rounded_) {
      result.doubt = p_.objective_doubt(values_) + doubt_from_bounds(prices) +
                     doubt_from_rows(Point(p_.variables()), prices, values_) +
                     std::abs(Rational(result.value - vertex_value).get_d());
    }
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
  bool rounded_;
  SparseLu lu_;
  Point values_;
  /// By variable: −1 below the lower bound, 1 above the upper one, and else 0.
  std::vector<int> violations_;
};

}  // namespace

Optimum solve_lp(const Program& program, Basis basis, Effort& effort) {
  return PrimalSimplex(program, std::move(basis), effort).solve();
}

Optimum solve_lp(const Program& program, Effort& effort) {
  const std::unique_ptr<Lp> lp = make_lp(program.guide().milp, effort.stop());
  lp->solve();
  effort.count(lp->work());
  return solve_lp(program, lp->basis(), effort);
}

}  // namespace twostage::exact
