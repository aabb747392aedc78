#include "engines/l_shaped/master.h"

#include "engines/l_shaped/dense.h"
#include "search/milp_solver.h"
#include "util/hash.h"

namespace twostage::l_shaped {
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

double infeasibility(const Lp& lp) {
  double least = 0;
  bool bounds_cross = true;
  for (int v = 0; v < lp.variables(); ++v) {
    const double rate = lp.ray()[v];
    if (rate == 0) continue;
    least += rate * (rate > 0 ? lp.lower()[v] : lp.upper()[v]);
    bounds_cross = false;
  }
  return bounds_cross ? 1 : least;
}

Master::Master(const Milp& stage, std::vector<int> state, std::vector<Term> terms, int estimates, LpKind kind,
               const Stop& stop)
    : stop_(stop),
      columns_(stage.column_count()),
      rows_(stage.row_count()),
      state_(std::move(state)),
      terms_(std::move(terms)),
      estimates_(std::min(estimates, static_cast<int>(terms_.size()))),
      estimates_without_cut_(estimates_) {
  Milp milp = stage;
  milp.columns.resize(columns_ + estimates_, {0, 0, 1});
  lp_ = make_lp(milp, stop, kind);
}

std::vector<double> Master::state_at(std::span<const double> point) const {
  std::vector<double> state;
  state.reserve(state_.size());
  for (const int j : state_) state.push_back(point[j] + 0.0);
  return state;
}

std::span<const Master::Term> Master::terms_of(int estimate) const {
  const std::size_t first = estimate * terms_.size() / estimates_;
  return std::span(terms_).subspan(first, (estimate + 1) * terms_.size() / estimates_ - first);
}

long Master::known_cuts() const {
  long count = widenings_;
  for (const Term& term : terms_) count += term.model->size();
  return count;
}

Affine Master::sum_of_highest(std::span<const Term> terms, std::span<const double> state,
                              std::uint64_t& key) const {
  Affine sum{0, std::vector<double>(state.size())};
  for (const auto& [model, weight] : terms) {
    const int cut = model->optimality.highest(state).cut;
    if (cut < 0) return {};
    sum.constant += weight * model->optimality[cut].constant;
    add_multiple(sum.slope, weight, model->optimality[cut].slope);
    key = hash_combine(key, cut + 1);
    work_ += (2 + model->optimality.size()) * (5 + std::ssize(state) / 4);
  }
  return sum;
}

Affine Master::support(std::span<const double> state) const {
  std::uint64_t key = 0;
  return sum_of_highest(terms_, state, key);
}

const Affine* Master::worst_violation(std::span<const double> state) const {
  const Affine* worst = nullptr;
  double violation = tolerance::kEquality;
  for (const Term& term : terms_) {
    const auto [cut, value] = term.model->feasibility.highest(state);
    if (value <= violation || value <= cut_noise(term.model->feasibility[cut], value)) continue;
    worst = &term.model->feasibility[cut];
    violation = value;
  }
  return worst;
}

/// A row that the LP holds already is violated by no more than its tolerance, so separation ends.
bool Master::add_row(const Affine& cut, int estimate, std::uint64_t key) {
  if (std::ranges::count(cut_rows_, key, &CutRow::key) > 0) return false;
  Row row{.upper = -cut.constant};
  for (std::size_t k = 0; k < state_.size(); ++k) {
    if (cut.slope[k] != 0) row.entries.push_back({state_[k], cut.slope[k]});
  }
  if (estimate != kNoEstimate) row.entries.push_back({columns_ + estimate, -1});
  lp_->add_row(row);
  cut_rows_.push_back({key});
  return true;
}

bool Master::separate(std::span<const double> values) {
  const std::vector<double> state = state_at(values);
  const std::vector<double> estimates(values.begin() + columns_, values.begin() + columns_ + estimates_);
  bool added = false;
  if (const Affine* const cut = worst_violation(state))
    added = add_row(*cut, kNoEstimate,
                    hash_combine(PointHash()(cut->slope), std::bit_cast<std::uint64_t>(cut->constant)));
  for (int e = 0; e < estimates_; ++e) {
    std::uint64_t key = hash_combine(0, e + 1);
    const Affine cut = sum_of_highest(terms_of(e), state, key);
    if (!cut.finite()) continue;
    const double value = cut.constant + inner(cut.slope, state);
    if (lp_->upper()[columns_ + e] == 0) {
      lp_->set_bounds(columns_ + e, -kInfinity, kInfinity);
      --estimates_without_cut_;
    } else if (value <= estimates[e] + cut_noise(cut, value)) {
      continue;
    }
    added |= add_row(cut, e, key);
  }
  return added;
}

void Master::drop_idle_rows() {
  std::vector<int> idle;
  for (int k = 0; k < std::ssize(cut_rows_); ++k) {
    const bool slack = lp_->basis()[lp_->columns() + rows_ + k] == Position::Basic;
    int& solves = cut_rows_[k].idle_solves;
    solves = slack ? solves + 1 : 0;
    if (solves > kMostIdleSolves) idle.push_back(rows_ + k);
  }
  if (2 * idle.size() < cut_rows_.size() || std::ssize(idle) < kMostIdleSolves) return;
  lp_->remove_rows(idle);
  std::erase_if(cut_rows_, [](const CutRow& row) { return row.idle_solves > kMostIdleSolves; });
}

void Master::place_box(double radius) {
  radius_ = radius;
  for (const auto& [j, own] : boxed_)
    lp_->set_bounds(j, std::max(own.lower, -radius), std::min(own.upper, radius));
}

bool Master::widen_box() {
  if (boxed_.empty() || widenings_ == kMostWidenings) return false;
  ++widenings_;
  place_box(kBoxGrowth * radius_);
  return true;
}

bool Master::leans_on_box(std::span<const double> multipliers) const {
  return std::ranges::any_of(boxed_, [&](const std::pair<int, Interval>& item) {
    const auto& [j, own] = item;
    const double rate = multipliers[j];
    const bool at_wall = rate > 0 ? lp_->lower()[j] > own.lower : lp_->upper()[j] < own.upper;
    return at_wall && std::abs(rate) * radius_ > tolerance::kRoundoff * std::abs(lp_->objective());
  });
}

bool Master::proves_bound() const {
  return estimates_without_cut_ == 0 && !leans_on_box(lp_->reduced_costs());
}

LpStatus Master::solve() {
  drop_idle_rows();
  if (estimates_without_cut_ > 0 && !lp_->values().empty()) separate(lp_->values());
  while (true) {
    const LpStatus status = lp_->solve();
    if (status == LpStatus::Optimal) {
      if (!separate(lp_->values())) return status;
    } else if (status == LpStatus::Unbounded && radius_ == 0) {
      for (const int j : state_) {
        const Interval own{lp_->lower()[j], lp_->upper()[j]};
        if (std::isinf(own.upper - own.lower)) boxed_.emplace_back(j, own);
      }
      const auto sides = [&](std::span<const double> bounds) {
        return std::max(largest_finite(bounds.first(columns_)),
                        largest_finite(bounds.subspan(lp_->columns(), rows_)));
      };
      place_box(kBoxGrowth * std::max(sides(lp_->lower()), sides(lp_->upper())));
    } else if (status == LpStatus::Infeasible && std::ranges::any_of(boxed_, [&](const auto& item) {
                 const double rate = lp_->ray()[item.first];
                 return rate != 0 && std::isinf(rate > 0 ? item.second.lower : item.second.upper);
               })) {
      if (!widen_box()) return LpStatus::Unknown;
    } else {
      return status;
    }
  }
}

MilpResult Master::solve_integer(std::span<const Column> columns, double gap) {
  while (true) {
    Milp milp{{columns.begin(), columns.end()}, {}};
    milp.columns.resize(lp_->columns(), {-kInfinity, kInfinity, 1});
    for (int i = 0, v = lp_->columns(); i < lp_->rows(); ++i, ++v)
      milp.add_row({lp_->row_entries(i), lp_->lower()[v], lp_->upper()[v]});
    MilpSolver solver(std::move(milp), stop_);
    MilpResult result = solver.solve({.gap = gap});
    work_ += solver.work();
    if (result.outcome != Outcome::Optimal || !separate(result.point)) return result;
  }
}

}  // namespace twostage::l_shaped
