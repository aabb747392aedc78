#include "engines/complementarity/integer_block.h"

#include "engines/complementarity/lp_block.h"
#include "search/sharing/gather.h"

namespace twostage::complementarity {
namespace {

/// Whether each row asks for one of its binaries, and for nothing else.
bool is_set_cover(const PricedBlock& block) {
  const auto covers = [](const RowSide& side) {
    const auto suffices = [&](const Entry& entry) { return entry.value <= side.limit; };
    return !side.links() && side.limit < 0 && std::ranges::all_of(side.follower, suffices);
  };
  return std::ranges::all_of(block.milp.columns, &Column::binary) && std::ranges::all_of(block.sides, covers);
}

/// Whether a reply stays one when `column` is lowered.
bool only_consumes(const PricedBlock& block, int column) {
  return std::ranges::none_of(block.sides, [&](const RowSide& side) {
    const auto entry = std::ranges::lower_bound(side.follower, column, {}, &Entry::index);
    return entry != side.follower.end() && entry->index == column && entry->value < 0;
  });
}

}  // namespace

IntegerBlock::IntegerBlock(PricedBlock block, SingleLevel& model, const Options& options,
                           const Workers& workers, const Stop& stop)
    : follower(std::move(block)),
      workers_(workers),
      cost_column_(model.milp.add_column({.lower = -kInfinity})) {
  const std::vector<int> columns = copy_of(follower, model).columns;
  SparseVector cost{{cost_column_, -1}};
  for (int j = 0; j < std::ssize(columns); ++j) cost.push_back({columns[j], follower.milp.columns[j].cost});
  for (const auto& [price, j, value] : follower.products) {
    const Entry product = model.product(price, columns[j], true);
    cost.push_back({product.index, value * product.value});
  }
  model.milp.add_row({collected(std::move(cost)), 0, 0});

  if (options.uses(kRefill)) refill_ = Refill::of(follower, model);

  const std::vector<Column> box = model.milp.columns;
  const std::vector<double> safe = safe_reply(box, stop);
  if (!safe.empty()) {
    // A single knapsack is solved as fast as it is searched.
    if (options.uses(kFlipSearch) && follower.is_choice_of_binaries() && !is_knapsack()) {
      flips_.emplace(follower.milp);
      known_replies_.push_back(sparse(safe));
    }
    Row cut = cut_of(safe);
    SparseVector prices = cut.entries;
    prices.pop_back();
    most_cost_ = cut.upper - range_of(prices, box).lower;
    model.milp.add_row(std::move(cut));
  }
  for (const Product& product : follower.products) {
    const double cap = price_cap(product, box, stop);
    price_caps_.push_back({product.left, cap});
    ProductColumn* const column = model.find_product(product.left, columns[product.right]);
    if (column == nullptr || cap >= box[product.left].upper) continue;
    model.milp.add_row({collected({{column->column, 1}, {columns[product.right], -cap}}), -kInfinity, 0});
    column->capped = true;
  }
}

Row IntegerBlock::cut_of(std::span<const double> reply) const {
  SparseVector terms{{cost_column_, 1}};
  for (const auto& [price, j, value] : follower.products) terms.push_back({price, -value * reply[j]});
  return {collected(std::move(terms)), -kInfinity, follower.milp.objective(reply)};
}

std::vector<double> IntegerBlock::safe_reply(std::span<const Column> box, const Stop& stop) {
  Milp milp = follower.milp;
  const std::vector<double> costs = follower.extreme_costs(box, true);
  for (int j = 0; j < milp.column_count(); ++j) {
    Column& column = milp.columns[j];
    column.cost = std::isfinite(costs[j]) ? costs[j] : 0;
    if (std::isinf(costs[j]))
      column = {std::max(column.lower, 0.0), std::min(column.upper, 0.0), 0, column.integer};
  }
  for (const RowSide& side : follower.sides) {
    if (std::isinf(side.tightest_limit())) return {};
    (side.sign > 0 ? milp.rows[side.row].upper : milp.rows[side.row].lower) =
        side.sign * side.tightest_limit();
  }
  // General integers may have no bounds, and then a search need not end.
  constexpr long kNodes = 1000;
  MilpSolver solver(std::move(milp), stop);
  MilpResult best = solver.solve(follower.is_choice_of_binaries() ? MilpLimits{.workers = workers_}
                                                                  : MilpLimits{.nodes = kNodes});
  proof_work_ = solver.work();
  return std::move(best.point);
}

/// The most that it costs to do without `column`, whatever the rest of the reply is.
double IntegerBlock::replacement_cost(int column, std::span<const Column> box, const Stop& stop) const {
  if (only_consumes(follower, column)) return 0;
  if (!is_set_cover(follower)) return kInfinity;
  // Other sets must cover its rows. Those that the reply holds already cost nothing more.
  Milp repair = follower.milp;
  repair.columns[column].upper = 0;
  for (Row& row : repair.rows) {
    if (std::ranges::find(row.entries, column, &Entry::index) == row.entries.end()) row = {};
  }
  const std::vector<double> costs = follower.extreme_costs(box, true);
  for (int j = 0; j < repair.column_count(); ++j) {
    if (std::isinf(costs[j])) repair.columns[j].upper = 0;
    repair.columns[j].cost = std::isinf(costs[j]) ? 0 : std::max(0.0, costs[j]);
  }
  return solve_milp(repair, stop).value;
}

/// A binary column is in a best reply only while it costs no more than its replacement, and while the
/// cheapest reply that holds it costs no more than the safe one.
double IntegerBlock::price_cap(const Product& product, std::span<const Column> box, const Stop& stop) const {
  constexpr long kNodes = 200;
  const auto& [price, j, value] = product;
  const std::vector<double> costs = follower.extreme_costs(box, false);
  const auto never_negative = [&](const Product& other) {
    return follower.milp.columns[other.right].lower >= 0;
  };
  if (value <= 0 || !follower.milp.columns[j].binary() ||
      !std::ranges::all_of(follower.products, never_negative) ||
      std::ranges::any_of(costs, [](double cost) { return std::isinf(cost); }))
    return kInfinity;
  double room = replacement_cost(j, box, stop) - costs[j];
  if (room == kInfinity && most_cost_ < kInfinity) {
    Milp with_column = follower.milp;
    for (int k = 0; k < with_column.column_count(); ++k) with_column.columns[k].cost = costs[k];
    with_column.columns[j].lower = 1;
    for (const RowSide& side : follower.sides)
      (side.sign > 0 ? with_column.rows[side.row].upper : with_column.rows[side.row].lower) =
          side.sign * side.loosest_limit();
    room = most_cost_ - solve_milp(with_column, stop, {.nodes = kNodes}).bound;
  }
  return box[price].lower + std::max(0.0, room) / value;
}

std::vector<double> IntegerBlock::search_by_flips(std::span<const double> costs, double cutoff) {
  const SparseVector& best_known =
      *std::ranges::min_element(known_replies_, {}, [&](const SparseVector& known) {
        work_ += std::ssize(known);
        return dot(known, costs);
      });
  std::vector<double> start(costs.size());
  for (const auto& [j, value] : best_known) start[j] = value;
  const int steps = dot(costs, start) < cutoff ? 0 : static_cast<int>(costs.size());
  FlipSearch::Walk walk = flips_->walk(start, costs, steps, walks_);
  ++walks_;
  work_ += walk.work;
  if (walk.best != start) known_replies_.push_back(sparse(walk.best));
  return std::move(walk.best);
}

std::vector<FlipSearch::Walk> IntegerBlock::fresh_walks(std::span<const double> costs) {
  constexpr int kStepsPerColumn = 4;
  Communicator* const group = workers_.replicas;
  const bool divides = group != nullptr && group->in_step();
  const std::size_t number = walks_ + (divides ? group->index() : 0);
  std::vector<double> start(costs.size());
  for (const auto& [j, value] : known_replies_[number % known_replies_.size()]) start[j] = value;
  const FlipSearch::Walk own =
      flips_->walk(start, costs, kStepsPerColumn * static_cast<int>(costs.size()), number);
  if (!divides) return {own};
  // The others' replies give cuts here, so they must be of the same block.
  const std::uint64_t task = messages::hash_of(messages::Packer()(cost_column_, walks_).bytes());
  return sharing::gather(*group, task, own).value_or(std::vector{own});
}

std::vector<double> IntegerBlock::search_afresh(std::span<const double> costs, double cutoff,
                                                const Stop& stop) {
  const long end = work_ + proof_work_;
  while (work_ < end && !stop.requested()) {
    for (FlipSearch::Walk& walk : fresh_walks(costs)) {
      if (work_ >= end) break;
      ++walks_;
      work_ += walk.work;
      const bool found = dot(costs, walk.best) < cutoff;
      kFlipSearch.record(found);
      if (!found) continue;
      known_replies_.push_back(sparse(walk.best));
      return std::move(walk.best);
    }
  }
  return {};
}

std::vector<double> IntegerBlock::good_reply(std::span<const double> decision, const Stop& stop) {
  return flips_ ? search_by_flips(follower.costs_at(decision), -kInfinity)
                : follower.best_reply(decision, stop, {.workers = workers_}).point;
}

void IntegerBlock::separate_refilled(std::span<const double> point, const Stop& stop, ReplyCuts& cuts) {
  const MilpResult best = follower.best_reply(point, stop);
  cuts.unknown |= best.outcome == Outcome::Unknown;
  if (best.point.empty()) return;
  Row cut = cut_of(best.point);
  refill_->strengthen(cut, best.point, point);
  const bool broken = dot(cut.entries, point) > cut.upper + least_violation(point[cost_column_]);
  kRefill.record(broken);
  if (broken) cuts.global.push_back(std::move(cut));
}

void IntegerBlock::separate(std::span<const double> point, std::span<const Column> box, Separation effort,
                            const Stop& stop, ReplyCuts& cuts) {
  if (refill_ && effort == Separation::Quick) return separate_refilled(point, stop, cuts);
  const double cutoff = point[cost_column_] - least_violation(point[cost_column_]);
  if (flips_ && effort != Separation::Exact) {
    const std::vector<double> costs = follower.costs_at(point);
    const std::vector<double> near = search_by_flips(costs, cutoff);
    const bool found = dot(costs, near) < cutoff;
    kFlipSearch.record(found);
    if (found) return cuts.global.push_back(cut_of(near));
    if (effort != Separation::Thorough) return;
    const std::vector<double> far = search_afresh(costs, cutoff, stop);
    if (!far.empty()) cuts.global.push_back(cut_of(far));
    return;
  }
  const long before = follower.work();
  const MilpResult best = follower.best_reply(
      point, stop, {.cutoff = cutoff, .target = flips_ ? cutoff : -kInfinity, .workers = workers_});
  proof_work_ = std::max(proof_work_, follower.work() - before);
  cuts.no_floor |= best.outcome == Outcome::Unbounded;
  cuts.unknown |= best.outcome == Outcome::Unknown && best.value >= cutoff;
  if (best.point.empty() || best.value >= cutoff) return;
  if (flips_) known_replies_.push_back(sparse(best.point));
  bool global = true;
  bool open = true;
  const std::vector<double> nothing(box.size());
  for (const RowSide& side : follower.sides) {
    if (!side.links()) continue;
    const double room = side.room(nothing, best.point);
    global = global && side.range.upper <= room;
    if (range_of(side.leader, box).upper <= room) continue;
    open = false;
    for (const Entry& entry : side.leader) cuts.closing_columns.push_back(entry.index);
  }
  if (open) (global ? cuts.global : cuts.local).push_back(cut_of(best.point));
}

}  // namespace twostage::complementarity
