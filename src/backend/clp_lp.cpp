// Every status is proven on the unscaled data: an optimum by a point and duals of the same value,
// infeasibility by a ray, unboundedness by a point and a direction. A claim of Clp's that fails leads to the
// next attempt.
#include "backend/clp_lp.h"

#include <array>
#include <optional>
#include <utility>

#include "backend/clp_simplex.h"

namespace twostage {
namespace {

struct ClpAttempt {
  ClpRunner::Settings settings;
  bool afresh = false;  ///< From the slack basis, in a new ClpSimplex.
  double leniency = 1;  ///< The multiple of its tolerance by which the point may miss a row.
};

constexpr double kTight = tolerance::simplex::kPrimal;
constexpr std::array<ClpAttempt, 7> kClpAttempts{{
    {{.tolerance = kTight}},
    {{.primal = true, .tolerance = kTight}},
    {{.tolerance = kTight, .perturb = true, .rescale = true}, true},
    {{.primal = true, .tolerance = kTight / 10}},
    {{.primal = true, .rescale = true}, true},
    {{.tolerance = kTight}, false, 100},
    {{.primal = true, .tolerance = tolerance::kFeasibility}, true, 1000},
}};

/// How far the duals' bound may fall short of the point's cost, relative to the terms of that cost.
constexpr double kDualityGap = tolerance::kLpError;

class ClpLp final : public StoredLp<Lp> {
 public:
  /// An `auxiliary` program is known to have an optimum.
  ClpLp(LpData data, const Stop& stop, bool auxiliary)
      : StoredLp(std::move(data)), stop_(stop), auxiliary_(auxiliary) {
    use_slack_basis();
    matrix_changed();
  }

  const Basis& basis() const override { return basis_; }
  long work() const override { return work_; }

  void set_bounds(int variable, double lower, double upper) override {
    primal_feasible_ = primal_feasible_ && lower == data_.lower[variable] && upper == data_.upper[variable];
    data_.lower[variable] = lower;
    data_.upper[variable] = upper;
  }
  void set_cost(int column, double cost) override {
    costs_changed_ = costs_changed_ || cost != data_.cost[column];
    data_.cost[column] = cost;
  }
  void add_row(const Row& row) override;
  void remove_rows(std::span<const int> rows) override;
  void set_basis(const Basis& basis) override;
  LpStatus solve(const LpLimits& limits) override;
  Probe probe(int variable, double lower, double upper, const LpLimits& limits) override;
  bool express(const SparseVector& form, std::vector<double>& nonbasic_form) override;

 private:
  void use_slack_basis();
  void matrix_changed();
  ClpRunner& runner();
  bool bounds_cross() const;
  LpStatus solve_without_matrix();
  LpStatus solve_with_retries(const LpLimits& limits);
  std::optional<LpStatus> attempt(const ClpAttempt& how, const LpLimits& limits);
  bool proves_optimum(double leniency);
  bool proves_infeasible(std::vector<double> multipliers);
  std::optional<LpStatus> diagnose();

  const Stop& stop_;
  bool auxiliary_;
  Basis basis_;
  std::unique_ptr<ClpRunner> runner_;
  ClpRunner::Claim claim_ = ClpRunner::Claim::Failed;
  long nonzeros_ = 0;  ///< Counted when the runner is made.
  long work_ = 0;
  bool primal_feasible_ = false;
  bool costs_changed_ = false;
};

void ClpLp::use_slack_basis() {
  basis_.assign(columns(), Position::AtLower);
  basis_.resize(variables(), Position::Basic);
  for (int j = 0; j < columns(); ++j) {
    if (data_.cost[j] < 0 && data_.upper[j] < kInfinity) basis_[j] = Position::AtUpper;
  }
}

void ClpLp::matrix_changed() {
  runner_.reset();
  primal_feasible_ = false;
  for (auto* by_variable : {&answer_.values, &answer_.reduced_costs, &answer_.ray})
    by_variable->resize(variables());
}

ClpRunner& ClpLp::runner() {
  constexpr long kSetUpWork = 50'000;
  if (!runner_) {
    runner_ = std::make_unique<ClpRunner>(data_, stop_);
    nonzeros_ = 0;
    for (const SparseVector& row : data_.rows) nonzeros_ += std::ssize(row);
    work_ += kSetUpWork + 20 * nonzeros_;
  }
  return *runner_;
}

void ClpLp::add_row(const Row& row) {
  data_.add_row(row);
  basis_.push_back(Position::Basic);
  answer_.values.push_back(dot(row.entries, answer_.values));
  matrix_changed();
}

void ClpLp::remove_rows(std::span<const int> rows) {
  if (rows.empty()) return;
  data_.remove_rows(rows);
  erase_places(basis_, rows, columns());
  for (auto* by_variable : {&answer_.values, &answer_.reduced_costs})
    erase_places(*by_variable, rows, columns());
  matrix_changed();
  set_basis(Basis(basis_));
}

void ClpLp::set_basis(const Basis& basis) {
  primal_feasible_ = false;
  basis_ = basis;
  basis_.resize(variables(), Position::Basic);
  // Only the count is mended here; Clp replaces dependent columns as it factorises.
  long excess = std::count(basis_.begin(), basis_.end(), Position::Basic) - rows();
  for (int v = 0; excess > 0; ++v) {
    if (basis_[v] != Position::Basic) continue;
    basis_[v] = Position::AtLower;
    --excess;
  }
  for (int v = variables() - 1; excess < 0; --v) {
    if (basis_[v] != Position::Basic) ++excess;
    basis_[v] = Position::Basic;
  }
}

bool ClpLp::bounds_cross() const {
  for (int v = 0; v < variables(); ++v) {
    const double lower = data_.lower[v];
    const double upper = data_.upper[v];
    if (lower > upper + slack(upper, tolerance::kRoundoff) || lower == kInfinity || upper == -kInfinity)
      return true;
  }
  return false;
}

LpStatus ClpLp::solve_without_matrix() {
  use_slack_basis();
  for (int j = 0; j < columns(); ++j) {
    if (std::isinf(data_.lower[j]))
      basis_[j] = std::isinf(data_.upper[j]) ? Position::Free : Position::AtUpper;
    const double bound = basis_[j] == Position::AtUpper ? data_.upper[j] : data_.lower[j];
    answer_.values[j] = std::isinf(bound) ? 0 : bound;
  }
  std::vector<double> multipliers(rows());
  answer_.reduced_costs = data_.reduce(data_.cost, multipliers);
  if (data_.complete_point(answer_.values) > 1) {
    for (int i = 0; i < rows(); ++i) {
      if (data_.lower[columns() + i] > 0) multipliers[i] = 1;
      if (data_.upper[columns() + i] < 0) multipliers[i] = -1;
    }
    return proves_infeasible(std::move(multipliers)) ? LpStatus::Infeasible : LpStatus::Unknown;
  }
  answer_.objective = data_.least(answer_.reduced_costs);
  return answer_.objective > -kInfinity ? LpStatus::Optimal : LpStatus::Unbounded;
}

bool ClpLp::proves_optimum(double leniency) {
  answer_.values = runner_->column_values();
  // A fixed column that is basic may lie a little off, which a big M would make much of.
  for (int j = 0; j < columns() && leniency == 1; ++j) {
    if (data_.lower[j] == data_.upper[j]) answer_.values[j] = data_.lower[j];
  }
  if (data_.complete_point(answer_.values) > leniency) return false;
  double size = 0;
  double largest_cost = 0;
  for (int j = 0; j < columns(); ++j) {
    // Clp's dual simplex may leave a column at an artificial bound, far out.
    if (basis_[j] == Position::Free && answer_.values[j] != 0 && leniency == 1) return false;
    size += std::abs(data_.cost[j] * answer_.values[j]);
    largest_cost = std::max(largest_cost, std::abs(data_.cost[j]));
  }
  answer_.objective = dot(data_.cost, answer_.values);
  const double gap = answer_.objective - data_.least(answer_.reduced_costs);
  return gap <= kDualityGap * (size + std::min(1.0, largest_cost));
}

bool ClpLp::proves_infeasible(std::vector<double> multipliers) {
  for (int side = 0; side < 2 && std::ssize(multipliers) == rows(); ++side) {
    if (std::vector<double> ray = data_.farkas_ray(multipliers); !ray.empty()) {
      answer_.ray = std::move(ray);
      return true;
    }
    for (double& multiplier : multipliers) multiplier = -multiplier;
  }
  return false;
}

/// Tells an infeasible or unbounded program by two others, which both have an optimum.
std::optional<LpStatus> ClpLp::diagnose() {
  ClpLp phase_one(LpData(data_.phase_one()), stop_, true);
  Basis start = basis_;
  start.insert(start.begin() + columns(), phase_one.columns() - columns(), Position::AtLower);
  phase_one.set_basis(start);
  const bool solved = phase_one.solve({}) == LpStatus::Optimal;
  work_ += phase_one.work();
  if (!solved) return {};
  std::vector<double> point(phase_one.values().begin(), phase_one.values().begin() + columns());
  if (data_.complete_point(point) > 1) {
    const auto duals = phase_one.reduced_costs().last(rows());
    return proves_infeasible({duals.begin(), duals.end()}) ? std::optional(LpStatus::Infeasible)
                                                           : std::nullopt;
  }
  ClpLp cone(LpData(data_.recession_cone()), stop_, true);
  const bool open = cone.solve({}) == LpStatus::Optimal;
  work_ += cone.work();
  double size = 0;
  for (int j = 0; j < columns(); ++j) size += std::abs(data_.cost[j] * cone.values()[j]);
  const auto moves = [](double step) { return std::abs(step) > 0.5; };
  if (!open || cone.objective() >= -tolerance::kEquality * size ||
      std::none_of(cone.values().begin(), cone.values().begin() + columns(), moves)) {
    return {};
  }
  answer_.values = std::move(point);
  answer_.objective = -kInfinity;
  return LpStatus::Unbounded;
}

std::optional<LpStatus> ClpLp::attempt(const ClpAttempt& how, const LpLimits& limits) {
  using Claim = ClpRunner::Claim;
  if (how.afresh) {
    runner_.reset();
    use_slack_basis();
  }
  claim_ = runner().run(how.settings, limits, basis_);
  work_ += 10'000 + 100L * variables() + 10 * nonzeros_ +
           runner_->iterations() * (1000 + 5L * variables() + nonzeros_ / 2);
  answer_.reduced_costs = data_.reduce(data_.cost, runner_->duals());
  std::optional<LpStatus> status;
  if (claim_ == Claim::Optimal && proves_optimum(how.leniency)) {
    status = LpStatus::Optimal;
  } else if (claim_ == Claim::Infeasible && proves_infeasible(runner_->ray())) {
    status = LpStatus::Infeasible;
  } else if (const double bound = data_.least(answer_.reduced_costs); bound >= limits.cutoff) {
    answer_.objective = bound;
    status = LpStatus::Cutoff;
  } else if (claim_ == Claim::IterationLimit && runner_->iterations() >= limits.iterations) {
    answer_.objective = std::max(bound, runner_->objective());
    status = LpStatus::IterationLimit;
  }
  if (how.settings.rescale) runner_.reset();
  return status;
}

LpStatus ClpLp::solve_with_retries(const LpLimits& limits) {
  const ClpAttempt first{{.primal = primal_feasible_ && costs_changed_, .perturb = true}};
  std::optional<LpStatus> status = attempt(first, limits);
  if (!status && limits.cutoff < kInfinity) status = attempt({}, {.iterations = limits.iterations});
  bool diagnosed = auxiliary_;
  for (const ClpAttempt& how : kClpAttempts) {
    if (status || stop_.requested()) break;
    if (claim_ != ClpRunner::Claim::Optimal && !diagnosed) {
      diagnosed = true;
      status = diagnose();
    }
    if (!status) status = attempt(how, {.iterations = limits.iterations});
  }
  if (!status && !diagnosed && !stop_.requested()) status = diagnose();
  return status.value_or(LpStatus::Unknown);
}

LpStatus ClpLp::solve(const LpLimits& limits) {
  if (bounds_cross()) {
    answer_.ray.assign(variables(), 0);
    return LpStatus::Infeasible;
  }
  if (stop_.requested()) return LpStatus::Unknown;
  const bool has_matrix = runner_ || std::any_of(data_.rows.begin(), data_.rows.end(), [](const auto& row) {
                            return std::any_of(row.begin(), row.end(), [](Entry e) { return e.value != 0; });
                          });
  const LpStatus status = has_matrix ? solve_with_retries(limits) : solve_without_matrix();
  primal_feasible_ = status == LpStatus::Optimal;
  costs_changed_ = false;
  return primal_feasible_ && answer_.objective >= limits.cutoff ? LpStatus::Cutoff : status;
}

Lp::Probe ClpLp::probe(int variable, double lower, double upper, const LpLimits& limits) {
  Basis saved = basis_;
  const Probe result = solve_within(variable, {lower, upper}, limits);
  basis_ = std::move(saved);
  return result;
}

bool ClpLp::express(const SparseVector& form, std::vector<double>& nonbasic_form) {
  nonbasic_form.assign(variables(), 0);
  for (const auto& [variable, value] : form) nonbasic_form[variable] = value;
  const auto basic_rows = std::count(basis_.begin() + columns(), basis_.end(), Position::Basic);
  std::vector<double> multipliers(rows());
  if (basic_rows == rows()) {
    for (int i = 0; i < rows(); ++i) multipliers[i] = -nonbasic_form[columns() + i];
  } else {
    multipliers = runner().clearing_multipliers(basis_, nonbasic_form);
    if (multipliers.empty()) return false;
  }
  double largest = 0;
  for (int i = 0; i < rows(); ++i) {
    if (multipliers[i] == 0) continue;
    nonbasic_form[columns() + i] += multipliers[i];
    for (const auto& [column, value] : data_.rows[i]) {
      nonbasic_form[column] -= multipliers[i] * value;
      largest = std::max(largest, std::abs(multipliers[i] * value));
    }
    work_ += 2 * std::ssize(data_.rows[i]);
  }
  work_ += 5L * variables();
  for (int v = 0; v < variables(); ++v) {
    if (basis_[v] != Position::Basic) continue;
    if (std::abs(nonbasic_form[v]) > slack(largest)) return false;
    nonbasic_form[v] = 0;
  }
  return true;
}

}  // namespace

std::unique_ptr<Lp> make_clp_lp(const Milp& milp, const Stop& stop) {
  return make_clp_lp(LpData(milp), stop);
}

std::unique_ptr<Lp> make_clp_lp(LpData data, const Stop& stop) {
  return std::make_unique<ClpLp>(std::move(data), stop, false);
}

}  // namespace twostage
