#include "engines/complementarity/pattern_search.h"

namespace twostage::complementarity {

Obstacle needs_an_optimist(const Task& task) {
  if (task.options.pessimistic) return "the leader is a pessimist";
  return std::nullopt;
}

PatternSearch::PatternSearch(Run& run, Conditions& conditions)
    : run_(run),
      conditions_(conditions),
      model_(conditions.model),
      lp_(make_lp(model_.milp, run.stop)),
      random_(run.options.seed) {
  for (int v = 0; v < lp_->variables(); ++v) bounds_.push_back({lp_->lower()[v], lp_->upper()[v]});
}

/// Draws a few of the prices anew, and lowers all by a little, so that the follower turns to other replies.
double PatternSearch::shaken(int column, double value, double share) {
  constexpr double kDrawnAnew = 3;
  constexpr double kMostShading = 0.15;
  const auto chance = [&] { return std::ldexp(static_cast<double>(random_() >> 11), -53); };
  const auto [lower, upper] = bounds_[column];
  if (std::isinf(lower) || std::ranges::binary_search(run_.structure.linking_columns, column)) return value;
  if (upper < kInfinity && chance() * run_.problem.leader_columns < kDrawnAnew)
    return lower + chance() * (upper - lower);
  return value - kMostShading * share * chance() * (value - lower);
}

/// Some descents begin at `point`, some on the way from there to the incumbent, and some near the incumbent.
std::vector<double> PatternSearch::starting_decision(std::span<const double> point) {
  constexpr int kStops = 8;
  std::vector<double> decision(point.begin(), point.begin() + run_.problem.leader_columns);
  const SharedSolution& incumbent = run_.checker.incumbent();
  ++descents_;
  const bool blends = incumbent && descents_ % (run_.problem.prices ? 4 : 2) == 0;
  const bool shakes = incumbent && run_.problem.prices && descents_ % 4 > 1;
  const double share = static_cast<double>(1 + random_() % (kStops - 1)) / kStops;
  for (int j = 0; j < std::ssize(decision); ++j) {
    if (blends) decision[j] += share * (incumbent->leader[j] - decision[j]);
    if (shakes) decision[j] = shaken(j, incumbent->leader[j], share);
    if (model_.milp.columns[j].integer) decision[j] = std::rint(decision[j]);
  }
  return decision;
}

/// Writes the blocks' best replies into `values`, and holds their integer columns there. The prices are
/// shaded a little, so that a follower who is indifferent pays them.
bool PatternSearch::hold_replies(std::span<const double> decision, std::vector<double>& values) {
  std::vector<double> shaded(decision.begin(), decision.end());
  for (int j = 0; run_.problem.prices && j < std::ssize(shaded); ++j) {
    const bool links = std::ranges::binary_search(run_.structure.linking_columns, j);
    if (!links) shaded[j] *= 1 - 10 * tolerance::kFeasibility;
  }
  const auto hold = [&](const PricedBlock& block, const std::vector<double>& reply) {
    for (int k = 0; k < std::ssize(reply); ++k) {
      const int j = model_.places[block.scenario][block.columns[k]].index;
      values[j] = reply[k];
      if (model_.milp.columns[j].integer) lp_->set_bounds(j, values[j], values[j]);
    }
    return reply.size() == block.columns.size();
  };
  for (const RouteBlock& route : conditions_.routes) {
    for (const auto& [j, value] : route.best_choice(shaded)) lp_->set_bounds(j, value, value);
  }
  for (PricedBlock& block : conditions_.lp_blocks) {
    if (!hold(block, block.best_reply(shaded, run_.stop).point)) return false;
  }
  for (IntegerBlock& block : conditions_.integer_blocks) {
    if (!hold(block.follower, block.good_reply(shaded, run_.stop))) return false;
  }
  return true;
}

/// Fixes the leader's integer columns, and solves for the sides that the follower's best replies leave tight.
bool PatternSearch::begin_at(std::span<const double> decision) {
  const Milp& milp = model_.milp;
  std::vector<double> values(decision.begin(), decision.end());
  values.resize(milp.columns.size());
  for (int j = run_.problem.leader_columns; j < milp.column_count(); ++j) {
    if (milp.columns[j].lower == milp.columns[j].upper) values[j] = milp.columns[j].lower;
  }
  if (!hold_replies(decision, values)) return false;
  for (const Row& row : milp.rows) {
    values.push_back(dot(row.entries, values));
    work_ += std::ssize(row.entries);
  }
  for (int j = 0; j < std::ssize(decision); ++j) {
    if (milp.columns[j].integer) lp_->set_bounds(j, decision[j], decision[j]);
  }
  return solve(tight_sides(values)) && solve_for_support();
}

PatternSearch::Pattern PatternSearch::tight_sides(std::span<const double> values) const {
  Pattern pattern;
  for (const Pair& pair : model_.pairs)
    pattern.push_back(std::abs(values[pair.variable] - pair.bound) <= slack(pair.bound, tolerance::kLpError));
  return pattern;
}

bool PatternSearch::solve(const Pattern& pattern) {
  constexpr long kWorkPerPair = 30;
  const std::vector<Pair>& pairs = model_.pairs;
  // The two sides of a variable are two pairs, so all are released before any is held.
  for (const Pair& pair : pairs)
    lp_->set_bounds(pair.variable, bounds_[pair.variable].lower, bounds_[pair.variable].upper);
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    lp_->set_bounds(pairs[k].multiplier, 0, pattern[k] ? kInfinity : 0);
    if (pattern[k]) lp_->set_bounds(pairs[k].variable, pairs[k].bound, pairs[k].bound);
  }
  pattern_ = pattern;
  work_ += kWorkPerPair * std::ssize(pairs);
  return solve_with_reply_cuts();
}

/// The cuts stay in the LP for later descents, but for those that are slack once they are many.
bool PatternSearch::solve_with_reply_cuts() {
  constexpr int kMostRounds = 200;
  constexpr int kMostKeptCuts = 300;
  const int own_rows = model_.milp.row_count();
  if (lp_->rows() > own_rows + kMostKeptCuts) {
    std::vector<int> slack_rows;
    for (int i = own_rows; i < lp_->rows(); ++i) {
      if (lp_->basis()[lp_->columns() + i] == Position::Basic) slack_rows.push_back(i);
    }
    if (!slack_rows.empty()) lp_->remove_rows(slack_rows);
  }
  for (int round = 0; round < kMostRounds; ++round) {
    if (lp_->solve() != LpStatus::Optimal) return false;
    ReplyCuts cuts = conditions_.reply_cuts(lp_->values(), leader_box(), Separation::Quick, run_.stop);
    const bool would_improve =
        !conditions_.integer_blocks.empty() && lp_->objective() < run_.checker.cutoff();
    if (cuts.global.empty() && would_improve)
      cuts = conditions_.reply_cuts(lp_->values(), leader_box(), Separation::Thorough, run_.stop);
    if (cuts.global.empty()) return !cuts.unknown && cuts.closing_columns.empty();
    for (const Row& cut : cuts.global) lp_->add_row(cut);
  }
  return false;
}

/// Holds only the sides whose multipliers are in use. True if that improves on the descent's best.
bool PatternSearch::solve_for_support() {
  Pattern support;
  for (const Pair& pair : model_.pairs) support.push_back(lp_->values()[pair.multiplier] > 0);
  if (!support.empty() && !solve(support)) return false;
  const double value = lp_->objective();
  if (value >= value_ - slack(value, tolerance::kLpError)) return false;
  value_ = value;
  best_.assign(lp_->values().begin(), lp_->values().begin() + lp_->columns());
  return true;
}

/// Tries the held sides from which the objective would fall, the steepest first.
bool PatternSearch::release_a_side() {
  std::vector<Entry> slopes;
  for (int k = 0; k < std::ssize(pattern_); ++k) {
    const Pair& pair = model_.pairs[k];
    const double inward = pair.bound == bounds_[pair.variable].lower ? 1 : -1;
    const double slope = inward * lp_->reduced_costs()[pair.variable];
    if (pattern_[k] && slope < -tolerance::kLpError) slopes.push_back({k, slope});
  }
  std::ranges::stable_sort(slopes, {}, &Entry::value);
  const Pattern tight = tight_sides(lp_->values());
  for (const Entry& slope : slopes) {
    Pattern released = tight;
    released[slope.index] = false;
    if (solve(released) && solve_for_support()) return true;
  }
  return false;
}

bool PatternSearch::improve(std::span<const double> point) {
  return descend_from(starting_decision(point));
}

bool PatternSearch::descend_from(std::span<const double> start) {
  value_ = kInfinity;
  bool descending = begin_at(start);
  while (descending) {
    const std::vector<double> decision(best_.begin(), best_.begin() + run_.problem.leader_columns);
    descending = release_a_side() || (run_.problem.prices && begin_at(decision));
  }
  const double before = run_.checker.value();
  while (value_ < run_.checker.cutoff()) {
    if (offer_point(run_, conditions_, best_).outcome != Outcome::Unknown) break;
    // A flip search has missed a better reply. It knows that one from now on, and the prices must come down.
    if (!conditions_.reply_cuts(best_, leader_box(), Separation::Exact, run_.stop).has_rows()) break;
    const std::vector<double> decision(best_.begin(), best_.begin() + run_.problem.leader_columns);
    value_ = kInfinity;
    if (!(solve_with_reply_cuts() && solve_for_support())) begin_at(decision);
  }
  return run_.checker.value() < before;
}

}  // namespace twostage::complementarity
