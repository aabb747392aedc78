#include "engines/benders/master_lp.h"

#include "oracle/functions/dense.h"
#include "search/milp_solver.h"
#include "util/hash.h"

namespace twostage::benders {
namespace {

constexpr int kNoEstimate = -1;
constexpr double kBoxGrowth = 30;
constexpr int kMostWidenings = 5;
constexpr int kMostIdleSolves = 10;

double largest_finite(std::span<const double> values) {
  double largest = 1;
  for (const double value : values) {
    if (std::isfinite(value)) largest = std::max(largest, std::abs(value));
  }
  return largest;
}

}  // namespace

MasterLp::MasterLp(const Milp& stage, std::vector<int> state, std::vector<Term> terms, int estimates,
                   const Stop& stop, LpKind kind)
    : stop_(stop),
      columns_(stage.column_count()),
      rows_(stage.row_count()),
      state_(std::move(state)),
      terms_(std::move(terms)),
      estimates_(std::min(estimates, static_cast<int>(terms_.size()))),
      estimates_without_cut_(estimates_) {
  Milp milp = stage;
  for (int e = 0; e < estimates_; ++e) {
    double weight = 0;
    for (const Term& term : terms_of(e)) weight += term.weight;
    estimate_weights_.push_back(weight > 0 ? weight : 1);
    milp.add_column({0, 0, estimate_weights_.back()});
  }
  lp_ = make_lp(milp, stop, kind);
}

std::vector<double> MasterLp::state_at(std::span<const double> point) const {
  std::vector<double> state;
  state.reserve(state_.size());
  for (const int j : state_) state.push_back(point[j] + 0.0);
  return state;
}

std::span<const MasterLp::Term> MasterLp::terms_of(int estimate) const {
  const std::size_t first = estimate * terms_.size() / estimates_;
  return std::span(terms_).subspan(first, (estimate + 1) * terms_.size() / estimates_ - first);
}

long MasterLp::known_cuts() const {
  long count = widenings_;
  for (const Term& term : terms_) count += term.model->size();
  return count;
}

Affine MasterLp::sum_of_highest(std::span<const Term> terms, std::span<const double> state,
                                std::uint64_t& key) const {
  Affine sum{0, std::vector<double>(state.size())};
  for (const auto& [model, weight] : terms) {
    const int cut = model->optimality.highest(state).cut;
    if (cut < 0) return {};
    model->optimality.cuts()[cut].add_to(sum, weight);
    key = hash_combine(key, cut + 1);
    work_ += (2 + model->optimality.size()) * (5 + std::ssize(state) / 4);
  }
  return sum;
}

Affine MasterLp::support(std::span<const double> state) const {
  std::uint64_t key = 0;
  return sum_of_highest(terms_, state, key);
}

std::optional<Affine> MasterLp::worst_violation(std::span<const double> state) const {
  const PooledCut* worst = nullptr;
  double violation = tolerance::kEquality;
  for (const Term& term : terms_) {
    const auto [index, value] = term.model->feasibility.highest(state);
    if (value <= violation) continue;
    const PooledCut& cut = term.model->feasibility.cuts()[index];
    if (value <= cut_noise(cut.constant, value)) continue;
    worst = &cut;
    violation = value;
  }
  if (worst == nullptr) return std::nullopt;
  Affine cut{0, std::vector<double>(state.size())};
  worst->add_to(cut, 1);
  return cut;
}

void MasterLp::add_row(const Row& row) {
  lp_->add_row(row);
  cut_rows_.emplace_back();
}

/// A row that the LP holds already is violated by no more than its tolerance, so separation ends.
bool MasterLp::add_cut(const Affine& cut, int estimate, std::uint64_t key) {
  if (std::ranges::count(cut_rows_, key, &CutRow::key) > 0) return false;
  const double weight = estimate == kNoEstimate ? 1 : estimate_weights_[estimate];
  Row row{.upper = -cut.constant / weight};
  for (std::size_t k = 0; k < state_.size(); ++k) {
    if (cut.slope[k] != 0) row.entries.push_back({state_[k], cut.slope[k] / weight});
  }
  if (estimate != kNoEstimate) row.entries.push_back({columns_ + estimate, -1});
  lp_->add_row(row);
  cut_rows_.push_back({key});
  return true;
}

bool MasterLp::separate(std::span<const double> values) {
  const std::vector<double> state = state_at(values);
  const std::vector<double> estimates(values.begin() + columns_, values.begin() + columns_ + estimates_);
  bool added = false;
  if (const std::optional<Affine> cut = worst_violation(state))
    added = add_cut(*cut, kNoEstimate,
                    hash_combine(PointHash()(cut->slope), std::bit_cast<std::uint64_t>(cut->constant)));
  for (int e = 0; e < estimates_; ++e) {
    std::uint64_t key = hash_combine(0, e + 1);
    const Affine cut = sum_of_highest(terms_of(e), state, key);
    if (!cut.finite()) continue;
    const double value = cut.constant + inner(cut.slope, state);
    if (lp_->upper()[columns_ + e] == 0) {
      lp_->set_bounds(columns_ + e, floor_, kInfinity);
      --estimates_without_cut_;
    } else if (value <= estimate_weights_[e] * estimates[e] + cut_noise(cut.constant, value)) {
      continue;
    }
    added |= add_cut(cut, e, key);
  }
  return added;
}

void MasterLp::age_rows() {
  long idle = 0;
  for (int k = 0; k < std::ssize(cut_rows_); ++k) {
    int& solves = cut_rows_[k].idle_solves;
    solves = is_slack(k) ? solves + 1 : 0;
    idle += solves > kMostIdleSolves ? 1 : 0;
  }
  // Dropping rows costs a factorisation, so it waits for many.
  if (2 * idle >= std::ssize(cut_rows_) && idle >= kMostIdleSolves) drop_idle_rows(kMostIdleSolves);
}

void MasterLp::drop_idle_rows(int solves) {
  std::vector<int> idle;
  std::vector<CutRow> kept;
  for (int k = 0; k < std::ssize(cut_rows_); ++k) {
    if (is_slack(k) && cut_rows_[k].idle_solves > solves) {
      idle.push_back(rows_ + k);
    } else {
      kept.push_back(cut_rows_[k]);
    }
  }
  if (!idle.empty()) lp_->remove_rows(idle);
  cut_rows_ = std::move(kept);
}

void MasterLp::place_first_box() {
  for (const int j : state_) {
    const Interval own{lp_->lower()[j], lp_->upper()[j]};
    if (std::isinf(own.upper - own.lower)) boxed_.emplace_back(j, own);
  }
  double size = expected_size_;
  for (const std::span<const double> bounds : {lp_->lower(), lp_->upper()}) {
    size = std::max({size, largest_finite(bounds.first(columns_)),
                     largest_finite(bounds.subspan(lp_->columns(), rows_))});
  }
  place_box(kBoxGrowth * size);
}

/// After Infeasible.
bool MasterLp::box_is_to_blame() const {
  return std::ranges::any_of(boxed_, [&](const std::pair<int, Interval>& item) {
    const double rate = lp_->ray()[item.first];
    return rate != 0 && std::isinf(rate > 0 ? item.second.lower : item.second.upper);
  });
}

void MasterLp::place_box(double radius) {
  radius_ = radius;
  for (const auto& [j, own] : boxed_)
    lp_->set_bounds(j, std::max(own.lower, -radius), std::min(own.upper, radius));
}

bool MasterLp::widen_box() {
  if (boxed_.empty() || widenings_ == kMostWidenings) return false;
  ++widenings_;
  place_box(kBoxGrowth * radius_);
  return true;
}

bool MasterLp::leans_on_box() const {
  return std::ranges::any_of(boxed_, [&](const std::pair<int, Interval>& item) {
    const auto& [j, own] = item;
    const double rate = lp_->reduced_costs()[j];
    const bool at_wall = rate > 0 ? lp_->lower()[j] > own.lower : lp_->upper()[j] < own.upper;
    return at_wall && std::abs(rate) * radius_ > tolerance::kRoundoff * std::abs(lp_->objective());
  });
}

bool MasterLp::proves_bound() const {
  return estimates_without_cut_ == 0 && !leans_on_box();
}

LpStatus MasterLp::solve() {
  age_rows();
  if (estimates_without_cut_ > 0 && !lp_->values().empty()) separate(lp_->values());
  while (true) {
    const LpStatus status = lp_->solve();
    if (status == LpStatus::Optimal) {
      const bool added = separate(lp_->values());
      if (!added) return status;
    } else if (status == LpStatus::Unbounded && !has_box()) {
      place_first_box();
    } else if (status == LpStatus::Infeasible && box_is_to_blame()) {
      const bool widened = widen_box();
      if (!widened) return LpStatus::Unknown;
    } else {
      return status;
    }
  }
}

Milp MasterLp::with_columns(std::span<const Column> columns) const {
  Milp milp{{columns.begin(), columns.end()}, {}};
  for (int e = 0; e < estimates_; ++e)
    milp.add_column({lp_->lower()[columns_ + e], lp_->upper()[columns_ + e], estimate_weights_[e]});
  for (int i = 0, v = lp_->columns(); i < lp_->rows(); ++i, ++v)
    milp.add_row({lp_->row_entries(i), lp_->lower()[v], lp_->upper()[v]});
  return milp;
}

std::vector<Row> MasterLp::cut_rows() const {
  std::vector<Row> rows = with_columns({}).rows;
  rows.erase(rows.begin(), rows.begin() + rows_);
  return rows;
}

MilpResult MasterLp::solve_integer(std::span<const Column> columns, double gap) {
  while (true) {
    MilpSolver solver(with_columns(columns), stop_);
    MilpResult result = solver.solve({.gap = gap});
    work_ += solver.work();
    const bool added = result.outcome == Outcome::Optimal && separate(result.point);
    if (!added) return result;
  }
}

}  // namespace twostage::benders
