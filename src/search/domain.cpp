#include "search/domain.h"

#include <numeric>

namespace twostage {
namespace {

/// Larger bounds count as infinite in activities, and are not derived.
constexpr double kHugeBound = 1e9;

bool huge(double bound) {
  return !(std::abs(bound) < kHugeBound);
}

}  // namespace

Domain::Domain(const Milp& model)
    : columns_(model.column_count()),
      lower_(model.columns.size() + model.rows.size()),
      upper_(lower_.size()),
      side_of_(2 * model.rows.size(), -1),
      has_moved_(lower_.size()) {
  for (const Column& column : model.columns) integer_.push_back(column.integer ? 1 : 0);
  std::size_t entries = 0;
  for (const Row& row : model.rows) entries += row.entries.size();
  terms_.reserve(entries);
  for (int i = 0; i < model.row_count(); ++i) {
    const Row& row = model.rows[i];
    const bool free = row.lower == -kInfinity && row.upper == kInfinity;  // it is there to be bounded later
    if (free || row.upper < kInfinity) add_side(row, columns_ + i, 1);
    if (free || row.lower > -kInfinity) add_side(row, columns_ + i, -1);
  }
  index_watchers();
}

void Domain::add_side(const Row& row, int variable, double sign) {
  side_of_[2 * (variable - columns_) + (sign > 0 ? 1 : 0)] = static_cast<int>(sides_.size());
  Side side{variable, sign, static_cast<int>(terms_.size())};
  for (const auto& [column, value] : row.entries) {
    if (value != 0) terms_.push_back({column, sign * value, kInfinity});
  }
  side.end = static_cast<int>(terms_.size());
  side.forgiven = row_tolerance(row.entries) / 2;
  sides_.push_back(side);
}

void Domain::index_watchers() {
  const auto slot = [](const Term& term) { return 2 * term.column + (term.value < 0 ? 1 : 0); };
  watch_start_.assign(2 * columns_ + 2, 0);
  for (const Term& term : terms_) ++watch_start_[slot(term) + 2];
  std::partial_sum(watch_start_.begin(), watch_start_.end(), watch_start_.begin());
  watchers_.resize(terms_.size());
  for (int s = 0; s < std::ssize(sides_); ++s) {
    for (int k = sides_[s].begin; k < sides_[s].end; ++k) {
      watchers_[watch_start_[slot(terms_[k]) + 1]++] = {s, terms_[k].value};
    }
  }
  work_ += 6 * std::ssize(terms_);
}

Interval Domain::activity(int variable) const {
  if (variable < columns_) return {lower_[variable], upper_[variable]};
  const auto least = [&](int s) {
    return s < 0 || sides_[s].unbounded > 0 ? -kInfinity
                                            : sides_[s].least - tolerance::kRoundoff * sides_[s].size;
  };
  const int slot = 2 * (variable - columns_);
  return {least(side_of_[slot + 1]), -least(side_of_[slot])};
}

void Domain::reset(const Milp& model) {
  empty_ = false;
  for (int v = 0; v < std::ssize(lower_); ++v) {
    lower_[v] = v < columns_ ? model.columns[v].lower : model.rows[v - columns_].lower;
    upper_[v] = v < columns_ ? model.columns[v].upper : model.rows[v - columns_].upper;
    if (v < columns_ && integer_[v] != 0) {
      lower_[v] = round_up(lower_[v]);
      upper_[v] = round_down(upper_[v]);
    }
    empty_ |= lower_[v] > upper_[v] + slack(upper_[v]);
    if (has_moved_[v] == 0) moved_.push_back(v);
    has_moved_[v] = 1;
  }
  trail_.clear();
  for (Term& term : terms_) term.swing = kInfinity;
  recount();
  for (int s = 0; s < std::ssize(sides_); ++s) enqueue(s);
}

/// Computes the activities from scratch, which ends their drift.
void Domain::recount() {
  for (Side& side : sides_) {
    double least = 0;
    double size = 0;
    int unbounded = 0;
    for (int k = side.begin; k < side.end; ++k) {
      const Term& term = terms_[k];
      const double bound = term.value > 0 ? lower_[term.column] : upper_[term.column];
      const double part = huge(bound) ? 0 : term.value * bound;
      unbounded += huge(bound) ? 1 : 0;
      least += part;
      size += std::abs(part);
    }
    side.least = least;
    side.size = size;
    side.unbounded = unbounded;
  }
  work_ += 2 * std::ssize(terms_);
}

void Domain::settle_widths() {
  for (const Side& side : sides_) {
    const std::span<Term> terms = std::span(terms_).subspan(side.begin, side.end - side.begin);
    for (Term& term : terms) term.swing = std::abs(term.value) * (upper_[term.column] - lower_[term.column]);
    std::ranges::sort(terms, std::greater(), &Term::swing);
  }
  work_ += 20 * std::ssize(terms_);
}

void Domain::enqueue(int side) {
  if (side < 0 || sides_[side].queued) return;
  sides_[side].queued = true;
  queue_.push_back(side);
}

void Domain::move_bound(int variable, bool upper, double value, bool enqueue_sides) {
  double& bound = upper ? upper_[variable] : lower_[variable];
  const double old = bound;
  bound = value;
  if (has_moved_[variable] == 0) moved_.push_back(variable);
  has_moved_[variable] = 1;
  if (variable >= columns_) {
    if (enqueue_sides) enqueue(side_of_[2 * (variable - columns_) + (upper ? 1 : 0)]);
    return;
  }
  const int slot = 2 * variable + (upper ? 1 : 0);
  const int unbounded = (huge(value) ? 1 : 0) - (huge(old) ? 1 : 0);
  const double change = (huge(value) ? 0 : value) - (huge(old) ? 0 : old);
  for (int k = watch_start_[slot], end = watch_start_[slot + 1]; k < end; ++k) {
    Side& side = sides_[watchers_[k].index];
    const double part = watchers_[k].value * change;
    side.least += part;
    side.size = std::max(side.size, std::abs(part));
    side.unbounded += unbounded;
    if (enqueue_sides && side.unbounded <= 1) enqueue(watchers_[k].index);
  }
  work_ += 4 + 3L * (watch_start_[slot + 1] - watch_start_[slot]);
}

void Domain::set(int variable, bool upper, double value) {
  const double other = upper ? lower_[variable] : upper_[variable];
  if (upper ? value < other : value > other) {
    empty_ |= !(std::abs(value - other) <= slack(other));
    value = other;
  }
  if (lower_[variable] == upper_[variable]) return;
  trail_.push_back({variable, upper, upper ? upper_[variable] : lower_[variable]});
  move_bound(variable, upper, value, true);
}

bool Domain::tighten(const BoundChange& change) {
  const int v = change.variable;
  const bool whole = v < columns_ && integer_[v] != 0;
  const double lower = whole ? round_up(change.lower) : change.lower;
  const double upper = whole ? round_down(change.upper) : change.upper;
  const std::size_t before = mark();
  if (lower > lower_[v]) set(v, false, lower);
  if (upper < upper_[v]) set(v, true, upper);
  return mark() != before;
}

/// The term is at most `room`. A continuous column gets a bound with room to spare, so that the bound is
/// never tight in the LP and round-off cannot enter a solution through it.
void Domain::limit_term(const Term& term, double room) {
  constexpr double kSpare = tolerance::kSmallShare;
  constexpr double kWorthwhile = 0.3;  // of a wide domain, so that a slow creep ends
  constexpr double kNarrow = 30;
  const int j = term.column;
  const bool upper = term.value > 0;
  const double direction = upper ? 1 : -1;
  const double present = direction * (upper ? upper_[j] : lower_[j]);
  const double limit = room / std::abs(term.value);
  const double bound = integer_[j] != 0 ? std::floor(limit) : limit + slack(limit, kSpare);
  if (bound >= present || huge(bound)) return;
  const double width = upper_[j] - lower_[j];
  const bool narrow = integer_[j] != 0 && width <= kNarrow;
  const double scale = std::isfinite(width) ? width : std::abs(present);
  if (narrow || present - bound >= kWorthwhile * scale) set(j, upper, direction * bound);
}

bool Domain::propagate_side(const Side& side) {
  const double limit = side.sign > 0 ? upper_[side.variable] : -lower_[side.variable];
  if (limit == kInfinity || side.unbounded > 1) return true;
  const double spare =
      limit - side.least + side.forgiven + tolerance::kRoundoff * (side.size + std::abs(limit));
  if (side.unbounded == 0 && spare < 0) return false;
  const int unbounded = side.unbounded;
  int k = side.begin;
  for (; k < side.end && (terms_[k].swing > spare || unbounded > 0); ++k) {
    const Term& term = terms_[k];
    const double bound = term.value > 0 ? lower_[term.column] : upper_[term.column];
    if (unbounded > 0) {
      if (huge(bound)) limit_term(term, spare);
    } else if (std::abs(term.value) * (upper_[term.column] - lower_[term.column]) > spare) {
      // A row with no room at all, as behind a closed big M, holds a column at its bound exactly.
      const bool no_room = limit - side.least <= tolerance::kRoundoff * std::abs(term.value);
      if (no_room && integer_[term.column] == 0 && side.size < kHugeBound) {
        set(term.column, term.value > 0, bound);
      } else {
        limit_term(term, spare + term.value * bound);
      }
    }
  }
  work_ += 4 + 2L * (k - side.begin);
  return true;
}

bool Domain::propagate() {
  constexpr std::size_t kVisitsPerSide = 30;
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    Side& side = sides_[queue_[next]];
    side.queued = false;
    if (empty_ || next > kVisitsPerSide * sides_.size()) continue;
    const bool fits = propagate_side(side);
    if (!fits) empty_ = true;
  }
  queue_.clear();
  return !empty_;
}

void Domain::undo(std::size_t mark) {
  constexpr int kUndosPerRecount = 512;
  for (; trail_.size() > mark; trail_.pop_back()) {
    move_bound(trail_.back().variable, trail_.back().upper, trail_.back().old_value, false);
  }
  for (const int side : queue_) sides_[side].queued = false;
  queue_.clear();
  empty_ = false;
  ++undos_;
  if (undos_ % kUndosPerRecount == 0) recount();
}

void Domain::flush(Lp& lp) {
  for (const int v : moved_) {
    lp.set_bounds(v, lower_[v], upper_[v]);
    has_moved_[v] = 0;
  }
  moved_.clear();
}

}  // namespace twostage
