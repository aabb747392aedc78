#include "engines/complementarity/reply_ranking.h"

#include "engines/complementarity/lp_block.h"

namespace twostage::complementarity {

std::optional<ReplyRanking> ReplyRanking::of(const PricedBlock& block, std::span<const Interest> interests,
                                             const SingleLevel& model, const Workers& workers,
                                             const Stop& stop) {
  if (block.products.empty() || !block.is_choice_of_binaries()) return std::nullopt;
  ReplyRanking ranking(workers, stop);
  ranking.base_ = block.milp;
  ranking.columns_ = copy_of(block, model).columns;
  const std::vector<double> costs = block.extreme_costs(model.milp.columns, false);
  std::vector<bool> priced(costs.size());
  for (const Product& product : block.products) priced[product.right] = true;
  for (int j = 0; j < std::ssize(costs); ++j) {
    if (std::isinf(costs[j])) return std::nullopt;
    ranking.base_.columns[j].cost = costs[j];
    if (priced[j] || interests[block.columns[j]] != Interest::None) ranking.watched_.push_back(j);
  }
  const std::unique_ptr<Lp> lp = make_lp(ranking.base_, stop);
  if (lp->solve() != LpStatus::Optimal) return std::nullopt;
  ranking.lp_cost_ = lp->objective();
  const MilpResult cheapest = ranking.solve(kInfinity);
  if (cheapest.outcome != Outcome::Optimal) return std::nullopt;
  ranking.remember(cheapest, -kInfinity);
  return ranking;
}

MilpResult ReplyRanking::solve(double cutoff) {
  MilpSolver solver(base_, stop_);
  MilpResult result = solver.solve({.cutoff = cutoff, .workers = workers_});
  work_ += solver.work() + 100L * (base_.column_count() + base_.row_count());
  return result;
}

double ReplyRanking::remember(const MilpResult& cheapest, double floor) {
  // Any margin here would let the LP raise the prices by as much, with columns that only look whole.
  const double bound = std::max(floor, cheapest.value);
  found_.emplace(bound, BinaryReply(cheapest.point.begin(), cheapest.point.end()));
  return bound;
}

void ReplyRanking::add_to(SingleLevel& model) {
  cost_column_ = model.milp.add_column({.lower = least_cost()});
  SparseVector cost{{cost_column_, -1}};
  for (int j = 0; j < base_.column_count(); ++j) cost.push_back({columns_[j], base_.columns[j].cost});
  model.milp.add_row({collected(std::move(cost)), 0, 0});
}

bool ReplyRanking::binds(Node& node) const {
  return node.lp().reduced_costs()[cost_column_] > tolerance::kLpError;
}

const ReplyRanking::BinaryReply* ReplyRanking::cheapest_known(const Node& node) const {
  const auto is_in_box = [&](const BinaryReply& reply) {
    for (std::size_t j = 0; j < reply.size(); ++j) {
      if (reply[j] ? node.upper()[columns_[j]] < 1 : node.lower()[columns_[j]] > 0) return false;
    }
    return true;
  };
  const auto [first, last] = found_.equal_range(node.lower()[cost_column_]);
  const auto known = std::find_if(first, last, [&](const auto& each) { return is_in_box(each.second); });
  return known == last ? nullptr : &known->second;
}

bool ReplyRanking::raise_bound(Node& node, double cutoff) {
  if (cheapest_known(node) != nullptr) return false;
  for (int j = 0; j < base_.column_count(); ++j) {
    base_.columns[j].lower = node.lower()[columns_[j]];
    base_.columns[j].upper = node.upper()[columns_[j]];
  }
  // From this base cost on, the reduced cost alone prunes the node.
  const double now = node.point()[cost_column_];
  const double room = cutoff - node.lp().objective();
  const double useless = binds(node) ? now + room / node.lp().reduced_costs()[cost_column_] : kInfinity;
  const MilpResult best = solve(useless);
  if (best.outcome == Outcome::Cutoff || best.outcome == Outcome::Infeasible) {
    node.raise_bound(cutoff);
    return true;
  }
  if (best.outcome != Outcome::Optimal) return false;
  const double bound = remember(best, node.lower()[cost_column_]);
  node.tighten({cost_column_, bound, kInfinity});
  return bound > std::max(now, node.lower()[cost_column_]);
}

bool ReplyRanking::branch(Node& node) const {
  const BinaryReply* const reply = cheapest_known(node);
  if (reply == nullptr) return false;
  const auto is_open = [&](int j) { return node.lower()[columns_[j]] < node.upper()[columns_[j]]; };
  const auto held_at = [&](int j, bool one) {
    return BoundChange{columns_[j], one ? 1.0 : 0.0, one ? 1.0 : 0.0};
  };
  kReplyRanking.record();
  // A column that the reply takes decides far more than one that it leaves.
  for (const bool taken : {true, false}) {
    const auto j = std::ranges::find_if(watched_, [&](int k) { return is_open(k) && (*reply)[k] == taken; });
    if (j == watched_.end()) continue;
    node.branch({{{held_at(*j, taken)}}, {{held_at(*j, !taken)}}});
    return true;
  }
  // The other columns only complete the reply, and no completion in the box is cheaper.
  bool fixed_any = false;
  for (int j = 0; j < base_.column_count(); ++j) {
    if (!is_open(j)) continue;
    node.tighten(held_at(j, (*reply)[j]));
    fixed_any = true;
  }
  return fixed_any;
}

}  // namespace twostage::complementarity
