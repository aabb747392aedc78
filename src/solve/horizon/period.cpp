#include "solve/horizon/period.h"

#include <numeric>

#include "oracle/cuts/lagrangian_cut.h"
#include "oracle/functions/dense.h"
#include "oracle/functions/stage_lp.h"
#include "util/parallel.h"

namespace twostage::horizon {
namespace {

constexpr int kOutcomesPerLane = 8;
constexpr long kWorkPerSolve = 20'000;

/// For the integer periods of a policy.
constexpr double kPolicyGap = tolerance::kTinyShare;

/// A solve that leans on the box proves nothing, so the box grows until it does not, or is too wide to trust.
LpStatus solve_beyond_box(benders::MasterLp& master) {
  while (true) {
    const LpStatus status = master.solve();
    const bool binds = status == LpStatus::Optimal && master.leans_on_box();
    if (!binds) return status;
    const bool widened = master.widen_box();
    if (!widened) return status;
  }
}

Outcome outcome_of(LpStatus status) {
  if (status == LpStatus::Optimal) return Outcome::Optimal;
  if (status == LpStatus::Infeasible) return Outcome::Infeasible;
  return status == LpStatus::Unbounded ? Outcome::Unbounded : Outcome::Unknown;
}

}  // namespace

Period::Period(const PeriodModel& model, const Options& options, const benders::CostModel* future,
               const Stop& stop)
    : stop_(stop),
      threads_(options.threads),
      risk_(options.risk),
      incoming_(static_cast<int>(model.incoming.size())),
      state_ranges_(model.incoming),
      own_columns_(model.own_columns),
      milp_(model.problem.core),
      outgoing_(model.outgoing),
      future_(future),
      probabilities_(model.problem.scenarios.probabilities()),
      interest_(probabilities_) {
  const int count = model.problem.scenario_count();
  const RandomNumbers numbers(model.problem);
  random_numbers_.assign(numbers.core().begin(), numbers.core().end());
  for (int k = 0; k < count; ++k) realisations_.push_back(numbers.realisation(k));
  risk_.fit(model.problem);
  random_matrix_ = std::ranges::count(random_numbers_, Change::Kind::Coefficient, &Change::kind) > 0;
  lanes_.resize(random_matrix_ ? count : threads_);
  solves_at_wall_.resize(lanes_.size());
  order_outcomes();
}

/// Each outcome is followed by the nearest of those that are left, so that its LP needs few pivots.
void Period::order_outcomes() {
  constexpr std::size_t kMostCompared = 200;
  order_.resize(realisations_.size());
  std::iota(order_.begin(), order_.end(), 0);
  if (random_matrix_) return;
  std::ranges::stable_sort(order_, {}, [&](int k) {
    return std::accumulate(realisations_[k].begin(), realisations_[k].end(), 0.0);
  });
  for (std::size_t k = 1; k < order_.size() && order_.size() <= kMostCompared; ++k) {
    const auto distance = [&](int other) {
      double sum = 0;
      for (std::size_t c = 0; c < random_numbers_.size(); ++c)
        sum += std::abs(realisations_[other][c] - realisations_[order_[k - 1]][c]);
      return sum;
    };
    std::swap(order_[k], *std::ranges::min_element(std::span(order_).subspan(k), {}, distance));
  }
}

int Period::draw(std::mt19937_64& random) const {
  double share = static_cast<double>(random() >> 11) * 0x1p-53;
  int drawn = 0;
  for (int k = 0; k < outcomes() && share >= 0; ++k) {
    if (interest_[k] > 0) drawn = k;
    share -= interest_[k];
  }
  return drawn;
}

Milp Period::milp_in(int outcome) const {
  using enum Change::Kind;
  Milp milp = milp_;
  for (std::size_t c = 0; c < random_numbers_.size(); ++c) {
    const auto [kind, row, column, core_value] = random_numbers_[c];
    const double value = realisations_[outcome][c];
    if (kind == RowLower) milp.rows[row].lower = value;
    if (kind == RowUpper) milp.rows[row].upper = value;
    if (kind == ColumnLower) milp.columns[column].lower = value;
    if (kind == ColumnUpper) milp.columns[column].upper = value;
    if (kind == Cost) milp.columns[column].cost = value;
    if (kind != Coefficient) continue;
    SparseVector& entries = milp.rows[row].entries;
    std::erase_if(entries, [&, j = column](const Entry& entry) { return entry.index == j; });
    if (value != 0)
      entries.insert(std::ranges::lower_bound(entries, column, {}, &Entry::index), {column, value});
  }
  return milp;
}

double Period::least_cost() const {
  const auto of_columns = [](const Change& change) { return change.row < 0; };
  const int differing =
      std::ranges::any_of(random_numbers_, of_columns) ? static_cast<int>(realisations_.size()) : 1;
  double least = kInfinity;
  for (int outcome = 0; outcome < differing; ++outcome) {
    const Milp milp = milp_in(outcome);
    Affine cost{0};
    for (const Column& column : milp.columns) cost.slope.push_back(column.cost);
    least = std::min(least, cost.least(box_of(milp.columns)));
  }
  return least;
}

benders::MasterLp& Period::prepare(int lane, std::span<const double> state, int outcome) {
  using enum Change::Kind;
  std::unique_ptr<benders::MasterLp>& master = lanes_[lane];
  if (!master) {
    std::vector<benders::MasterLp::Term> terms;
    if (future_ != nullptr) terms.push_back({future_, 1});
    master = std::make_unique<benders::MasterLp>(milp_in(outcome), outgoing_, std::move(terms), 1, stop_,
                                                 LpKind::Automatic);
    master->set_floor(future_floor_);
  }
  Lp& lp = master->lp();
  for (int j = 0; j < incoming_; ++j) lp.set_bounds(j, state[j], state[j]);
  for (std::size_t c = 0; c < random_numbers_.size() && !random_matrix_; ++c) {
    const Change& number = random_numbers_[c];
    const double value = realisations_[outcome][c];
    const int variable = number.row < 0 ? number.column : lp.columns() + number.row;
    if (number.kind == Cost) lp.set_cost(number.column, value);
    if (number.kind == RowLower || number.kind == ColumnLower)
      lp.set_bounds(variable, value, lp.upper()[variable]);
    if (number.kind == RowUpper || number.kind == ColumnUpper)
      lp.set_bounds(variable, lp.lower()[variable], value);
  }
  return *master;
}

/// While the cuts are few, an LP may lean on its box for want of a cut at the wall, which the next passes
/// bring. To widen the box at once would take them to huge states.
LpStatus Period::solve_lane(int lane) {
  constexpr long kPassesAtTheWall = 5;
  benders::MasterLp& master = *lanes_[lane];
  const LpStatus status = master.solve();
  if (status != LpStatus::Optimal || !master.leans_on_box()) return status;
  if (!trains_) return solve_beyond_box(master);
  ++solves_at_wall_[lane];
  if (solves_at_wall_[lane] <= kPassesAtTheWall * (random_matrix_ ? 1 : outcomes())) return status;
  solves_at_wall_[lane] = 0;
  const bool widened = master.widen_box();
  return widened ? master.solve() : status;
}

Period::Decision Period::decide(std::span<const double> state, int outcome) {
  const int lane = random_matrix_ ? outcome : 0;
  benders::MasterLp& master = prepare(lane, state, outcome);
  Decision decision{outcome_of(solve_lane(lane))};
  if (decision.outcome != Outcome::Optimal) return decision;
  if (master.proves_bound()) decision.bound = master.lp().objective();
  std::vector<double> point(master.point().begin(), master.point().end());
  std::vector<Column> columns = milp_.columns;
  for (int j = 0; j < milp_.column_count(); ++j) {
    columns[j].lower = master.lp().lower()[j];
    columns[j].upper = master.lp().upper()[j];
  }
  for (std::size_t c = 0; c < random_numbers_.size(); ++c) {
    if (random_numbers_[c].kind == Change::Kind::Cost)
      columns[random_numbers_[c].column].cost = realisations_[outcome][c];
  }
  if (std::ranges::any_of(columns, &Column::integer)) {
    const MilpResult whole = master.solve_integer(columns, kPolicyGap);
    if (whole.outcome != Outcome::Optimal) return {whole.outcome};
    if (decision.bound > -kInfinity && !master.has_box())
      decision.bound = std::max(decision.bound, whole.bound);
    point.assign(whole.point.begin(), whole.point.begin() + milp_.column_count());
  }
  for (int j = incoming_; j < milp_.column_count(); ++j) {
    point[j] = std::min(std::max(point[j], columns[j].lower), columns[j].upper) + 0.0;
    decision.values.push_back(point[j]);
    decision.cost += columns[j].cost * point[j];
  }
  decision.state = master.state_at(point);
  return decision;
}

std::vector<double> Period::duals(const Decision& decision) {
  Milp fixed = milp_;
  for (int j = incoming_; j < fixed.column_count(); ++j) {
    Column& column = fixed.columns[j];
    if (column.integer) column.lower = column.upper = decision.values[j - incoming_];
  }
  benders::MasterLp master(fixed, outgoing_, {{future_, 1}}, 1, stop_);
  master.set_floor(future_floor_);
  if (solve_beyond_box(master) != LpStatus::Optimal) return {};
  const std::span<const double> rates =
      master.lp().reduced_costs().subspan(master.lp().columns(), fixed.row_count());
  return {rates.begin(), rates.end()};
}

/// The state's columns are fixed, so their reduced costs, or their part of the ray, are the slope of a cut.
Period::Answer Period::answer(int lane, std::span<const double> state, int outcome) {
  benders::MasterLp& master = prepare(lane, state, outcome);
  const Outcome ending = outcome_of(solve_lane(lane));
  const Lp& lp = master.lp();
  const auto slope = [&](std::span<const double> rates) {
    return std::vector(rates.begin(), rates.begin() + incoming_);
  };
  if (ending == Outcome::Infeasible) return {ending, ray_height(lp), slope(lp.ray())};
  if (ending != Outcome::Optimal) return {ending};
  if (!master.proves_bound()) return {Outcome::Cutoff};
  return {ending, lp.objective(), slope(lp.reduced_costs())};
}

/// With the state free within its bounds, the period's MILP gives a Lagrangian cut, which may lie above the
/// LP's.
void Period::raise_by_integrality(const benders::MasterLp& master, std::span<const double> state, int outcome,
                                  Answer& answer) const {
  constexpr int kMostSlopes = 15;
  std::vector<Column> columns = milp_in(outcome).columns;
  std::ranges::copy(state_ranges_, columns.begin());
  Affine cut = lagrangian_cut(master.with_columns(columns), state, answer.slope, kMostSlopes, stop_).cut;
  const bool raises = cut.finite() && cut.at(state) > answer.value + slack(answer.value);
  kPeriodHulls.record(raises);
  if (raises) answer = {Outcome::Optimal, cut.at(state), std::move(cut.slope)};
}

int Period::shares_among(int workers) const {
  return std::clamp(outcomes() / kOutcomesPerLane, 1, workers);
}

std::vector<Period::Answer> Period::solve_share(std::span<const double> state, int share, int shares,
                                                bool whole) {
  const long first = 1L * share * outcomes() / shares;
  const long count = (share + 1L) * outcomes() / shares - first;
  const int lanes = std::clamp(static_cast<int>(count) / kOutcomesPerLane, 1, threads_);
  std::vector<Answer> answers(count);
  parallel_for(threads_for(count * kWorkPerSolve, threads_), lanes, [&](int lane) {
    for (long place = lane * count / lanes; place < (lane + 1) * count / lanes; ++place) {
      const int k = order_[first + place];
      const int own_lane = random_matrix_ ? k : lane;
      answers[place] = answer(own_lane, state, k);
      if (whole && is_integer() && answers[place].outcome == Outcome::Optimal)
        raise_by_integrality(*lanes_[own_lane], state, k, answers[place]);
    }
  });
  return answers;
}

Outcome Period::add_cut(std::span<const double> state, std::span<const Answer> answers,
                        benders::CostModel& model) {
  for (const auto& [outcome, value, slope] : answers) {
    if (outcome == Outcome::Infeasible) model.feasibility.raise(state, value, slope);
  }
  for (const Outcome outcome : {Outcome::Infeasible, Outcome::Unbounded, Outcome::Unknown, Outcome::Cutoff}) {
    if (std::ranges::count(answers, outcome, &Answer::outcome) > 0) return outcome;
  }
  std::vector<double> values(outcomes());
  for (int place = 0; place < outcomes(); ++place) values[order_[place]] = answers[place].value;
  const std::vector<double> weights = risk_.weights(probabilities_, values);
  std::vector<double> slope(incoming_);
  for (int place = 0; place < outcomes(); ++place)
    add_multiple(slope, weights[order_[place]], answers[place].slope);
  model.optimality.raise(state, dot(weights, values), std::move(slope));
  for (int k = 0; k < outcomes(); ++k) interest_[k] = std::midpoint(probabilities_[k], weights[k]);
  return Outcome::Optimal;
}

Periods::Periods(std::span<const PeriodModel> models, std::span<const benders::CostModel> futures,
                 const Options& options, const Stop& stop) {
  const int count = static_cast<int>(models.size());
  for (int t = 0; t < count; ++t)
    periods_.emplace_back(models[t], options, t + 1 < count ? &futures[t + 1] : nullptr, stop);
  double floor = 0;
  for (int t = count - 1; t >= 0; --t) {
    periods_[t].set_future_floor(floor);
    floor += periods_[t].least_cost();
  }
}

std::vector<Policy::Cut> listed_cuts(const benders::CutPool& pool, int first, std::size_t state_size) {
  std::vector<Policy::Cut> cuts;
  for (const benders::PooledCut& cut : pool.cuts().subspan(first)) {
    Affine dense{0, std::vector<double>(state_size)};
    cut.add_to(dense, 1);
    cuts.push_back({dense.constant, std::move(dense.slope)});
  }
  return cuts;
}

void add_cuts(benders::CostModel& model, const Policy::Period& period) {
  for (const auto& [constant, slope] : period.cuts) model.optimality.add({constant, slope});
  for (const auto& [constant, slope] : period.feasibility_cuts) model.feasibility.add({constant, slope});
}

}  // namespace twostage::horizon
