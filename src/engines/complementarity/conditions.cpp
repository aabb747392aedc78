#include "engines/complementarity/conditions.h"

#include <fmt/core.h>

#include <utility>

#include "engines/complementarity/linearisation.h"
#include "engines/complementarity/pessimism.h"
#include "engines/complementarity/products.h"
#include "engines/high_point_relaxation.h"
#include "search/clique_merging.h"
#include "util/error.h"

namespace twostage::complementarity {
namespace {

class ConditionWriter {
 public:
  ConditionWriter(const Task& task, const Stop& stop, const Workers& workers)
      : task_(task),
        problem_(task.problem),
        prices_(task.problem.prices ? *task.problem.prices : Prices()),
        stop_(stop),
        workers_(workers),
        stage_(task.problem),
        conditions_{SingleLevel(task.problem)},
        model_(conditions_.model),
        costs_(problem_.scenario_count()) {
    for (const auto& [left, right, value] : prices_.follower_products)
      followers_pay_.emplace(std::pair(left, right), value);
  }

  Conditions write() && {
    bound_prices_by_first_stage();
    std::vector<std::vector<PricedBlock>> blocks;
    blocks.reserve(problem_.scenario_count());
    for (int s = 0; s < problem_.scenario_count(); ++s) blocks.push_back(add_replies(s));
    TenderRanges ranges(model_.milp, stop_);
    for (int s = 0; s < problem_.scenario_count(); ++s) add_optimality_in(s, std::move(blocks[s]), ranges);
    if (task_.options.uses(kReplyRanking)) add_rankings();
    add_objective();
    cap_idle_prices();
    bound_factors();
    add_envelopes(model_);
    if (!problem_.prices) drop_idle_duality_cuts();
    if (model_.row_pairs.empty()) merge_pairs_into_cliques();
    for (Pair& pair : model_.row_pairs) pair.variable += model_.milp.column_count();
    model_.pairs.insert(model_.pairs.end(), model_.row_pairs.begin(), model_.row_pairs.end());
    return std::move(conditions_);
  }

 private:
  /// This renumbers the rows.
  void merge_pairs_into_cliques() {
    Milp& milp = model_.milp;
    const bool merged = merge_cliques(milp.columns, milp.rows);
    if (merged) std::erase_if(milp.rows, [](const Row& row) { return row == Row{}; });
  }

  /// Cuts that do not raise the root's bound only tie the multipliers to the tree's LP.
  void drop_idle_duality_cuts() {
    if (duality_cuts_.empty()) return;
    const std::unique_ptr<Lp> lp = make_lp(model_.milp, stop_);
    if (lp->solve() != LpStatus::Optimal) return;
    const auto binds = [&](int i) {
      return std::abs(lp->reduced_costs()[lp->columns() + i]) > tolerance::kLpError;
    };
    if (std::ranges::any_of(duality_cuts_, binds)) return;
    for (const int i : duality_cuts_) model_.milp.rows[i] = {};
  }

  std::vector<bool> in_rows() const {
    std::vector<bool> found(problem_.core.columns.size());
    for (const Row& row : problem_.core.rows) {
      for (const Entry& entry : row.entries) found[entry.index] = true;
    }
    return found;
  }

  void bound_prices_by_first_stage() {
    if (problem_.leader_rows == 0) return;
    std::vector<int> prices;
    for (const Product& product : prices_.follower_products) prices.push_back(product.left);
    model_.derive_bounds(std::move(prices), stop_);
  }

  std::vector<Interest> interests() const {
    const int leaders = problem_.leader_columns;
    std::vector<Interest> found;
    for (const Column& column : stage_.columns())
      found.push_back(column.cost != 0 ? Interest::Cost : Interest::None);
    const auto raise = [&](int j, Interest interest) { found[j] = std::max(found[j], interest); };
    for (const auto& [left, right, value] : prices_.leader_products) {
      if (right < leaders) continue;
      raise(right - leaders, followers_pay_.contains({left, right}) ? Interest::OwnPrice : Interest::Cost);
      if (left < leaders) continue;
      raise(left - leaders, Interest::Coupled);
      raise(right - leaders, Interest::Coupled);
    }
    for (const StageRow& row : stage_.coupling_rows()) {
      for (const Entry& entry : row.follower) raise(entry.index, Interest::Coupled);
    }
    return found;
  }

  /// Adds the scenario's routes, and the columns and rows of all else. Returns the blocks that are no routes.
  std::vector<PricedBlock> add_replies(int scenario) {
    stage_.select(scenario);
    const std::vector<Interest> interest = interests();
    std::vector<bool> listed_column(stage_.columns().size());
    std::vector<bool> listed_row(stage_.follower_rows().size());
    std::vector<PricedBlock> others;
    for (PricedBlock& block : priced_blocks(problem_, stage_)) {
      const bool may_list = !block.products.empty() && task_.options.uses(kPathLists);
      std::optional<RouteBlock> route =
          may_list ? RouteBlock::add(block, interest, model_, stop_) : std::nullopt;
      if (!route) {
        others.push_back(std::move(block));
        continue;
      }
      conditions_.routes.push_back(std::move(*route));
      for (const int j : block.columns) listed_column[j] = true;
      for (const int i : block.rows) listed_row[i] = true;
    }
    SparseVector& places = model_.places[scenario];
    for (int j = 0; j < std::ssize(places); ++j) {
      const Column& column = stage_.columns()[j];
      if (!listed_column[j])
        places[j] = {model_.milp.add_column({column.lower, column.upper, 0, column.integer}), 1};
      if (places[j].index >= 0) costs_[scenario].push_back({places[j].index, column.cost * places[j].value});
    }
    for (int i = -problem_.coupling_rows; i < std::ssize(listed_row); ++i) {
      if (i >= 0 && listed_row[i]) continue;
      const StageRow& row = stage_.all_rows()[problem_.coupling_rows + i];
      SparseVector terms = row.leader;
      for (const auto& [j, value] : row.follower) {
        if (value != 0) terms.push_back({places[j].index, value});
      }
      const int number = model_.milp.add_row({collected(std::move(terms)), row.lower, row.upper});
      if (i >= 0) model_.rows[scenario][i] = number;
    }
    return others;
  }

  void add_optimality_in(int scenario, std::vector<PricedBlock> blocks, TenderRanges& ranges) {
    stage_.select(scenario);
    ProductTable products;
    for (const auto& [left, right, value] : prices_.leader_products) {
      if (right >= problem_.leader_columns) products.emplace(std::pair(left, right), value);
    }
    for (const PricedBlock& block : blocks) {
      if (!block.columns.empty() && std::ranges::all_of(block.milp.columns, &Column::integer)) continue;
      const BlockDual dual = add_optimality(model_, block);
      if (block.has_integer_column()) continue;
      if (kDualityCut.applies(task_)) {
        const bool added = add_duality_cut(model_, block, dual, ranges);
        kDualityCut.record(added);
        if (added) duality_cuts_.push_back(model_.milp.row_count() - 1);
      }
      if (!products.empty() && kLinearisation.applies(task_))
        kLinearisation.record(linearise(model_, problem_, block, dual, products, costs_[scenario]));
    }
    if (task_.options.pessimistic) add_pessimism(model_, stage_, blocks);
    for (PricedBlock& block : blocks) {
      if (block.has_integer_column()) {
        conditions_.integer_blocks.emplace_back(std::move(block), model_, task_.options, workers_, stop_);
      } else {
        conditions_.lp_blocks.push_back(std::move(block));
      }
    }
    for (const auto& [factors, value] : products) {
      const Entry left = model_.place(scenario, factors.first);
      const Entry right = model_.place(scenario, factors.second);
      if (left.index < 0 || right.index < 0) continue;  // an arc that no path uses
      const Entry product = model_.product(left.index, right.index, true);
      costs_[scenario].push_back({product.index, value * left.value * right.value * product.value});
    }
  }

  /// Ranking needs the blocks' own solvers at each node, and pays only where their LPs mislead.
  void add_rankings() {
    constexpr double kLeastGap = 0.05;  // as a share of all that the blocks could pay the leader
    // The gaps rarely exceed the stake, so among more blocks none would have its share.
    if (kLeastGap * static_cast<double>(conditions_.integer_blocks.size()) > 1) return;
    std::vector<ReplyRanking> candidates;
    double stake = 0;
    for (const IntegerBlock& block : conditions_.integer_blocks) {
      stage_.select(block.follower.scenario);
      std::optional<ReplyRanking> ranking =
          block.is_knapsack() ? std::nullopt
                              : ReplyRanking::of(block.follower, interests(), model_, workers_, stop_);
      if (!ranking) continue;
      stake += block.most_cost() - ranking->least_cost();
      candidates.push_back(std::move(*ranking));
    }
    for (ReplyRanking& ranking : candidates) {
      if (ranking.integrality_gap() <= kLeastGap * stake) continue;
      ranking.add_to(model_);
      conditions_.rankings.push_back(std::move(ranking));
    }
  }

  /// A scenario's cost may hold the leader's columns, which cost something already. So it gets a column of
  /// its own.
  void add_objective() {
    Milp& milp = model_.milp;
    conditions_.mean_costs = cost_vector(milp.columns);
    for (int s = 0; s < problem_.scenario_count(); ++s) {
      for (const auto& [j, cost] : costs_[s])
        conditions_.mean_costs[j] += problem_.scenarios.probability(s) * cost;
    }
    for (SparseVector& cost : costs_) {
      cost = collected(std::move(cost));
      if (cost.empty() || cost.front().index >= problem_.leader_columns) continue;
      const Entry total{milp.add_column({.lower = -kInfinity}), 1};
      cost.push_back({total.index, -1});
      milp.add_row({std::exchange(cost, {total}), 0, 0});
    }
    add_scenario_costs(milp, problem_.scenarios, task_.options.risk, costs_);
    for (const auto& [left, right, value] : prices_.leader_products) {
      if (right >= problem_.leader_columns) continue;
      const Entry product = model_.product(left, right, true);
      milp.columns[product.index].cost += value * product.value;
    }
  }

  /// Above all its caps a price is paid by nobody. If it serves the leader in no other way, it may as well be
  /// lower.
  void cap_idle_prices() {
    std::vector<bool> has_use = in_rows();
    std::vector<double> caps(problem_.leader_columns, -kInfinity);
    const auto note = [&](const SparseVector& price_caps) {
      for (const auto& [price, cap] : price_caps) caps[price] = std::max(caps[price], cap);
    };
    for (const RouteBlock& route : conditions_.routes) note(route.price_caps());
    for (const IntegerBlock& block : conditions_.integer_blocks) note(block.price_caps());
    for (const PricedBlock& block : conditions_.lp_blocks) {
      for (const Product& product : block.products) has_use[product.left] = true;
    }
    std::vector<std::vector<double>> rates(problem_.leader_columns);
    for (const Product& product : prices_.follower_products) rates[product.left].push_back(product.value);
    for (const auto& [left, right, value] : prices_.leader_products) {
      const bool paid_by_block = followers_pay_.contains({left, right}) && !is_ever_fixed(right);
      if (!paid_by_block) has_use[left] = has_use[right] = true;
    }
    for (int j = 0; j < problem_.leader_columns; ++j) {
      Column& column = model_.milp.columns[j];
      if (rates[j].empty() || has_use[j] || column.cost < 0 || column.lower == -kInfinity) continue;
      column.upper = std::clamp(column.integer ? std::ceil(caps[j]) : caps[j], column.lower, column.upper);
    }
    // One that a single binary pays may as well be high while that is 0, which only confirms the reply.
    for (ProductColumn& product : model_.products) {
      const int j = product.left;
      if (j >= problem_.leader_columns || has_use[j] || problem_.scenario_count() > 1) continue;
      const Column& price = model_.milp.columns[j];
      product.rests_high = rates[j].size() == 1 && rates[j].front() > 0 && price.cost == 0 &&
                           model_.milp.columns[product.right].binary();
    }
  }

  /// A fixed column is in no block, and pays any price.
  bool is_ever_fixed(int column) const {
    for (int s = 0; s < problem_.scenario_count(); ++s) {
      const int place = model_.place(s, column).index;
      if (place >= 0 && model_.milp.columns[place].lower == model_.milp.columns[place].upper) return true;
    }
    return false;
  }

  /// Branching ends on a product with an integer factor. Two continuous ones need a box.
  void bound_factors() {
    const std::vector<Column>& columns = model_.milp.columns;
    const auto bounded = [&](int j) { return std::isfinite(columns[j].upper - columns[j].lower); };
    std::vector<int> factors;
    for (const ProductColumn& product : model_.products) {
      if (product.needed) factors.insert(factors.end(), {product.left, product.right});
    }
    model_.derive_bounds(std::move(factors), stop_);
    for (const auto& [column, left, right, needed, capped, rests_high] : model_.products) {
      const auto ends = [&](int j) { return columns[j].integer && bounded(j); };
      if (!needed || ends(left) || ends(right) || (bounded(left) && bounded(right)) || stop_.requested())
        continue;
      refuse_without_bound(problem_, model_, bounded(left) ? right : left);
    }
  }

  const Task& task_;
  const Problem& problem_;
  const Prices prices_;
  const Stop& stop_;
  const Workers& workers_;
  Stage stage_;
  Conditions conditions_;
  SingleLevel& model_;
  ProductTable followers_pay_;
  std::vector<SparseVector> costs_;  ///< The leader's, by scenario.
  std::vector<int> duality_cuts_;    ///< Rows of the MILP.
};

}  // namespace

void refuse_without_bound(const Problem& problem, const SingleLevel& model, int column) {
  std::string name = column < problem.leader_columns ? problem.column_names[column] : "";
  for (const SparseVector& places : model.places) {
    const auto place = std::ranges::find(places, column, &Entry::index);
    if (place != places.end()) name = problem.column_names[problem.leader_columns + (place - places.begin())];
  }
  throw InputError(
      fmt::format("with products, the column {} needs bounds, and none follow from the model, which may be "
                  "unbounded; give it "
                  "bounds, or give the follower a reply that pays no such price",
                  name));
}

Checker::Check offer_point(Run& run, const Conditions& conditions, std::span<const double> point) {
  const std::span<const double> decision = point.first(run.problem.leader_columns);
  return run.problem.prices ? run.checker.offer_with_replies(decision, conditions.replies_at(point))
                            : run.checker.offer(decision);
}

bool Conditions::has_only_pairs() const {
  return routes.empty() && integer_blocks.empty() &&
         std::ranges::none_of(model.products, &ProductColumn::needed);
}

std::vector<Reply> Conditions::replies_at(std::span<const double> point) const {
  std::vector<Reply> replies;
  for (const SparseVector& places : model.places) {
    std::vector<double>& decisions = replies.emplace_back().decisions;
    for (const auto& [column, factor] : places) decisions.push_back(column < 0 ? 0 : factor * point[column]);
  }
  for (const RouteBlock& route : routes) route.write_reply(point, replies[route.scenario()].decisions);
  return replies;
}

ReplyCuts Conditions::reply_cuts(std::span<const double> point, std::span<const Column> box,
                                 Separation effort, const Stop& stop) {
  ReplyCuts cuts;
  for (RouteBlock& route : routes) route.separate(point, cuts);
  for (IntegerBlock& block : integer_blocks) block.separate(point, box, effort, stop, cuts);
  return cuts;
}

long Conditions::work() const {
  long work = 0;
  for (const PricedBlock& block : lp_blocks) work += block.work();
  for (const RouteBlock& route : routes) work += route.work();
  for (const IntegerBlock& block : integer_blocks) work += block.work();
  for (const ReplyRanking& ranking : rankings) work += ranking.work();
  return work;
}

Conditions optimality_conditions(const Task& task, const Stop& stop, const Workers& workers) {
  return ConditionWriter(task, stop, workers).write();
}

}  // namespace twostage::complementarity
